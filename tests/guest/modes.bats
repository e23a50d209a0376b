#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The four modes.

load helpers

setup() {
	trace_test_body_only
	disks_create
}

@test "modes: writeback, the default, completes a write without the slow device" {
	volume_up
	tell slow hold writes
	io write 16M 1M verify 16M 1M
	expect vol mode=writeback dirty=256
	tagio "$SLOW" version=0 verify 16M 1M
}

@test "modes: writethrough writes both devices, whatever the tag" {
	volume_up mode writethrough
	cache_range 2 16M 256K
	io write 16M 512K tag=temp write 17M 256K tag=3 write 18M 256K
	expect vol mode=writethrough dirty=0
	tagio "$SLOW" verify 16M 512K verify 17M 256K verify 18M 256K

	settle
	tell slow reset
	io tag=bypass verify 16M 512K verify 17M 256K verify 18M 256K
	expect slow reads=0

	io tag=bypass version=2 write 16M 256K verify 16M 256K
	expect vol dirty=0
	tagio "$SLOW" version=2 verify 16M 256K
}

@test "modes: writearound caches reads, while a write goes to the slow device and drops the copy" {
	volume_up mode writearound
	cache_range 2 16M 1M
	expect vol mode=writearound used=256

	io write 16M 256K tag=temp write 16640K 256K write 17M 256K tag=2 write 18M 256K
	expect vol used=128 dirty=0
	tagio "$SLOW" verify 16M 512K verify 17M 256K verify 18M 256K
	io verify 16M 512K
}

@test "modes: passthrough admits nothing new, and a write drops the copy" {
	volume_up
	cache_range 2 16M 1M
	tell vol set mode passthrough
	io read 32M 256K write 33M 256K tag=2 read 34M 256K tag=temp write 35M 256K
	settle
	expect vol mode=passthrough used=256 dirty=0

	io tag=2 write 16M 512K verify 16M 512K
	settle
	expect vol used=128 dirty=0
	tagio "$SLOW" verify 16M 512K verify 33M 256K verify 35M 256K
}

@test "modes: dirty data from writeback stays right under every other mode" {
	volume_up
	for mode in writethrough writearound passthrough; do
		tell vol set mode writeback
		io discard 16M 1M tag=temp write 16M 1M
		expect vol dirty=256

		tell vol set mode $mode
		io stride=8K size=1K version=2 write 16M 1M verify 16M 1M \
			size=7K version=1 verify 16385K 1023K
		drain
		tagio "$SLOW" stride=8K size=1K version=2 verify 16M 1M \
			size=7K version=1 verify 16385K 1023K
	done
}
