#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# What running queries post for each other, and who may see it. An open cursor counts as running.

load server

TABLES="SELECT concat_ws(' ', relation, level, priority) FROM semcache_running
	WHERE pid <> pg_backend_pid() AND relation::text NOT LIKE '%\_%' ORDER BY 1"
IS_EMPTY='SELECT count(*) = 0 FROM semcache_running WHERE pid <> pg_backend_pid()'

open_chain() {
	session_open && session_run "$LOOPS" BEGIN "DECLARE chain CURSOR FOR $CHAIN"
}

@test "running: a relation has the highest priority that any query gives it" {
	local own="SELECT priority FROM semcache_running WHERE relation = 'part1'::regclass"

	open_chain
	is "$(sql "$TABLES")" 'a 0 2' 'b 0 2' 'c 1 3' 'part1 2 4' 'part2 2 4'
	is "$(sql BEGIN 'DECLARE one CURSOR FOR SELECT * FROM part1 WHERE id = 1' "$own")" 2 2
	sql_await "SELECT ($own) = '4'"
}

@test "running: the lowest and highest levels are those of all queries" {
	local short='SELECT c.pad FROM a JOIN b ON b.id = a.next JOIN c ON c.id = b.next WHERE a.id < 9'
	local steps=("$LOOPS" 'SET semcache.lowest_priority = 3' BEGIN "DECLARE short CURSOR FOR $short"
		"SELECT DISTINCT priority FROM semcache_running WHERE relation = 'c'::regclass")

	is "$(sql "${steps[@]}")" 3
	open_chain
	is "$(sql "${steps[@]}")" 2
}

@test "running: a query leaves when it ends, fails or is rolled back" {
	open_chain
	session_run 'SAVEPOINT before' 'DECLARE scan CURSOR FOR TABLE b'
	is "$(sql "$TABLES" | grep ^b)" 'b 0 2' 'b bypass'
	session_run 'ROLLBACK TO before'
	is "$(sql "$TABLES" | grep ^b)" 'b 0 2'
	session_run 'CLOSE chain' COMMIT
	is "$(sql "$IS_EMPTY")" t

	session_send 'SELECT 1 / (id - 5) FROM a WHERE id < 9'
	session_await
	[[ $ANSWER == *'division by zero'* ]]
	is "$(sql "$IS_EMPTY")" t
}

@test "running: a query leaves when a function catches its error" {
	session_open
	session_run BEGIN "CREATE FUNCTION fails(int) RETURNS int LANGUAGE sql
		AS 'SELECT 1 / (id - \$1) FROM a WHERE id = 5'" \
		"CREATE FUNCTION catches() RETURNS int LANGUAGE plpgsql
		AS 'BEGIN RETURN fails(5); EXCEPTION WHEN OTHERS THEN RETURN 0; END'" 'SELECT catches()'
	is "$(sql "$IS_EMPTY")" t
}

@test "running: a query leaves when it is cancelled, or its process is ended or killed" {
	local signal

	for signal in INT TERM KILL; do
		session_open
		session_send 'SELECT pg_sleep(600) FROM a WHERE id = 1'
		sql_await "SELECT wait_event = 'PgSleep' FROM pg_stat_activity
			WHERE pid = $SESSION_BACKEND"
		is "$(sql "$TABLES")" 'a 0 2'
		kill -$signal "$SESSION_BACKEND"
		sql_await "$IS_EMPTY"
		session_close
	done
}

@test "running: a user sees the queries that pg_stat_activity would show" {
	PGUSER=alice session_open
	session_run BEGIN 'DECLARE scan CURSOR FOR TABLE a'
	is "$(PGUSER=alice sql "$TABLES")" 'a bypass'
	is "$(PGUSER=watcher sql "$TABLES")" 'a bypass'
	is "$(PGUSER=bob sql "$IS_EMPTY")" t
	session_close

	session_open
	session_run 'SET SESSION AUTHORIZATION alice' BEGIN 'DECLARE scan CURSOR FOR TABLE a'
	is "$(PGUSER=alice sql "SELECT count(*) FROM semcache_running
		WHERE pid = $SESSION_BACKEND")" 0
}

@test "running: a plan of more relations than a post holds still runs" {
	sql 'CREATE TABLE many (id int PRIMARY KEY) PARTITION BY LIST (id)'
	sql <<-'SQL'
		SELECT format('CREATE TABLE many%s PARTITION OF many FOR VALUES IN (%1$s)', i)
		FROM generate_series(1, 200) i \gexec
		INSERT INTO many SELECT generate_series(1, 200);
	SQL
	session_open
	session_run "$LOOPS" BEGIN 'DECLARE every CURSOR FOR SELECT sum(id) FROM many WHERE id > 0'
	is "$(sql "SELECT count(*) FROM semcache_running WHERE pid = $SESSION_BACKEND")" 256
	session_run 'FETCH every'
	is "$ANSWER" 20100
}

@test "running: switched off, a session posts nothing; only an admin may switch it" {
	session_open
	session_run 'SET semcache.enabled = off' BEGIN 'DECLARE scan CURSOR FOR TABLE a'
	is "$(sql "$IS_EMPTY")" t
	PGUSER=alice sql_fails 'permission denied' 'SET semcache.enabled = off'
	PGUSER=alice sql_fails 'permission denied' 'SET semcache.lowest_priority = 2'
	sql_fails '(2 .. 31)' 'SET semcache.highest_priority = 1'
}

@test "relations: the functions need a grant and the right to read, and do nothing on other storage" {
	local name

	for name in prefetch evict pin unpin; do
		PGUSER=alice sql_fails 'permission denied for function' "SELECT semcache_$name('a')"
	done
	sql 'GRANT EXECUTE ON FUNCTION semcache_pin TO alice'
	PGUSER=alice sql_fails 'permission denied for table c' "SELECT semcache_pin('c_pkey')"
	is "$(PGUSER=alice sql "SELECT semcache_pin('a'), semcache_pin('a_pkey')")" '0|0'
	sql_fails 'has no storage' "SELECT semcache_evict('pg_stat_activity')"
	sql_fails 'does not exist' 'SELECT semcache_evict(1)'
	sql_fails 'priority 1 is not from 2 to 31' "SELECT semcache_prefetch('a', 1)"
}
