#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The Debian packages. These tests share one guest, and the last of them removes the packages.
# shellcheck disable=SC2016 # the guest expands them

load helpers

PACKAGES=(semcache semcache-dkms libsemcache1 libsemcache-dev)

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
