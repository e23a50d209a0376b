# SPDX-License-Identifier: GPL-2.0-only
# A private PostgreSQL server, for the tests and the benchmark. It listens only on a socket in its
# own folder, and no file of a server that the machine may have is touched.
# shellcheck shell=bash

POSTGRES_BUILD=$(realpath -m "${BASH_SOURCE[0]%/*}/../../build/postgres")

# The server refuses to be root.
as_owner() {
	if ((EUID)); then
		"$@"
	else
		setpriv --reuid=65534 --regid=65534 --clear-groups env -C / "$@"
	fi
}

give_to_owner() {
	((EUID)) || chown -R 65534:65534 "$@"
}

# Copies the programs to a new folder, SERVER, since their owner may be unable to reach the
# checkout. Then points the environment at it.
server_install() {
	unset "${!PG@}"
	SERVER=$(mktemp -d /tmp/semcache-postgres.XXXXXX) || return
	export SERVER PATH=$SERVER/usr/lib/postgresql/15/bin:$PATH LD_LIBRARY_PATH=$SERVER/usr/lib \
		PGHOST=$SERVER/run PGDATA=$SERVER/run/data PGUSER=postgres PGDATABASE=postgres LC_ALL=C
	cp -r "$POSTGRES_BUILD/server/usr" "$SERVER/" && mkdir "$PGHOST" &&
		chmod -R a+rX "$SERVER" && chmod 700 "$PGHOST" && give_to_owner "$PGHOST"
}

# database_copy NAME: puts what scripts/build-database has made of NAME.sql into PGDATA.
database_copy() {
	mkdir -m 700 "$PGDATA" && tar -C "$PGDATA" -xf "$POSTGRES_BUILD/$1.tar" &&
		give_to_owner "$PGDATA"
}

# server_start [SETTING=VALUE]...
server_start() {
	local settings=(listen_addresses= "unix_socket_directories=$PGHOST" jit=off
		shared_preload_libraries=pg_semcache "$@")

	# Bats would wait for whoever holds descriptor 3.
	as_owner pg_ctl start --silent --timeout 600 --log "$PGHOST/log" \
		--options "${settings[*]/#/-c }" 3>&- && return
	cat "$PGHOST/log" >&2
	return 1
}

# server_stop [MODE]: if it runs.
server_stop() {
	local process state

	[[ -e $PGDATA/postmaster.pid ]] || return 0
	read -r process <"$PGDATA/postmaster.pid" &&
		as_owner pg_ctl stop --silent --timeout 600 --mode "${1:-fast}" || return
	# pg_ctl waits only for that file to go. Until the server has exited, its folder is in use.
	while read -r _ _ state _ 2>/dev/null <"/proc/$process/stat" && [[ $state != Z ]]; do
		sleep 0.05
	done
}

server_uninstall() {
	server_stop immediate && rm -rf "$SERVER"
}

# sql [STATEMENT]...: runs them in one session, or else standard input, and prints bare rows.
sql() {
	psql --no-psqlrc --quiet --no-align --tuples-only --set ON_ERROR_STOP=1 "${@/#/--command=}"
}
