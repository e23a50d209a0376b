#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# semcache iolog.

bats_require_minimum_version 1.5.0

# requests_of TRACE_TEXT FLAG...: prints the log's requests on one line.
requests_of() {
	printf '%b' "$1" | semcache iolog "${@:2}" | sed -n 's/^volume \(.* .*\)/\1/p' | paste -sd ,
}

@test "iolog: keeps the offsets that fit, stops at the count, and fio replays the log" {
	local trace='version,time,op,size,lbn\n1,1,2a,512,3\n1,2,28,8192,16\n1,3,28,512,0\n'

	[[ $(requests_of "$trace" --size 1M --requests 2) == 'write 1536 512,read 8192 8192' ]]

	cd "$BATS_TEST_TMPDIR"
	printf '%b' "$trace" | semcache iolog --size 1M >log
	truncate -s 1M disk
	fio --name=replay --read_iolog=log --replay_redirect=disk --output-format=json |
		jq -e '.jobs[0] | .read.io_bytes == 8704 and .write.io_bytes == 512'
}

@test "iolog: a request is split at the device's end, and pages are scattered without collisions" {
	run -0 requests_of '2040 16 0 0\n' --size 1M
	[[ $output =~ ^'read 1044480 4096,read '([0-9]+)' 4096'$ ]]
	((BASH_REMATCH[1] < 1048576))

	run -0 requests_of "$(seq 0 255)\n" --size 1M
	[[ $output != 'read 0 4096,read 4096 4096,'* ]]
	[[ $(tr , '\n' <<<"$output" | sort -k 2n) == $(seq -f 'read %.0f 4096' 0 4096 1044480) ]]
}

@test "iolog: a discard goes around the device once at most" {
	[[ $(requests_of '0 read 0 8\n0 discard 0 2000000\n' --size 1M) == 'read 0 4096,trim 0 1048576' ]]
}

@test "iolog: refuses a missing or tiny size, and a count of 0" {
	run -2 semcache iolog trace
	run -2 semcache iolog --size 512 trace
	run -2 semcache iolog --size 1M --requests 0 trace
}
