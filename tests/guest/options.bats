#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The options of the table line. Modes, the write buffer and demotion have their own files.

load helpers

setup() {
	trace_test_body_only
	disks_create
}

@test "options: the defaults" {
	volume_up
	expect_table 'mode writeback' 'levels 8' 'write_buffer 10' 'sequential_cutoff 1048576'
	expect vol block_size=4096
}

@test "options: levels moves the threshold, the untagged priority and the evict code" {
	for levels in 4 32; do
		lowest=$((levels - 2))
		volume_up levels $levels read_around off
		io tag=$lowest read 16M 1M tag=$((levels - 1)) read 17M 1M tag=none read 18M 1M
		settle
		expect vol used=512 "p${lowest}_used=512"

		io tag=$levels read 16M 1M tag=$((levels + 1)) read 18M 1M
		expect vol "p${lowest}_used=256" "p${levels}_used=256"
		[[ $(dmsetup status vol) != *" p$((levels + 1))_used="* ]]
		io discard 16M 3M
		volume_down
	done
}

@test "options: threshold is the first priority that is not cached, and untagged follows it" {
	volume_up threshold 4 read_around off
	io tag=3 read 16M 1M tag=4 read 17M 1M tag=none read 18M 1M
	settle
	expect vol used=512 p3_used=512

	tell vol set threshold 8
	io tag=7 read 19M 1M tag=none read 20M 1M
	await vol p7_used=512

	tell vol set untagged 2
	io read 21M 1M
	await vol p2_used=256
}

@test "options: fewer levels keep the dirty data of the levels that go" {
	volume_up levels 16
	tell slow fail writes
	io tag=12 write 16M 1M
	tell vol set levels 4
	expect vol used=256 dirty=256 'p0_used + p1_used + p2_used + p3_used + p4_used == 256'
	io tag=bypass verify 16M 1M

	tell slow fail none
	drain
	tagio "$SLOW" verify 16M 1M
}

@test "options: block_size is the unit of caching, and is stored at format" {
	for size in 8192 65536; do
		volume_up block_size $size
		cache_range 2 16M 4K
		expect vol block_size=$size used=1 "blocks * $size <= 16 << 20" \
			"blocks * $size >= 12 << 20"
		expect_cached 16M $((size / 1024))K
		volume_down

		volume_up
		expect vol block_size=$size used=1
		volume_down
		tagio "$FAST" discard 0 16M
	done
}

@test "options: sequential_cutoff sets where a stream starts to bypass, or that none does" {
	volume_up sequential_cutoff 262144 read_around off
	io order=sequential depth=1 size=16K read 16M 2M
	settle
	expect_cached 16M 128K
	expect_uncached 16896K 1536K

	tell vol set sequential_cutoff 0
	io order=sequential depth=1 size=64K read 32M 8M
	settle
	expect_cached 32M 8M
}

@test "options: policy lru evicts what was used longest ago" {
	volume_up policy lru
	cache_range 3 16M 2M
	cache_range 3 24M 2M
	cache_range 3 32M 6M
	cache_range 3 16M 2M
	push_out 3 3
	expect_cached 16M 2M 95
	expect_uncached 24M 2M 95
}

@test "options: max_share caps each level that it names" {
	volume_up max_share 2:25 max_share 3:10 max_share 4:0
	cache_range 2 16M 8M
	cache_range 3 32M 8M
	cache_range 4 48M 1M
	cache_range 5 80M 8M
	expect vol 'p2_used * 100 <= blocks * 25' 'p2_used * 100 >= blocks * 22' \
		'p3_used * 100 <= blocks * 10' 'p3_used * 100 >= blocks * 7' p4_used=0 p5_used=2048
}

@test "options: on_fast_error follows the mode until it is set" {
	volume_up
	expect vol on_fast_error=protect
	tell vol set mode writethrough
	expect vol on_fast_error=continue

	tell vol set on_fast_error protect
	expect vol on_fast_error=protect
	expect_table 'on_fast_error protect'

	volume_reload on_fast_error continue
	expect vol mode=writeback on_fast_error=continue
	expect_table 'on_fast_error continue'
}

@test "options: the table shows the current settings, and recreates the volume" {
	settings=('mode writearound' 'levels 12' 'threshold 9' 'write_buffer 33' 'untagged 4'
		'sequential_cutoff 65536' 'policy lru' 'demote_after 77' 'max_share 2:50'
		'max_share 5:20' 'on_fast_error protect' 'read_around off')
	volume_up block_size 16384
	for setting in "${settings[@]}"; do
		tell vol set "${setting% *}" "${setting#* }"
	done
	expect_table "${settings[@]}" 'block_size 16384'

	table=$(dmsetup table vol)
	volume_down
	tagio "$FAST" discard 0 16M
	dmsetup create vol --table "$table"
	[[ $(dmsetup table vol) == "$table" ]]
	expect vol mode=writearound block_size=16384
}
