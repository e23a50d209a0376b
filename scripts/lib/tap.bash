# SPDX-License-Identifier: GPL-2.0-only
# Turns the TAP output of cmocka and bats into progress lines and one total. The counts are kept
# in files, so that runs in the background add to them too.
# shellcheck shell=bash

tap_start() {
	TAP_TALLY=$(mktemp -d -t semcache-tests.XXXXXX)
	trap 'rm -rf "$TAP_TALLY"' EXIT
	touch "$TAP_TALLY"/{passed,failed,skipped,failures}
}

# tap_count passed|failed|skipped
tap_count() {
	echo >>"$TAP_TALLY/$1"
}

# tap_fail LABEL TEXT
tap_fail() {
	printf 'FAIL  %s: %s\n' "$1" "$2" | tee -a "$TAP_TALLY/failures"
	tap_count failed
}

# tap_run LABEL LEAST COMMAND...: a test that was planned and did not run has failed, and so has
# a command that runs fewer than LEAST tests or fails with no test to blame.
tap_run() {
	local label=$1 least=$2 planned=0 ran=0 failed=0 status=0 line name stream last=$SECONDS
	shift 2

	exec {stream}< <("$@" </dev/null 2>&1)
	local command=$!
	while IFS= read -ru "$stream" line || [[ $line ]]; do
		if [[ $line =~ ^1\.\.([0-9]+)$ ]]; then
			planned=$((planned + BASH_REMATCH[1]))
		elif [[ $line =~ ^(ok|not\ ok)\ [0-9]+\ (-\ )?(.*) ]]; then
			ran=$((ran + 1))
			name="[$ran/$planned] ${BASH_REMATCH[3]}"
			((SECONDS - last < 5)) || name+=" ($((SECONDS - last)) s)"
			last=$SECONDS
			case $line in
			ok*'# skip'* | *'# SKIP '*)
				echo "skip  $label: $name"
				tap_count skipped
				;;
			ok*)
				echo "ok    $label: $name"
				tap_count passed
				;;
			*)
				tap_fail "$label" "$name"
				failed=$((failed + 1))
				;;
			esac
		elif [[ $line != '# ok - '* ]]; then
			echo "      $label: ${line#'# '}"
		fi
	done
	exec {stream}<&-
	wait "$command" || status=$?

	((planned >= least)) || planned=$least
	if ((ran < planned)); then
		tap_fail "$label" "only $ran of $planned tests ran (exit status $status)"
		for ((ran++; ran < planned; ran++)); do
			tap_count failed
		done
	elif ((status >= 124 || (status != 0 && failed == 0))); then
		tap_fail "$label" "exit status $status after the last test"
	fi
}

# Fails unless some test passed and none failed.
tap_summary() {
	local passed failed skipped

	passed=$(wc -l <"$TAP_TALLY/passed")
	failed=$(wc -l <"$TAP_TALLY/failed")
	skipped=$(wc -l <"$TAP_TALLY/skipped")
	cat "$TAP_TALLY/failures"
	((skipped == 0)) || echo "Skipped: $skipped"
	echo "$passed passed, $failed failed"
	((passed > 0 && failed == 0))
}
