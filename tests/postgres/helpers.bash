# SPDX-License-Identifier: GPL-2.0-only
# What the extension's tests share, on the host and in a guest.
# shellcheck shell=bash disable=SC2034

source "${BASH_SOURCE[0]%/*}/../../scripts/lib/postgres.bash"
source "${BASH_SOURCE[0]%/*}/../guest/helpers.bash"
# Its teardown removes devices, which no test on the host may do.
unset -f teardown

# These leave the planner no choice.
AS_WRITTEN='SET join_collapse_limit = 1; SET from_collapse_limit = 1; SET enable_mergejoin = off;
	SET enable_material = off; SET enable_memoize = off; SET enable_bitmapscan = off;
	SET max_parallel_workers_per_gather = 0; SET random_page_cost = 1;
	SET cpu_tuple_cost = 0.05'
LOOPS="$AS_WRITTEN; SET enable_hashjoin = off; SET enable_seqscan = off"
BITMAPS="$LOOPS; SET enable_bitmapscan = on; SET enable_indexscan = off"
WORKERS='SET max_parallel_workers_per_gather = 2; SET parallel_setup_cost = 0;
	SET parallel_tuple_cost = 0; SET min_parallel_table_scan_size = 0;
	SET min_parallel_index_scan_size = 0; SET parallel_leader_participation = off'

# Zhang et al.'s example: a at levels 0 and 1, b scanned at 0 and searched at 2, c beside a hash.
EXAMPLE='SELECT c.pad, a2.pad, b2.pad FROM a a1 JOIN b b1 ON b1.id % 1000 + a1.grp = 2
	JOIN a a2 ON a2.id = b1.next JOIN b b2 ON b2.id = a2.next JOIN c ON c.plain = b2.plain
	WHERE a1.id = 2001 AND c.id < 3000'

# a is read at levels 0, b at 0, c at 1 and the partitions at 2.
CHAIN='SELECT parts.pad FROM a JOIN b ON b.id = a.next JOIN c ON c.id = b.next
	JOIN parts ON parts.id = c.next WHERE a.id < 200'

# is ACTUAL LINE...
is() {
	local expected

	printf -v expected '%s\n' "${@:2}"
	[[ $1 == "${expected%$'\n'}" ]] && return
	printf 'expected:\n%sbut got:\n%s\n' "$expected" "$1" >&2
	return 1
}

# sql_fails TEXT STATEMENT...
sql_fails() {
	local said

	! said=$(sql "${@:2}" 2>&1) && [[ $said == *"$1"* ]] && return
	echo "expected an error with '$1', not: $said" >&2
	return 1
}

# session_open: a second session, which keeps its transaction between calls of session_run.
session_open() {
	coproc SESSION { psql --no-psqlrc --quiet --no-align --tuples-only 2>&1 3>&-; }
	session_run 'SELECT pg_backend_pid()' && SESSION_BACKEND=$ANSWER
}

session_send() {
	printf '%s;\n' "$@" >&"${SESSION[1]}" && printf '%s\n' '\echo DONE' >&"${SESSION[1]}"
}

# Sets ANSWER.
session_await() {
	local line

	ANSWER=''
	while read -r -t "$DEADLINE" -u "${SESSION[0]}" line; do
		[[ $line != DONE ]] || return 0
		ANSWER+=${ANSWER:+$'\n'}$line
	done
	return 1
}

# session_run STATEMENT...: none may fail.
session_run() {
	session_send "$@" && session_await && [[ $ANSWER != *ERROR:* ]] && return
	echo "$ANSWER" >&2
	return 1
}

session_close() {
	local input=${SESSION[1]-} client=${SESSION_PID-}

	[[ $input ]] || return 0
	exec {input}>&-
	wait "$client" || true
}

# A server that is restarting refuses the statement.
sql_is_true() {
	[[ $(sql "$1" 2>&1) == t ]]
}

# sql_await STATEMENT
sql_await() {
	wait_until sql_is_true "$1"
}
