#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The priorities that a plan gives, as semcache_explain() tells them.

load server

# priorities SETTINGS QUERY: one line for each node that reads a relation.
priorities() {
	sql "$1" "SELECT concat_ws(' ', coalesce(relation, index), level,
			coalesce(priority, index_priority))
		FROM semcache_explain(\$query\$ $2 \$query\$) WHERE coalesce(relation, index) > 0"
}

@test "explain: the paper's example" {
	is "$(sql "$AS_WRITTEN" "SELECT * FROM semcache_explain('$EXAMPLE')")" \
		'Hash Join|1||||' \
		'  Index Scan|0|c|2|c_pkey|2' \
		'  Hash|0||temp||' \
		'    Nested Loop|3||||' \
		'      Nested Loop|2||||' \
		'        Nested Loop|1||||' \
		'          Index Scan|0|a|2|a_pkey|2' \
		'          Seq Scan|0|b|bypass||' \
		'        Index Scan|1|a|2|a_pkey|2' \
		'      Index Scan|2|b|4|b_pkey|4'
}

@test "explain: partitions share a level, and levels are spread over the range" {
	is "$(priorities "$LOOPS" "$CHAIN")" 'a 0 2' 'b 0 2' 'c 1 3' 'part1 2 4' 'part2 2 4'
	is "$(priorities "$LOOPS; SET semcache.lowest_priority = 3" "$CHAIN")" \
		'a 0 2' 'b 0 2' 'c 1 2' 'part1 2 3' 'part2 2 3'
	is "$(priorities "$LOOPS; SET semcache.highest_priority = 6" "$CHAIN")" \
		'a 0 6' 'b 0 6' 'c 1 6' 'part1 2 6' 'part2 2 6'
}

@test "explain: levels begin again above a sort" {
	is "$(priorities "$LOOPS" 'SELECT parts.pad FROM (SELECT c.next FROM a JOIN b ON b.id = a.next
		JOIN c ON c.id = b.next WHERE a.id < 200 ORDER BY c.pad OFFSET 0) sorted
		JOIN parts ON parts.id = sorted.next')" 'a 0 2' 'b 0 2' 'c 1 3' 'part1 0 2' 'part2 0 2'
}

@test "explain: an index has the level of its own scans, not its table's" {
	is "$(sql "$LOOPS" "SELECT relation, priority, index, index_priority FROM semcache_explain(
		'SELECT a2.pad FROM a JOIN b ON b.id = a.next JOIN a a2 ON a2.grp = b.grp
		WHERE a.id < 10') WHERE relation = 'a'::regclass")" 'a|2|a_pkey|2' 'a|2|a_grp|3'
}

@test "explain: bitmap scans, index-only scans and subplans" {
	is "$(priorities "$BITMAPS" 'SELECT c.pad FROM a JOIN b ON b.grp = a.grp
		JOIN c ON c.grp = b.grp + 1 WHERE a.id = 1')" \
		'a 0 2' 'a_pkey 0 2' 'b 0 2' 'b_grp_idx 0 2' 'c 1 3' 'c_grp_idx 1 3'
	is "$(priorities "$LOOPS" 'SELECT (SELECT id FROM part1 WHERE id = c.next),
		(SELECT id FROM part2 WHERE id = 1)
		FROM a JOIN b ON b.id = a.next JOIN c ON c.id = b.next WHERE a.id < 9')" \
		'part2 0 2' 'a 0 2' 'b 0 2' 'c 1 3' 'part1 2 4'
}

@test "explain: nothing runs, and an update is shown as a write" {
	is "$(sql "SELECT node, priority FROM semcache_explain('DELETE FROM a')" \
		'SELECT count(*) FROM a')" 'Modify Table|write-buffer' '  Seq Scan|bypass' 20000
}

@test "explain: what EXPLAIN would refuse is refused, with the reason" {
	PGUSER=alice sql_fails 'permission denied for table c' "SELECT semcache_explain('TABLE c')"
	sql_fails 'QUERY:  SELECT FORM a a' "SELECT semcache_explain('SELECT FORM a a')"
	sql_fails 'one statement, not 2' "SELECT semcache_explain('TABLE a; DROP TABLE a')"
	sql_fails 'one statement, not 0' "SELECT semcache_explain('')"
	sql_fails 'takes a SELECT' "SELECT semcache_explain('DROP TABLE a')"
	sql_fails 'takes a SELECT' "SELECT semcache_explain('CREATE TABLE copy AS TABLE a')"
	is "$(sql 'SELECT count(*) FROM a')" 20000
}
