#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The steps of postgresql.rst, with Debian's own server under systemd.

load helpers
load volume

@test "postgres: the packaged extension tags a query, and pins once it is allowed to" {
	machine_with_disks
	boot hdd ssd
	in_guest <<-GUEST
		semcache create data --fast $SSD --slow $HDD --yes
		mkfs.xfs -q -f /dev/mapper/data
		echo /dev/mapper/data /srv xfs discard 0 0 >>/etc/fstab
		mount /srv
		echo 127.0.0.1 localhost >/etc/hosts
		pg_createcluster 15 main --datadir /srv/postgresql
		pg_conftool 15 main set shared_preload_libraries pg_semcache
		systemctl restart postgresql@15-main
		cd /
		runuser -u postgres -- psql -c 'CREATE EXTENSION pg_semcache'
		runuser -u postgres -- pgbench --initialize --quiet
	GUEST
	reboot_guest

	run -0 in_guest <<-'GUEST'
		cd /
		runuser -u postgres -- psql -At -c "SELECT index_priority FROM
			semcache_explain('SELECT * FROM pgbench_accounts WHERE aid = 1')"
	GUEST
	[[ $output == 2 ]]
	in_guest <<-'GUEST'
		cd /
		runuser -u postgres -- pgbench --select-only --no-vacuum --transactions 200
		file=$(runuser -u postgres -- psql -Atc "SELECT pg_relation_filepath('pgbench_accounts')")
		semcache where --json "/srv/postgresql/$file" |
			jq -e '.total.levels[] | select(.priority == 2) | .cached_bytes > 1000000'

		dpkg-statoverride --update --add root postgres 4750 \
			/usr/lib/postgresql/15/lib/pg_semcache_pin
		runuser -u postgres -- psql -c "SELECT semcache_pin('pgbench_accounts_pkey')"
		dmsetup status data | grep -E ' pinned=[0-9]{3} '
	GUEST
}
