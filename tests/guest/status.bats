#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The status line and device-mapper events.

load helpers

setup() {
	trace_test_body_only
	disks_create
}

count_events() {
	dmsetup info --columns --noheadings --options events vol
}

has_events_beyond() {
	(($(count_events) > $1))
}

@test "status: a new volume shows every key" {
	volume_up
	expect vol state=ok mode=writeback block_size=4096 'blocks > 3072' 'blocks < 4096' \
		{used,dirty,buffered,draining,pinned,stuck}=0 'ram_bytes > 0' \
		{read,write}_{hits,misses}=0 {bypassed,evicted,discarded,written_back}=0 \
		{fast,slow}_errors=0 p{1..8}_{used,hits,misses}=0
}

@test "status: hits and misses are counted in blocks, in all and by level" {
	volume_up
	io tag=3 size=16K read 16M 1M
	settle
	io tag=3 size=16K read 16M 512K
	expect vol read_misses=256 read_hits=128 p3_misses=256 p3_hits=128

	io tag=temp size=16K write 32M 256K write 32M 64K
	expect vol write_misses=64 write_hits=16 p1_misses=64 p1_hits=16 used=320 dirty=64

	io tag=bypass size=16K read 48M 64K write 49M 64K
	drain
	expect vol bypassed=32 written_back=64 evicted=0
}

@test "status: errors are counted by device" {
	volume_up
	cache_range 2 16M 4K
	tell slow fail reads 65536 8
	exits_with "$IO_ERROR" io tag=2 read 32M 4K
	expect vol 'slow_errors > 0' fast_errors=0 state=ok used=1

	tell fast fail reads
	io tag=2 version=0 verify 16M 4K
	expect vol 'fast_errors > 0'
}

@test "status: the end of a drain raises an event" {
	volume_up
	io tag=temp write 16M 1M
	tell slow hold writes
	tell vol drain
	await slow 'held > 0'
	events=$(count_events)

	tell slow release
	wait_until has_events_beyond "$events"
	expect vol dirty=0
}

@test "status: losing the fast device raises an event, and outside writeback only degrades" {
	volume_up mode writethrough
	cache_range 2 16M 1M
	events=$(count_events)

	tell fast fail all
	io write 16M 2M flush verify 16M 2M
	wait_until has_events_beyond "$events"
	expect vol state=degraded
}

@test "status: losing the fast device with dirty data on it is a failure" {
	volume_up
	io tag=temp write 16M 1M flush
	events=$(count_events)

	tell fast fail all
	exits_with "$IO_ERROR" io tag=temp write 16M 4K flush
	exits_with "$IO_ERROR" io read 16M 1M
	wait_until has_events_beyond "$events"
	expect vol state=failed
	io write 32M 64K verify 32M 64K
}
