# SPDX-License-Identifier: GPL-2.0-only
# One server for each file of tests, on the host's own storage.
# shellcheck shell=bash

source "${BASH_SOURCE[0]%/*}/../helpers.bash"

# With so few buffers, nearly every page must be read and so can be prefetched.
setup_file() {
	server_install && database_copy fixture &&
		server_start shared_buffers=1MB autovacuum=off fsync=off
}

teardown_file() {
	server_uninstall
}

teardown() {
	session_close
}
