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

# A server process ends a moment after its client, and the next test would see its queries.
teardown() {
	session_close
	sql_await "SELECT count(*) = 1 FROM pg_stat_activity WHERE backend_type = 'client backend'"
}
