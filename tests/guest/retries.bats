#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# A device that keeps failing is tried at a slow, steady pace, and holds up nobody for ever.
# clock: virtual

load helpers

setup() {
	trace_test_body_only
	disks_create
}

@test "retries: a stuck block is tried every five seconds, and written once the sector is mended" {
	volume_up
	io tag=temp write 16M 4K flush
	for kind in writes flushes; do
		tell slow fail $kind
		tell vol drain
		await vol stuck=1
		tell slow reset
		sleep 100
		expect slow 'failed >= 15' 'failed <= 25'
	done

	tell slow fail none
	sleep 7
	expect vol dirty=0 stuck=0
	tagio "$SLOW" verify 16M 4K
}

@test "retries: many stuck blocks are tried a batch at a time, and all follow the first success" {
	volume_up
	io tag=temp size=1M write 16M 8M flush
	tell slow fail writes
	tell vol drain
	await vol stuck=2048
	tell slow reset
	sleep 20
	expect slow 'failed > 0' 'failed <= 5 * 300'

	tell slow fail none
	sleep 7
	expect vol dirty=0
}

@test "retries: writers wait 30 seconds for a failing cleaner, and then go to the slow device" {
	volume_up
	tell slow fail writes $((16 * SECTORS_PER_MIB)) $((2 * SECTORS_PER_MIB))
	save BLOCKS vol blocks
	limit=$((BLOCKS / 10))
	io tag=write-buffer size=64K write 16M $((limit * 4))K
	in_background tagio "$VOL" tag=write-buffer write 32M 256K flush
	sleep 20
	is_running "$JOB"
	sleep 20
	has_ended "$JOB"
	wait "$JOB"
	tagio "$SLOW" verify 32M 256K

	exits_with "$IO_ERROR" io tag=write-buffer write 17920K 4K
	expect vol state=ok 'stuck == limit' 'dirty == stuck'
}

@test "retries: an unreadable hashed region and a lost fast device are left alone" {
	tell slow fail reads 0 8
	volume_up
	io tag=temp write 16M 4K flush
	tell fast reset
	tell slow reset
	sleep 100
	expect slow failed=0 flushes=0
	expect fast writes=0 flushes=0

	tell fast fail all
	exits_with "$IO_ERROR" io tag=temp write 16M 4K
	tell vol drain
	tell fast reset
	sleep 100
	expect fast failed=0
	expect vol state=failed dirty=1
}
