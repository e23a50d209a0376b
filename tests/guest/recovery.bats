#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# What a crash costs: little to write back, and a load in proportion to the cache.
# clock: virtual

load helpers

@test "recovery: a full cache that was 1% dirty is that afterwards, and clean in writethrough" {
	disks_create
	volume_up on_fast_error protect
	fill_cache 4
	tell fast track on
	tell slow fail writes
	io tag=4 write 16M 140K flush
	power_cycle on_fast_error protect
	expect vol dirty=35 'used >= blocks * 97 / 100'

	tell slow fail none
	drain
	tell vol set mode writethrough
	io tag=4 version=2 write 16M 140K flush write 17M 140K
	power_cycle
	expect vol dirty=0 'used >= blocks * 95 / 100'
	io version=2 verify 16M 140K
}

# measure_load GIB: grows the cache, which writes its whole table, and crashes it. Sets
# LOAD_SECTORS to what the next start reads.
measure_load() {
	dmsetup reload fast --table "0 $(($1 << 21)) linear /dev/mapper/flash 0" &&
		dmsetup resume fast && volume_reload && tell flash cut 0 && volume_down &&
		tell flash power && tell flash reset && volume_up &&
		save LOAD_SECTORS flash read_sectors
}

@test "recovery: eight times the cache loads with about eight times the reads, and no stall" {
	disk_create flash 8192
	disk_create slow 256
	device_create fast $((16 * SECTORS_PER_MIB)) linear /dev/mapper/flash 0
	volume_up
	io tag=temp size=64K write 16M 1M flush

	measure_load 1
	small_sectors=$LOAD_SECTORS
	measure_load 8
	((LOAD_SECTORS <= 9 * small_sectors))
	expect vol dirty=256 'blocks > 2000000'
	io size=64K verify 16M 1M
}
