-- SPDX-License-Identifier: GPL-2.0
\echo Use "CREATE EXTENSION pg_semcache" to load this file. \quit

CREATE FUNCTION semcache_explain(query text)
RETURNS TABLE (node text, level int, relation regclass, priority text, index regclass,
	       index_priority text)
AS 'MODULE_PATHNAME', 'pg_semcache_explain' LANGUAGE c STRICT;

CREATE FUNCTION semcache_running()
RETURNS TABLE (pid int, datid oid, relid oid, level int, priority text)
AS 'MODULE_PATHNAME', 'pg_semcache_running' LANGUAGE c PARALLEL RESTRICTED;

-- A relation's name is known only in its own database.
CREATE VIEW semcache_running AS
SELECT r.pid, d.datname, r.relid,
       CASE WHEN d.datname = pg_catalog.current_database() THEN r.relid::regclass END AS relation,
       r.level, r.priority
FROM semcache_running() r LEFT JOIN pg_catalog.pg_database d ON d.oid = r.datid;

CREATE FUNCTION semcache_prefetched()
RETURNS TABLE (table_pages bigint, index_pages bigint, outer_rows bigint)
AS 'MODULE_PATHNAME', 'pg_semcache_prefetched' LANGUAGE c PARALLEL RESTRICTED ROWS 1;

CREATE VIEW semcache_prefetched AS SELECT * FROM semcache_prefetched();

GRANT SELECT ON semcache_running, semcache_prefetched TO PUBLIC;

CREATE FUNCTION semcache_prefetch(relation regclass, priority int DEFAULT 2) RETURNS bigint
AS 'MODULE_PATHNAME', 'pg_semcache_prefetch' LANGUAGE c STRICT;

CREATE FUNCTION semcache_evict(relation regclass) RETURNS bigint
AS 'MODULE_PATHNAME', 'pg_semcache_evict' LANGUAGE c STRICT;

CREATE FUNCTION semcache_pin(relation regclass) RETURNS bigint
AS 'MODULE_PATHNAME', 'pg_semcache_pin' LANGUAGE c STRICT;

CREATE FUNCTION semcache_unpin(relation regclass) RETURNS bigint
AS 'MODULE_PATHNAME', 'pg_semcache_unpin' LANGUAGE c STRICT;

REVOKE EXECUTE ON FUNCTION semcache_prefetch, semcache_evict, semcache_pin, semcache_unpin
FROM PUBLIC;
