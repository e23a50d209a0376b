# SPDX-License-Identifier: GPL-2.0-only
# What the tests of the tool share.
# shellcheck shell=bash disable=SC2034

FAILED=1 IN_USE=3 NO_CONSENT=4 INTERRUPTED=130
PAIR=(--fast "$FAST" --slow "$SLOW")

# Guards would keep the disks from being removed.
forget_volumes() {
	local holder name

	for holder in /sys/block/dm-*/dm/name; do
		[[ -e $holder ]] || continue
		read -r name <"$holder"
		[[ $name != semcache-guard-* ]] || dmsetup remove "$name"
	done
	rm -rf /etc/semcache /run/semcache
}

# says STATUS TEXT COMMAND...: it exits so, with TEXT in its output, which is left in SAID.
says() {
	local actual=0

	SAID=$("${@:3}" 2>&1) || actual=$?
	((actual == $1)) || fail "exit status $actual, not $1: ${*:3}: $SAID" || return
	said "$2"
}

said() {
	[[ $SAID == *"$1"* ]] || fail "expected '$1' in: $SAID"
}

reset_disks() {
	tell fast reset && tell slow reset
}

expect_disks_unchanged() {
	expect fast writes=0 discards=0 && expect slow writes=0 discards=0
}

# 64 blocks that stay dirty until a drain, because the cleaner leaves temp data alone.
write_dirty_data() {
	io tag=1 write 1M 256K flush && expect vol dirty=64
}
