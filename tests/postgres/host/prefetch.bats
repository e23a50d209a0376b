#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# Prefetching changes nothing that a user can see, and happens only where it should.

load server

JOIN='FROM a JOIN b ON b.grp = a.grp WHERE a.id < 60'

# prefetches CONDITION SETTINGS STATEMENT...: the statements print the same rows, notices and errors
# with the extension off, and then semcache_prefetched meets the condition.
prefetches() {
	local steps=("${@:2}") said_off said_on

	said_off=$(psql -XqAt -c 'SET semcache.enabled = off' "${steps[@]/#/--command=}" \
		-c 'SELECT true' 2>&1)
	said_on=$(psql -XqAt -c 'SET semcache.prefetch_after = 0' "${steps[@]/#/--command=}" \
		-c "SELECT CASE WHEN $1 THEN 't' ELSE p::text END FROM semcache_prefetched p" 2>&1)
	[[ $said_off != *ERROR* || ${MAY_FAIL-} ]] || { echo "$said_off" && return 1; }
	diff <(echo "$said_off") <(echo "$said_on")
}

@test "prefetch: an index scan asks for its table pages, in either direction" {
	prefetches 'table_pages > 200' "$LOOPS" 'SELECT * FROM a WHERE id < 400'
	prefetches 'table_pages > 200' "$LOOPS" 'SELECT * FROM a WHERE id < 400 ORDER BY id DESC'
	prefetches 'table_pages > 200' "$LOOPS" "SELECT * FROM a WHERE id < 400 AND pad = 'none'"
	prefetches 'table_pages > 30' "$LOOPS" 'SELECT * FROM a WHERE grp IN (1, 2, 500, 900)'
	prefetches 'table_pages = 0' "$LOOPS" 'SELECT id FROM a WHERE id < 400'
	prefetches 'table_pages = 0' "$LOOPS; SET semcache.prefetch_depth = 0" "$CHAIN"
}

@test "prefetch: a scrolling cursor gives the same rows" {
	prefetches 'table_pages > 0 AND outer_rows = 0' "$LOOPS" BEGIN \
		'DECLARE scan SCROLL CURSOR FOR SELECT * FROM a WHERE id < 900 ORDER BY id' \
		'FETCH 500 scan' 'FETCH BACKWARD 200 scan' 'FETCH LAST scan' 'FETCH BACKWARD ALL scan' \
		"DECLARE loop SCROLL CURSOR FOR SELECT b.* $JOIN" 'FETCH ALL loop' \
		'MOVE ABSOLUTE 0 loop' 'FETCH ALL loop'
}

@test "prefetch: joins of every kind give the same rows in the same order" {
	local both='outer_rows > 40 AND table_pages > 100 AND index_pages > 0' depth

	for depth in 2 3 128 1024; do
		prefetches "$both" "$LOOPS; SET semcache.prefetch_depth = $depth" "$CHAIN"
	done
	prefetches "$both" "$BITMAPS" 'SELECT * FROM a JOIN b ON b.grp = a.grp WHERE a.id < 600'
	prefetches "$both" "$LOOPS; SET enable_memoize = on" \
		'SELECT c.pad FROM a JOIN c ON c.id = a.grp WHERE a.id < 9000'
	prefetches "$both" "$LOOPS" 'SELECT * FROM a LEFT JOIN b ON b.id = a.next WHERE a.id < 3000'
	prefetches "$both" "$LOOPS" 'SELECT a.ctid, a.* FROM a WHERE id < 3000 AND NOT EXISTS
		(SELECT FROM b WHERE b.id = a.next AND b.plain < 2500)'
	prefetches "$both" "$LOOPS; SET enable_seqscan = on; SET cpu_tuple_cost = 1" \
		"SELECT * FROM a JOIN b ON b.id = a.next WHERE a.pad LIKE '%abc%'"
	prefetches 'outer_rows > 40 AND table_pages < 300 AND index_pages > 0' "$LOOPS" \
		'SELECT b.id FROM a JOIN b ON b.id = a.next WHERE a.id < 300'
	prefetches 'outer_rows > 40' "$LOOPS" \
		'SELECT * FROM a LEFT JOIN empty e ON e.id = a.next WHERE a.id < 300'
}

# Each scan gives one row, so only the join can have asked for these pages.
@test "prefetch: keys of two columns, of text, descending, and of another type find their pages" {
	prefetches 'table_pages > 100' "$LOOPS" 'CREATE TEMP TABLE keys AS
		SELECT name::varchar, plain::bigint FROM a WHERE id BETWEEN 100 AND 399' 'ANALYZE keys' \
		'SELECT * FROM keys WHERE EXISTS (SELECT FROM c
			WHERE c.name = keys.name AND c.plain = keys.plain AND c.next > 0)'
}

@test "prefetch: parallel workers give the same rows" {
	local settings="$LOOPS; $WORKERS; SET enable_hashjoin = on" query

	for query in "SELECT * FROM (${CHAIN/200/1500}) rows ORDER BY 1" \
		'SELECT b.id, c.pad FROM a JOIN b ON b.plain = a.plain JOIN c ON c.id = b.next
		WHERE a.id < 1500 AND b.id < 1500 ORDER BY 1, 2'; do
		[[ $(sql "$settings" "EXPLAIN ANALYZE $query") == *'Launched: 2'*'Nested Loop'* ]]
		prefetches true "$settings" "$query"
		prefetches 'outer_rows > 40' "$settings; SET max_parallel_workers = 0" "$query"
	done
}

@test "prefetch: under a LIMIT or a FETCH, no more is asked for than has been used" {
	prefetches 'table_pages = 0' "$LOOPS" 'SELECT * FROM a ORDER BY id LIMIT 1'
	prefetches 'table_pages BETWEEN 1 AND 20' "$LOOPS" 'SELECT * FROM a ORDER BY id LIMIT 10'
	prefetches 'table_pages <= 20 AND outer_rows = 0' "$LOOPS" "SELECT * $JOIN LIMIT 10"
	prefetches 'table_pages <= 20 AND outer_rows = 0' "$LOOPS" BEGIN \
		"DECLARE loop CURSOR FOR SELECT * $JOIN" 'FETCH 10 loop'
	prefetches 'outer_rows > 40' "$LOOPS" BEGIN "DECLARE loop CURSOR FOR SELECT * $JOIN" \
		'FETCH 10 loop' 'FETCH ALL loop' 'FETCH 1 loop'
	prefetches 'outer_rows > 40' "$LOOPS" "SELECT * $JOIN ORDER BY b.pad, a.id LIMIT 10"
}

@test "prefetch: side effects and errors come when they would have" {
	prefetches 'outer_rows = 0' "$LOOPS" "SELECT noisy(b.id) $JOIN AND noisy(a.id) >= 0"
	prefetches 'outer_rows > 40' "$LOOPS" "SELECT noisy(b.id), b.pad $JOIN"
	MAY_FAIL=1 prefetches 'outer_rows = 0' "$LOOPS" \
		"SELECT noisy(b.id) $JOIN AND 100 / (a.plain - 50) <> 77"
	MAY_FAIL=1 prefetches 'outer_rows > 0' "$LOOPS" \
		"SELECT noisy(b.id), b.pad, 1 / (a.id - 30) $JOIN"
	prefetches 'outer_rows = 0' "$LOOPS" \
		"SELECT noisy(b.id) $JOIN AND (a.plain < 50 OR a.plain > (SELECT noisy(1)))"
}

@test "prefetch: a join that locks or changes rows, or runs again and again, does not run ahead" {
	local locks="SELECT locktype, relation::regclass, page, tuple, mode FROM pg_locks
		WHERE pid = pg_backend_pid() AND relation > 16000 ORDER BY 1, 2, 3, 4, 5"

	prefetches 'outer_rows = 0' "$LOOPS" "SELECT * $JOIN FOR SHARE"
	prefetches 'outer_rows = 0' "$LOOPS" 'BEGIN ISOLATION LEVEL SERIALIZABLE' "SELECT * $JOIN" \
		"$locks"
	prefetches 'outer_rows > 40' "$LOOPS" BEGIN "SELECT * $JOIN" "$locks"
	prefetches 'outer_rows = 0' "$LOOPS" BEGIN \
		'DELETE FROM b USING a WHERE b.grp = a.grp AND a.id < 60 RETURNING b.id' ROLLBACK
	prefetches 'outer_rows = 0' "$LOOPS" 'SELECT (SELECT max(b.pad) FROM a JOIN b ON b.id = a.next
		WHERE a.grp = c.grp) FROM c WHERE id < 30'
}

@test "prefetch: partitions, a column that old rows lack, and compiled expressions" {
	local jit='SET jit = on; SET jit_above_cost = 0'

	is "$(sql "$jit" 'SELECT pg_jit_available()')" t
	prefetches 'outer_rows > 80' "$LOOPS; $jit" BEGIN 'ALTER TABLE parts ADD more int DEFAULT 5' \
		'SELECT * FROM parts JOIN b ON b.id = parts.next WHERE parts.grp < 5' \
		'SELECT * FROM part1 JOIN b ON b.id = part1.next WHERE part1.grp < 5' ROLLBACK
}

# The error stops the join at its 71st row. Eleven rows of 96,000 bytes fill the memory.
@test "prefetch: the rows that wait take no more than work_mem" {
	MAY_FAIL=1 prefetches 'outer_rows BETWEEN 71 AND 82' "$LOOPS; SET work_mem = '1MB'" \
		'SELECT length(b.pad || wide) / (b.id - 70) FROM (SELECT id + 0 AS id, repeat(pad, 3000) AS wide
		FROM a WHERE id < 300 ORDER BY 1) a JOIN b USING (id)'
}

@test "prefetch: it pauses while no read is slow" {
	prefetches 'table_pages + index_pages + outer_rows = 0' \
		"$LOOPS; SET semcache.prefetch_after = 1000000000" "$CHAIN"
}
