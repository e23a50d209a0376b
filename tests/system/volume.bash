# SPDX-License-Identifier: GPL-2.0-only
# What the tests of volumes in a real system share.
# shellcheck shell=bash disable=SC2034

SSD=/dev/disk/by-id/virtio-ssd HDD=/dev/disk/by-id/virtio-hdd SPARE=/dev/disk/by-id/virtio-spare

machine_with_disks() {
	new_machine && new_disk ssd 64M && new_disk spare 64M && new_disk hdd 512M
}

# write_dirty FILE: the cleaner leaves temporary data alone, so all of it is dirty for certain.
write_dirty() {
	in_guest "head -c 4M /dev/urandom >/run/data
		semcache run --tag temp -- dd if=/run/data of=$1 bs=64K oflag=direct conv=fsync status=none
		sha256sum </run/data >$1.sum
		sync"
}

verify() {
	in_guest "sha256sum <$1 | cmp - $1.sum"
}

# volume_is NAME FILTER: the filter holds of its entry in "semcache list".
volume_is() {
	local json

	json=$(in_guest semcache list --json) || return
	jq -e --arg name "$1" ".volumes[] | select(.name == \$name) | $2" <<<"$json" || {
		echo "expected $2 of $1 in: $json"
		return 1
	}
}

is_dirty() {
	volume_is "$1" '.state == "running" and .dirty_bytes >= 4194304'
}

# mounted_from FOLDER NAME
mounted_from() {
	await_guest "findmnt $1" && in_guest "test \$(findmnt -no SOURCE $1) = /dev/mapper/$2"
}
