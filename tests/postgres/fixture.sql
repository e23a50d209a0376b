-- SPDX-License-Identifier: GPL-2.0-only
-- Each table has 20,000 rows on some 600 pages, in an order that no index shares.

CREATE EXTENSION pg_semcache;
CREATE EXTENSION amcheck;
CREATE ROLE alice LOGIN;
CREATE ROLE bob LOGIN;
CREATE ROLE watcher LOGIN IN ROLE pg_read_all_stats;

CREATE TABLE a (id int NOT NULL, next int, grp int, plain int, name text, pad char(180));
INSERT INTO a
SELECT i, nullif(i * 7919 % 20000, 7), i % 1000, i % 5000, 'n' || i % 3000, md5(i::text)
FROM generate_series(0, 19999) i ORDER BY md5(i::text);
ALTER TABLE a ADD PRIMARY KEY (id);
CREATE INDEX a_grp ON a (grp);

CREATE TABLE b (LIKE a INCLUDING ALL);
INSERT INTO b SELECT * FROM a ORDER BY md5(pad);
CREATE TABLE c (LIKE a INCLUDING ALL);
INSERT INTO c SELECT * FROM a ORDER BY md5(pad || 'c');
CREATE INDEX c_name ON c (name DESC, plain NULLS FIRST);

CREATE TABLE parts (LIKE a INCLUDING ALL) PARTITION BY RANGE (id);
CREATE TABLE part1 PARTITION OF parts FOR VALUES FROM (0) TO (10000);
CREATE TABLE part2 PARTITION OF parts FOR VALUES FROM (10000) TO (20000);
INSERT INTO parts SELECT * FROM a;

CREATE TABLE empty (LIKE a INCLUDING ALL);
GRANT SELECT ON a, b TO alice, bob;

CREATE FUNCTION noisy(value int) RETURNS int LANGUAGE plpgsql STABLE
AS $$ BEGIN RAISE NOTICE 'row %', value; RETURN value; END $$;

\! pgbench --initialize --quiet --scale 1
