# SPDX-License-Identifier: GPL-2.0-only
# A reload that brings the cache to a slow device whose recent writes it has not seen.

load helpers

# switch_to TARGET [ARGUMENT]...
switch_to() {
	dmsetup reload vol --table "0 ${SECTORS[slow]} $*" && dmsetup resume vol
}

@test "takeover: a reload to another slow device that looks the same drops the clean blocks" {
	disks_create
	disk_create twin 256
	tagio "$SLOW" version=1 write 8M 64K
	tagio /dev/mapper/twin version=2 write 8M 64K
	volume_up
	cache_range 2 8M 64K
	expect vol used=16

	switch_to semcache "$FAST" /dev/mapper/twin
	io version=2 verify 8M 64K
}

@test "takeover: a dirty cache does not replace another target, which goes on running" {
	disks_create
	volume_up
	io tag=temp version=1 write 8M 64K flush
	switch_to linear "$SLOW" 0
	io version=2 write 8M 64K

	refused '16 dirty blocks' -- volume_reload
	[[ $(dmsetup info -c --noheadings -o suspended vol) == Active ]]
	io version=2 verify 8M 64K
}

@test "takeover: dirty data survives a table that failed to start" {
	disks_create
	volume_up
	dmsetup reload vol --table "0 $((128 * SECTORS_PER_MIB)) $TABLE"
	io tag=temp write 200M 64K flush
	refused 'has dirty data' -- dmsetup resume vol

	volume_reload
	expect vol dirty=16
	io verify 200M 64K
}
