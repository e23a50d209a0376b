#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The share of the cache that may hold dirty updates, and its cleaner.

load helpers

setup() {
	trace_test_body_only
	disks_create
}

@test "write buffer: at its limit writers wait for the cleaner, and none fails" {
	for share in 10 40; do
		volume_up write_buffer $share
		tell slow hold writes
		in_background tagio "$VOL" tag=write-buffer size=16K version=$share write 16M 10M
		await vol "buffered * 100 >= blocks * ($share - 1)"
		await slow 'held > 0'
		expect vol "buffered * 100 <= blocks * $share" bypassed=0
		is_running "$JOB"

		tell slow release
		finish "$JOB"
		expect vol "buffered * 100 <= blocks * $share"
		io size=64K version=$share verify 16M 10M
		drain
		volume_down
	done
}

@test "write buffer: is a rank, not reserved space" {
	volume_up write_buffer 50
	fill_cache 6
	expect vol 'p6_used >= blocks * 97 / 100'
}

@test "write buffer: at 0 updates write through, while temp data stays in the cache" {
	volume_up write_buffer 0
	cache_range 2 16M 256K
	io write 16M 512K tag=3 write 17M 256K
	expect vol dirty=0
	tagio "$SLOW" verify 16M 512K verify 17M 256K
	expect_cached 17M 256K

	io tag=temp write 32M 1M
	expect vol dirty=256 buffered=0
}

@test "write buffer: a block is dirty until the slow device has flushed its write-back" {
	volume_up
	tell slow hold flushes
	io write 16M 256K
	await slow 'held > 0' 'writes > 0'
	expect vol dirty=64

	tell slow release
	await vol dirty=0 written_back=64
}

@test "write buffer: a flush of cached writes does not wait for the slow device" {
	volume_up
	tell slow hold writes,flushes
	in_background tagio "$VOL" write 16M 256K flush fua=1 write 17M 64K
	finish "$JOB"
	expect vol dirty=80
}
