# SPDX-License-Identifier: GPL-2.0-only
# A writer in the background. Round n writes version n to a range, flushes it and verifies it.
# shellcheck shell=bash

# churn ROUNDS_FILE START LENGTH [SETTING]...: appends a byte to the file for each round.
churn() {
	local version=1

	until [[ -e $1.stop ]]; do
		tagio "$VOL" "${@:4}" version=$version write "$2" "$3" flush verify "$2" "$3" ||
			return
		printf . >>"$1"
		version=$((version + 1))
	done
}

# churn_start START LENGTH [SETTING]...: returns after the first round.
churn_start() {
	CHURN_RANGE=("$1" "$2") CHURN_ROUNDS=$BATS_TEST_TMPDIR/churn-${#JOBS[@]}
	: >"$CHURN_ROUNDS"
	in_background churn "$CHURN_ROUNDS" "$@"
	CHURN_JOB=$JOB
	churn_goes_on 1
}

# Sets CHURNED to the last version that was flushed and verified.
count_rounds() {
	read -r CHURNED <"$CHURN_ROUNDS" || true
	CHURNED=${#CHURNED}
}

churn_reached_or_ended() {
	count_rounds
	((CHURNED >= $1)) || has_ended "$CHURN_JOB"
}

# churn_goes_on [ROUNDS]: two rounds include one that begins after the call.
churn_goes_on() {
	count_rounds
	wait_until churn_reached_or_ended $((CHURNED + ${1:-2})) || return
	is_running "$CHURN_JOB" || fail "the writer failed after $CHURNED rounds"
}

churn_stop() {
	: >"$CHURN_ROUNDS.stop"
	finish "$CHURN_JOB" && count_rounds
}

churn_fails() {
	wait_until has_ended "$CHURN_JOB" && exits_with "$IO_ERROR" wait "$CHURN_JOB" &&
		count_rounds
}

# expect_churned DEVICE: it has the last round, or parts of one that failed after that.
expect_churned() {
	tagio "$1" tag=bypass size=64K version=$((CHURNED + 1)) oldest="$CHURNED" \
		verify "${CHURN_RANGE[@]}"
}
