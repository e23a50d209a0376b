#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# semcache stage: how it reads a list, and what it refuses before it needs a volume. None of the
# files exists, so the refusals show each name as it was understood.
# shellcheck disable=SC2154 # run sets stderr

load helpers

FAILED=1 USAGE=2

setup() {
	cd "$BATS_TEST_TMPDIR" || return
}

# understands LINE:NAME...: the file "list" has just these.
understands() {
	run -1 --separate-stderr semcache stage --dry-run list
	[[ $(sed -E 's/^semcache: list, line ([0-9]+): (.*): No such file.*/\1:\2/' <<<"$stderr") == \
		"$(rows "$@")" ]] || { echo "expected $*, not: $stderr" && false; }
}

@test "stage: names may have spaces, quotes and any byte, and nothing in them is expanded" {
	cat >list <<-'END'
		# A comment.
		"two words" it\'s	'$(touch ran)' *

		'new\x0aline' 'back\x5cx41' -f # Another.
		icon@2x.png 'at\x401+2' part@1G+16M no#comment -- own command
	END
	printf 'caf\xe9\n' >>list
	# shellcheck disable=SC2016
	understands '2:two words' "2:it's" '2:$(touch ran)' '2:*' '4:new\x0aline' '4:back\x41' 4:./-f \
		5:icon@2x.png 5:at@1+2 5:part '5:no#comment' '6:caf\xe9'
	[[ ! -e ran ]]
}

@test "stage: a comment begins where a shell's would, and only there" {
	rows $'a\t# after a tab' 'b\ #c' "d #" "'e '#f \"g\\\"\\h\" # it's" >list
	understands 1:a '2:b #c' 3:d '4:e #f' '4:g"\h'
	rows $'a --\t# true' >list
	refused $FAILED "line 1: there is no command after" stage --dry-run list
}

@test "stage: stops reading a list that is too long" {
	local line

	line=$(printf 'a %.0s' {1..2000})
	refused $FAILED "line 5001: the list has more than 10000000 words" stage - -- true \
		< <(yes "$line" | head -n 6000)
}

@test "stage: a list reads the same however it was saved" {
	local saved

	for saved in '\xef\xbb\xbfa b\r\n\r\nc\r\n' 'a b\n\nc' ' a\tb \r \rc #\r'; do
		printf %b "$saved" >list
		understands 1:a 1:b 3:c
	done
	printf 'a b\r\n\r\nc\r\n' | iconv -t UTF-16 >list
	understands 1:a 1:b 3:c
	refused $FAILED "standard input, line 3: c: No such" stage --dry-run - <list
}

@test "stage: every bad line is named, and no command runs" {
	rows "'open" fine 'a@1G+' '-- true' 'a --' "''" "'nul\\x00'" >list
	refused $FAILED "list, line 1: a quote is not closed" stage list -- touch ran
	[[ $stderr == *"line 3: range '1G+' is not START+COUNT"*"line 4: there is no file"* ]]
	[[ $stderr == *"line 5: there is no command"*"line 6: '' cannot"*"line 7: 'nul"* ]]
	[[ $stderr != *'line 2'* && ! -e ran ]]

	printf 'a\0b\0' >list && echo 'more text' | cat - list >binary
	refused $FAILED "line 2: this is binary data" stage binary -- true
	printf '%05000d\n' 0 >list
	refused $FAILED "line 1: the line is longer than 4096 bytes" stage list -- true
}

@test "stage: refuses a list with no job, no command, or files on no volume" {
	touch file
	rows '# nothing' >list
	refused $FAILED "list has no jobs" stage list -- true
	refused $FAILED "cannot read absent" stage absent -- true
	rows 'file -- true' file >list
	refused $FAILED "line 2: no command" stage list
	refused $FAILED "line 2: there is no program 'frobnicate'" stage list -- frobnicate
	refused $FAILED "line 1: file cannot be staged" stage list -- touch ran
	[[ ! -e ran ]]
}

@test "stage: refuses a wrong command line" {
	refused $USAGE "the list of jobs is missing" stage
	refused $USAGE "parallel '0' is not a number from 1" stage --parallel 0 list
	refused $USAGE "room 'all' is not a size" stage --room all list
	refused $USAGE "library 'lto' is not" stage --library lto list
	refused $USAGE "library-speed '0' is not" stage --library-speed 0 list
	refused $USAGE "library-seek '-1' is not" stage --library-seek=-1 list
	refused $USAGE "unexpected word 'other'" stage --dry-run list other -- true
	refused $USAGE "a command goes after '--'" stage list true
	refused $USAGE "--json needs --dry-run" stage --json list
	refused $USAGE "--release takes no jobs" stage --release data list
}
