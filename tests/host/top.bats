#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# top on made-up volumes, whose listings are two seconds apart by the mock's clock.

load helpers
load mock

USAGE=2
# Only a failing test waits this many seconds.
DEADLINE=60

setup() {
	no_volumes
	cd "$BATS_TEST_TMPDIR" || return
}

teardown() {
	[[ ! -S $BATS_TEST_TMPDIR/tmux ]] || terminal kill-server
}

# reports COUNT [ARGUMENT]...
reports() {
	run -0 semcache top --interval 0.1 --count "$@"
}

terminal() {
	LC_ALL=C.UTF-8 tmux -f /dev/null -S "$BATS_TEST_TMPDIR/tmux" "$@" 3>&-
}

# on_terminal [VARIABLE=VALUE]...: starts top in 80 by 24, and then tells how it has ended.
on_terminal() {
	# shellcheck disable=SC2016
	terminal new-session -d -x 80 -y 24 bash -c 'trap : INT; echo before; modes=$(stty -g)
		env --default-signal "$@" semcache-mock top --interval 0.1
		echo "exit $?"; [[ $(stty -g) == "$modes" ]] && echo restored; read' bash "$@"
}

# appears TEXT...: waits until the screen shows them all, and leaves it in $output.
appears() {
	local give_up=$((SECONDS + DEADLINE))

	while output=$(terminal capture-pane -p) && ((SECONDS < give_up)); do
		! shows "$@" >/dev/null || return 0
		sleep 0.05
	done
	shows "$@"
}

# list_now COMMAND...: what it adds replaces all listings in one step.
list_now() {
	MOCK_VOLUMES=next "$@" && mv next "$MOCK_VOLUMES"
}

@test "top: rates and hit ratios are those of the last interval" {
	volume 1 data read_hits=1000 write_misses=50 written_back=7 p2_hits=1000
	later
	volume 1 data used=512 dirty=64 read_hits=1300 read_misses=100 write_misses=51 \
		written_back=519 bypassed=2 p2_used=512 p2_dirty=64 p2_hits=1300 p2_misses=100
	reports 1
	shows 'data: ok, writeback' '2 MiB of 4 MiB used (50.0%), 256 KiB dirty (6.2%)' \
		'Reads: 200 blocks/s, hit ratio 75.0%' 'Writes: 0.5 blocks/s, hit ratio 0.0%' \
		'4 KiB/s bypassed, 0 B/s evicted, 1 MiB/s written back' ' 2 2 MiB 12.5% 150 50 75.0%'
	[[ $output != *temp* && $output != *Errors* ]]
}

@test "top: counters that begin again give no rate for one interval" {
	local change

	for change in read_hits=4 p2_hits=4 p5_used=0 uuid=another; do
		no_volumes
		volume 1 data read_hits=10 p2_hits=10
		later
		volume 1 data "$change" read_hits=10 p2_hits=10
		reports 2
		[[ $output == *'- blocks/s'*'- bypassed'*'semcache top'*' 0 blocks/s'* ]]
	done
}

@test "top: volumes come and go, and each keeps its own rates" {
	volume 1 gone read_hits=2
	volume 2 stays read_hits=100
	later
	volume 3 new read_hits=5000 state=degraded fast_errors=3
	volume 2 stays read_hits=140
	later
	reports 2
	shows 'new: degraded' 'Errors: 3 fast, 0 slow' 'Reads: - blocks/s' 'Reads: 20 blocks/s' \
		'No volume to show'
	[[ $output != *gone* ]]
	reports 1 stays
	[[ $output == *stays:* && $output != *new:* ]]
}

@test "top: a listing that fails is named, and the next rate spans the gap" {
	volume 1 data
	later fail
	later
	volume 1 data read_hits=400
	run -1 semcache top --interval 0.1 --count 2
	shows 'cannot list the volumes' 'Reads: 100 blocks/s'
}

@test "top: without a terminal it prints plain reports until the reader leaves" {
	volume 1 "$ODD_NAME"
	run -0 bash -c 'semcache-mock top --interval 0.1 | head -n 9'
	shows 'a "b" \n\x1b[2J\x0aé\xff: ok'
	[[ $output == *'semcache top'*'semcache top'* && $output != *$'\e'* ]]
}

@test "top: wrong arguments are refused" {
	refused $USAGE "interval '0' is not" top --interval 0
	refused $USAGE "interval 'nan' is not" top --interval nan
	refused $USAGE "count '0' is not" top --count 0
	refused 1 "no volume 'none'" top none
}

@test "top: the view follows the volumes, the keys and the terminal's size" {
	local size

	volume 1 "$ODD_NAME" p1_used=1
	on_terminal
	appears 'a "b" \n\x1b[2J\x0aé\xff: ok' ' 1 temp 4 KiB' ' 0 blocks/s'
	list_now volume 2 other p1_used=1
	appears 'other: ok'
	[[ $output != *xff* ]]

	for size in 1x1 7x2 200x1 20x4; do
		terminal resize-window -x "${size%x*}" -y "${size#*x}"
		terminal send-keys End PageDown Up Home
	done
	appears $'other: ok, writeback\n Cache: 0 B of 4\n Reads:'
	terminal send-keys End
	appears ' 1 temp'
	terminal resize-window -x 80 -y 24
	appears 'other: ok' 'HIT RATIO'

	terminal resize-window -x 80 -y 6
	appears 'up, down: more'
	terminal send-keys End l
	appears $'l: levels\nother: ok'
	[[ $output != *LEVEL* ]]
	terminal send-keys q
	appears $'before\nexit 0\nrestored'
}

@test "top: a failed listing shows in the view, and Ctrl-C puts the terminal back" {
	volume 1 'caf\303\251'
	later fail
	on_terminal LC_ALL=C
	appears $'semcache: cannot list the volumes\ncaf\\xc3\\xa9: ok'
	terminal send-keys C-c
	appears before 'exit 130' restored
	[[ $(terminal display-message -p '#{alternate_on} #{cursor_flag}') == '0 1' ]]
}

@test "top: the reason for a sudden end is seen after the view has gone" {
	volume 1 data
	later die
	on_terminal
	appears $'before\nsemcache: cannot reach device-mapper\nexit 1\nrestored'
}

@test "top: a terminal that cannot place its cursor gets plain reports" {
	volume 1 data
	on_terminal TERM=dumb
	appears $'written back\n\nsemcache top'
}
