#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# A cache on the root filesystem, which is a logical volume. Each test goes on from the last.

load helpers
load volume

setup_file() {
	machine_with_disks && boot ssd
}

@test "root: without the hook for the initramfs it takes no cache" {
	local hook=/usr/share/initramfs-tools/hooks/semcache

	run -1 in_guest "chmod -x $hook; trap 'chmod +x $hook' EXIT
		semcache attach /dev/system/root --fast $SSD"
	[[ $output == *'needs initramfs-tools'* ]]
}

@test "root: it takes a cache while it is mounted, and LVM cannot drop that" {
	in_guest "semcache attach /dev/system/root --fast $SSD"
	write_dirty /first
	in_guest "size=\$(lvs --noheadings -o size system/root)
		devices=\$(dmsetup ls)
		lvextend --size +8M system/root && exit 1
		lvrename system root other && exit 1
		lvcreate --snapshot --size 8M --name snap system/root && exit 1
		test -z \"\$(lvs --noheadings -o origin system/snap | xargs)\"
		lvremove --yes system/snap
		lvchange --refresh system/root && exit 1
		vgchange --activate y
		test \"\$(lvs --noheadings -o size system)\" = \"\$size\"
		diff - <(dmsetup ls) <<<\"\$devices\""
	is_dirty system-root
}

@test "root: after a crash the initramfs waits for the fast device" {
	kill_guest
	power_on
	await_console "'system-root' waits: its fast device"
	sleep 30
	run ! console_has 'EXT4-fs \(dm'
	plug ssd
	await_boot
	is_dirty system-root
	verify /first
}

@test "root: options that were set after the initramfs was made hold after a reboot" {
	in_guest semcache set system-root --mode writethrough --levels 6
	reboot_guest ssd
	in_guest "dmsetup table system-root | grep 'mode writethrough levels 6'"
	verify /first
}

@test "root: without its cache it can grow, and boots with no fast device" {
	in_guest "semcache detach /dev/system/root && lvextend --resizefs --size +8M system/root"
	reboot_guest spare
	verify /first
}

@test "root: a fast device that only local-block brings up, as cryptsetup does, is found" {
	in_guest <<-GUEST
		script=/etc/initramfs-tools/scripts/local-block/late
		install -D /dev/stdin \$script <<<'#!/bin/sh
		[ "\$1" = prereqs ] || dmsetup create late --table "0 131072 linear $SPARE 0"'
		\$script
		semcache attach /dev/system/root --fast /dev/mapper/late
	GUEST
	write_dirty /second
	kill_guest
	boot spare
	is_dirty system-root
	verify /second
}
