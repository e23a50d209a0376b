# SPDX-License-Identifier: GPL-2.0-only
# Drives a Debian 12 guest with systemd and our packages; the tests themselves run on the host.
# Its root is /dev/mapper/system-root, ext4 on LVM, and the group has 500 MiB free. It boots the
# kernel and initramfs that its own /boot holds at that time. The .debs are in $GUEST_DEBS.
#
#   new_machine             a fresh machine, switched off. One made in setup_file lasts for the file
#   new_disk NAME SIZE      a blank disk; in the guest it is /dev/disk/by-id/virtio-NAME
#   disk_file NAME          prints the path of its raw image on the host
#
#   power_on [DISK...]      starts with these disks only, as vda, vdb... The disks "root" and "boot"
#                           follow unless they are named. KERNEL_WORDS adds to the command line
#   await_boot              waits for the end of the boot, and fails if a unit has failed
#   boot [DISK...]          both of these
#   power_off               a clean shutdown
#   reboot_guest [DISK...]  a clean reboot; by default with the disks of the last power_on
#   kill_guest              a power cut: the guest's memory is lost, and what it wrote is kept
#   await_exit              waits until the guest has stopped by itself
#   plug DISK, unplug DISK  while it runs; both wait for QEMU, but not for udev
#   limit_writes DISK RATE  in bytes a second; 0 lifts the limit
#
#   in_guest TEXT           runs bash text as root, with -e and pipefail, and passes on its output,
#                           errors and status. Several arguments are a command and its words; with
#                           none the text is standard input. It works from the start of systemd on,
#                           but not in the initramfs. One call at a time; the text may use "&"
#   await_guest TEXT        waits until TEXT succeeds
#   console_log             prints the console of the current or last boot, with the journal
#   await_console REGEX     waits for such a line in it
#
# Every wait fails with status 124 after DEADLINE seconds (300), as in "DEADLINE=600 in_guest ...",
# and with 125 if the guest has stopped. QEMU ends after LIFETIME seconds (1800). A file with its own
# teardown or teardown_file calls end_machine there, which fails if the kernel complained. The
# consoles of a failed test are kept in build/logs/.
# shellcheck shell=bash

bats_require_minimum_version 1.5.0

source "${BASH_SOURCE[0]%/*}/../../scripts/lib/common.bash"
source "$ROOT/scripts/lib/system/layout.bash"
source "$ROOT/scripts/lib/system/qemu.bash"

: "${DEADLINE:=300}" "${LIFETIME:=1800}"
TIMED_OUT=124 GUEST_STOPPED=125
# An initramfs that gives up is no fault of the kernel's, and ends with none of these.
KERNEL_COMPLAINTS='WARNING: CPU|BUG[: ]|Oops|Kernel panic'
LOG_ARGUMENTS=(loglevel=7 printk.devkmsg=on systemd.journald.forward_to_console=1
	systemd.show_status=false TERM=dumb)

new_machine() {
	export MACHINE=${BATS_TEST_TMPDIR:-$BATS_FILE_TMPDIR}/machine
	if is_running; then
		kill_guest
	fi
	rm -rf "$MACHINE"
	mkdir "$MACHINE"
	qemu-img create -q -f qcow2 -F raw -b "$SYSTEM/disks/root.img" "$(disk_file root)"
	cp --sparse=always "$SYSTEM/disks/boot.img" "$(disk_file boot)"
	touch "$MACHINE"/{console,earlier-consoles}
}

new_disk() {
	[[ $1 =~ ^[a-z][a-z0-9-]{0,19}$ && ! -e $(disk_file "$1") ]] || {
		say "new_disk: '$1' is taken, or is not up to 20 of a-z, 0-9 and -"
		return 1
	}
	truncate -s "$2" "$(disk_file "$1")"
}

disk_file() {
	echo "$MACHINE/$1.disk"
}

# The host's own crashes do not matter, so nothing is flushed there.
drive_json() {
	jq -nc --arg name "$1" --arg file "$(disk_file "$1")" '{
		"node-name": "drive-\($name)", discard: "unmap", cache: {"no-flush": true},
		driver: (if $name == "root" then "qcow2" else "raw" end),
		file: {driver: "file", filename: $file}}'
}

device_json() {
	printf '{"driver": "virtio-blk-pci", "id": "%s", "serial": "%s", "drive": "drive-%s"}' \
		"$1" "$1" "$1"
}

# The path tells our QEMU from a later process with the same id.
is_running() {
	local pid

	pid=$(cat "$MACHINE/pid" 2>/dev/null) && grep -qsF "$MACHINE/" "/proc/$pid/cmdline"
}

is_stopped() {
	! is_running
}

# await WHAT COMMAND...
await() {
	local end=$((SECONDS + DEADLINE))

	until "${@:2}"; do
		(($? != GUEST_STOPPED)) || return "$GUEST_STOPPED"
		if ((SECONDS >= end)); then
			say "waited $DEADLINE s for $1"
			return "$TIMED_OUT"
		fi
		sleep "${PAUSE:-0.1}"
	done
}

report_stop() {
	say "the guest has stopped" "$(<"$MACHINE/qemu-errors")"
	return "$GUEST_STOPPED"
}

# send CHANNEL FORMAT WORD...
send() {
	is_running || report_stop || return
	# shellcheck disable=SC2059 # the caller gives the format
	printf "${@:2}" | timeout --foreground "$DEADLINE" cat 1<>"$MACHINE/$1.in"
}

# listen CHANNEL COMMAND...: COMMAND reads what QEMU sends, and sees an end of file if QEMU ends.
# Opening a pipe for reading waits for a writer, so this is one for a moment.
listen() {
	# shellcheck disable=SC2094
	"${@:2}" 9<>"$MACHINE/$1.out" <"$MACHINE/$1.out" 9>&-
}

# receive WHAT READ_ARGUMENT...
receive() {
	IFS= read -r -t "$DEADLINE" "${@:2}" && return
	(($? > 128)) || report_stop || return
	say "waited $DEADLINE s for $1"
	return "$TIMED_OUT"
}

# read_monitor TEXT: skips QEMU's messages up to one with TEXT.
read_monitor() {
	local line=''

	until [[ $line == *"$1"* ]]; do
		receive "$1 from QEMU" line || return
		if [[ $line == *'"error":'* ]]; then
			say "QEMU: $line"
			return 1
		fi
	done
}

# monitor COMMAND ARGUMENTS [EVENT]
monitor() {
	send monitor '{"execute": "%s", "arguments": %s}\n' "$1" "$2" &&
		listen monitor read_monitor "\"${3:-return}\""
}

has_started() {
	is_running || [[ ! -s $MACHINE/qemu-errors ]] || report_stop || return
	is_running
}

power_on() {
	local disks=("$@") qemu=("${QEMU[@]}") folder=${MACHINE//,/,,} disk channel

	is_stopped || {
		say "power_on: the guest is running already"
		return 1
	}
	echo "$*" >"$MACHINE/disks"
	for disk in root boot; do
		[[ " $* " == *" $disk "* ]] || disks+=("$disk")
	done
	for disk in "${disks[@]}"; do
		qemu+=(-blockdev "$(drive_json "$disk")" -device "$(device_json "$disk")")
	done
	for channel in agent monitor; do
		rm -f "$MACHINE/$channel".{in,out}
		mkfifo "$MACHINE/$channel".{in,out}
		qemu+=(-chardev "pipe,id=$channel,path=$folder/$channel")
	done
	cat "$MACHINE/console" >>"$MACHINE/earlier-consoles"
	truncate -s 0 "$MACHINE"/{console,qemu-errors}
	copy_boot_files "$(disk_file boot)" "$MACHINE" || return
	qemu+=(-mon "monitor,mode=control" -device virtio-serial-pci
		-device "virtserialport,chardev=agent" -serial "file:$MACHINE/console"
		-pidfile "$MACHINE/pid" -kernel "$MACHINE/kernel" -initrd "$MACHINE/initrd" -append
		"root=$ROOT_VOLUME ro ${KERNEL_ARGUMENTS[*]} ${LOG_ARGUMENTS[*]} ${KERNEL_WORDS-}")
	# bats would wait for whatever holds its descriptors 3 and 4.
	(timeout --foreground -k 5 "$LIFETIME" "${qemu[@]}" &) \
		</dev/null &>"$MACHINE/qemu-errors" 3>&- 4>&-
	await "QEMU to start" has_started && monitor qmp_capabilities '{}'
}

await_boot() {
	in_guest <<-'GUEST'
		until state=$(systemctl is-system-running) || [[ $state != *ing ]]; do
			sleep 2
		done
		[[ $state == running ]] && exit
		echo "the boot ended in the state '$state'" >&2
		systemctl --failed --no-legend >&2
		exit 1
	GUEST
}

boot() {
	power_on "$@" && await_boot
}

await_exit() {
	await "the guest to stop" is_stopped
}

# shut_down VERB LAST_WORDS: the guest may be gone before it could answer, so none is awaited.
shut_down() {
	send agent '%s\0' unanswered "systemctl $1" && await_exit || return
	grep -q "reboot: $2" "$MACHINE/console" || {
		say "the guest stopped before the end of its $1"
		return 1
	}
}

power_off() {
	shut_down poweroff 'Power down'
}

reboot_guest() {
	local disks=("$@")

	(($#)) || read -ra disks <"$MACHINE/disks"
	shut_down reboot 'Restarting system' && boot "${disks[@]}"
}

kill_guest() {
	local pid

	is_running || report_stop || return
	pid=$(<"$MACHINE/pid")
	# QEMU's locks on the disks outlast its command line.
	kill -KILL "$pid" && await "QEMU to end" test ! -e "/proc/$pid"
}

plug() {
	monitor blockdev-add "$(drive_json "$1")" && monitor device_add "$(device_json "$1")"
}

unplug() {
	monitor device_del "{\"id\": \"$1\"}" "device\": \"$1" &&
		monitor blockdev-del "{\"node-name\": \"drive-$1\"}"
}

limit_writes() {
	monitor block_set_io_throttle "{\"id\": \"$1/virtio-backend\", \"bps_wr\": $2,
		\"bps\": 0, \"bps_rd\": 0, \"iops\": 0, \"iops_rd\": 0, \"iops_wr\": 0}"
}

# read_answer ID TEXT: skips the answers that came too late for earlier calls.
read_answer() {
	local answer=() field

	until [[ ${answer[0]-} == "$1" ]]; do
		for field in 0 1 2 3; do
			receive "the guest to run: $2" -d '' "answer[$field]" || return
		done
	done
	[[ ! ${answer[2]} ]] || printf '%s\n' "${answer[2]}"
	[[ ! ${answer[3]} ]] || say "${answer[3]}"
	return "${answer[1]}"
}

# shellcheck disable=SC2120 # the tests pass arguments
in_guest() {
	local id=$SRANDOM text

	case $# in
	0) text=$(cat) ;;
	1) text=$1 ;;
	*) text=${*@Q} ;;
	esac
	send agent '%s\0' "$id" "$text" && listen agent read_answer "$id" "$text"
}

await_guest() {
	PAUSE=1 await "success of: $*" in_guest "$@"
}

console_log() {
	tr -d '\r' <"$MACHINE/console"
}

console_has() {
	local running=true

	is_running || running=false
	console_log | grep -aE -e "$1" >/dev/null && return
	$running || report_stop || return
	return 1
}

await_console() {
	PAUSE=0.5 await "'$1' on the console" console_has "$1"
}

keep_consoles() {
	local log=$BUILD/logs/system-$SRANDOM.log

	mkdir -p "$BUILD/logs"
	cat "$MACHINE"/{earlier-consoles,console} | tr -d '\r' >"$log"
	tail -n 25 "$log"
	echo "The consoles are in $log"
}

# A test leaves the machine of its file running.
end_machine() {
	local status=0

	[[ -d ${MACHINE-} ]] || return 0
	! grep -ahE "$KERNEL_COMPLAINTS" "$MACHINE"/{earlier-consoles,console} || status=1
	if ((status)) || [[ ! ${BATS_TEST_COMPLETED-}${BATS_SETUP_FILE_COMPLETED-} ]]; then
		keep_consoles
	fi
	if [[ $MACHINE == "${BATS_TEST_TMPDIR:-$BATS_FILE_TMPDIR}/machine" ]]; then
		is_stopped || kill_guest
		rm -r "$MACHINE"
	fi
	return "$status"
}

teardown() {
	end_machine
}

teardown_file() {
	end_machine
}
