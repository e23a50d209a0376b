#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The total of make test: no kind of failure may be lost on the way to it.

bats_require_minimum_version 1.5.0

# tally LEAST TAP EXIT_STATUS
tally() {
	# shellcheck disable=SC2016
	bash -euo pipefail -c 'source "$0"; tap_start; tap_run label "$@"; tap_summary' \
		"$BATS_TEST_DIRNAME/../../scripts/lib/tap.bash" \
		"$1" bash -c 'printf "$0"; exit "$1"' "$2" "$3"
}

@test "tally: counts passes, skips and failures of bats and cmocka" {
	run -0 tally 1 '1..2\nok 1 a\nok 2 b # skip why\n1..2\nok 1 - c\nnot ok 2 # SKIP d\n' 0
	[[ ${lines[-1]} == '2 passed, 0 failed' && ${lines[-2]} == 'Skipped: 2' ]]
	run -1 tally 1 '1..2\nok 1 a\nnot ok 2 b\n' 1
	[[ ${lines[-1]} == '1 passed, 1 failed' ]]
}

@test "tally: tests that did not run have failed" {
	run -1 tally 1 '1..3\nok 1 a\n' 0
	[[ ${lines[-1]} == '1 passed, 2 failed' ]]
	run -1 tally 4 '' 0
	[[ ${lines[-1]} == '0 passed, 4 failed' ]]
}

@test "tally: a bad exit after the last test is a failure" {
	run -1 tally 1 '1..1\nok 1 a\n' 23
	[[ ${lines[-1]} == '1 passed, 1 failed' ]]
}
