#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The Debian packages. These tests share one guest, and the last of them removes the packages.
# shellcheck disable=SC2016 # the guest expands them

load helpers

PACKAGES=(semcache semcache-dkms libsemcache1 libsemcache-dev postgresql-15-semcache)

setup_file() {
	new_machine
	boot
}

all_are_installed() {
	run -0 in_guest dpkg-query -W -f '${Version} ${db:Status-Status},' "${PACKAGES[@]}"
	[[ $output == "$(printf '1.0.0 installed,%.0s' "${PACKAGES[@]}")" ]]
}

@test "install: lintian finds nothing in the packages" {
	lintian --allow-root --fail-on error,warning "$BUILD"/deb/*.changes
}

@test "install: the packages are installed, and their files are whole" {
	all_are_installed
	run -0 in_guest dpkg --verify "${PACKAGES[@]}"
	[[ ! $output ]]
}

@test "install: the module that DKMS built loads" {
	run -0 in_guest modinfo -n dm-semcache
	[[ $output == */updates/dkms/dm_semcache.ko ]]
	run -0 in_guest 'modprobe dm-semcache; dmsetup targets'
	[[ $output == *'semcache '*v1.0.0* ]]
}

@test "install: a user with no privilege tags a command" {
	run -0 in_guest 'PATH=/usr/bin setpriv --reuid nobody semcache run --tag 2 -- ionice'
	[[ $output == "best-effort: prio $(((512 + 8 * 2) << 3 | 4))" ]]
}

@test "install: man finds the pages, and bash the completion" {
	run -0 in_guest man semcache-create
	[[ $output == *--fast* ]]
	run -0 in_guest <<-'GUEST'
		bash -c 'source /usr/share/bash-completion/bash_completion
			_completion_loader semcache; complete -p semcache'
	GUEST
	[[ $output == *'-F _semcache '* ]]
}

@test "install: the example is built against the installed library" {
	run -0 in_guest <<-GUEST
		cd /tmp
		base64 -d >example.c <<<'$(base64 "$ROOT/examples/warm-and-scan.c")'
		gcc -o example example.c \$(pkg-config --cflags --libs semcache)
		./example example.c example.c
	GUEST
	[[ $output == *"scanned $(stat -c %s "$ROOT/examples/warm-and-scan.c") bytes"* ]]
}

@test "install: a clone builds the packages, and what it installs outlives it" {
	local clone=$BATS_TEST_TMPDIR/clone prefix=$BATS_TEST_TMPDIR/prefix package

	git clone -q "file://$ROOT" "$clone"
	env -u MAKEFLAGS make -s -C "$clone" -j"$(nproc)" install deb PREFIX="$prefix"
	for package in "${PACKAGES[@]}"; do
		dpkg-deb --extract "$clone/build/deb/$package"_*.deb "$BATS_TEST_TMPDIR/unpacked"
	done
	rm -rf "$clone"
	"$prefix/bin/semcache" --help
	cmp "$prefix"/src/semcache-*/Kbuild "$BATS_TEST_TMPDIR"/unpacked/usr/src/semcache-*/Kbuild
}

@test "install: the packages can be removed, but not while a volume is recorded" {
	in_guest "lvcreate --size 32M --name slow system && lvcreate --size 16M --name fast system
		semcache create data --fast /dev/system/fast --slow /dev/system/slow"
	run ! in_guest dpkg --remove semcache semcache-dkms
	[[ $output == *'cannot be removed while /etc/semcache/data.conf exists'* ]]
	all_are_installed

	in_guest "semcache remove data && dpkg --purge ${PACKAGES[*]}"
	# Only the mark of the retired cache stays, which a later installation must still honour.
	run -0 in_guest "find /usr /etc /lib/modules -ipath '*semcache*'"
	[[ ${lines[*]} =~ ^/etc/semcache\ /etc/semcache/retired\ /etc/semcache/retired/[-0-9a-f]{36}$ ]]
}
