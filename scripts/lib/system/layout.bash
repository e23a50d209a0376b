# SPDX-License-Identifier: GPL-2.0-only
# What the Debian guest is made of. Its root disk is one LVM physical volume: the label, the root
# volume, and free space.
# shellcheck shell=bash disable=SC2034

SYSTEM=$BUILD/system
ROOT_VOLUME=/dev/mapper/system-root
GUEST_DEBS=/srv/packages
BOOT_MIB=128 LABEL_MIB=1 ROOT_MIB=1536 ROOT_DISK_MIB=2048

# The kernel for virtual machines has few modules, which makes every step quick.
GUEST_PACKAGES=(systemd systemd-sysv udev dbus lvm2 initramfs-tools busybox zstd dkms
	linux-image-cloud-amd64 linux-headers-cloud-amd64 e2fsprogs xfsprogs fdisk tmux jq man-db
	bash-completion bcache-tools thin-provisioning-tools mokutil procps pkg-config libc6-dev
	libaio-dev liburing-dev libarchive13 libglib2.0-0 libjson-c5 libncursesw6 postgresql-15)
