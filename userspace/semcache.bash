# SPDX-License-Identifier: GPL-2.0
# Bash completion for semcache. Commands, flags and their values come from the tool's --help.
# Nothing that is typed or listed is ever expanded, since a volume's name may hold anything.
# shellcheck shell=bash

# Splits the line before the cursor into "words", without their quoting. "quote" is the quote
# that is still open, and "kept" how much of the last word readline will not replace.
_semcache_split() {
	local line=${COMP_LINE:0:COMP_POINT} word='' begun='' char i opened=0

	for ((i = 0; i < ${#line}; i++)); do
		char=${line:i:1}
		if [[ $char == "$quote" ]]; then
			quote=''
		elif [[ $char == \\ && (! $quote || $quote${line:i+1:1} == \"[\"\\\$\`]) ]]; then
			i=$((i + 1))
			word+=${line:i:1}
		elif [[ $quote ]]; then
			word+=$char
		elif [[ $char == [\"\'] ]]; then
			quote=$char opened=${#word}
		elif [[ $char == [[:space:]] ]]; then
			[[ ! $begun ]] || words+=("$word")
			word='' begun='' kept=0
			continue
		else
			word+=$char
			[[ $char != [=:] || $COMP_WORDBREAKS != *"$char"* ]] || kept=${#word}
		fi
		begun=1
	done
	words+=("$word")
	[[ ! $quote ]] || kept=$opened
}

# Offers those of its arguments that begin with "typed", which follows "lead" in the last word.
_semcache_offer() {
	local word

	for word; do
		[[ $word && $word == "$typed"* ]] || continue
		word=$lead$word
		word=${word:kept}
		case $quote in
		\') word=${word//\'/\'\\\'\'} ;;
		\")
			word=${word//\\/\\\\} word=${word//\"/\\\"} word=${word//\$/\\\$}
			word=${word//\`/\\\`} word=${word//!/\"\\!\"}
			;;
		*) [[ ! $word ]] || printf -v word %q "$word" ;;
		esac
		COMPREPLY+=("$word")
	done
}

_semcache_offer_lines() {
	local lines

	mapfile -t lines
	_semcache_offer "${lines[@]}"
}

_semcache_files() {
	compopt -o default 2>/dev/null || true
}

# Block devices; any other path, such as an image's, is left to readline.
_semcache_devices() {
	local path

	while IFS= read -r path; do
		if [[ -b $path ]]; then
			_semcache_offer "$path"
		elif [[ $path == /dev/* && -d $path ]]; then
			_semcache_offer "$path/"
		fi
	done < <(compgen -f -- "${typed:-/dev/}")
	[[ ${#COMPREPLY[@]} != 1 || ${COMPREPLY[0]} != */ ]] || compopt -o nospace 2>/dev/null
	_semcache_files
}

# Prints a line for each flag in a help text: the flag, then the name of its value and the
# choices, if it has any. Those are a lower-case value, or begin its meaning as "a, b or c".
_semcache_read_flags() {
	awk '
	/^Examples?:/ { exit }
	/^The tiers are / {
		gsub(/^The tiers are |\(.*\)|\..*|,| and/, "")
		split($0, tiers, " ")
	}
	/^ +--[a-zA-Z]/ {
		count = split($0, cells, /  +/)
		choices = cells[count]
		sub(/[:;].*/, "", choices)
		sub(/,? the default/, "", choices)
		if (choices !~ /^[-a-z]+(, [-a-z]+)*(,? or|, [-a-z]+,) [-a-z]+$/)
			choices = ""
		gsub(/,| or/, "", choices)
		for (i = 2; i <= count && cells[i] ~ /^--/; i++) {
			split(cells[i], word, /,? /)
			if (word[1] ~ /^--TIER-/)
				for (tier in tiers)
					print "--" tiers[tier] substr(word[1], 7), word[2]
			else if (word[2] ~ /^[a-z]/)
				print word[1], "WORD", word[2]
			else if (word[1] !~ /[A-Z]/)
				print word[1], word[2], (word[2] == "" ? "" : choices)
		}
	}'
}

# Fills "value_of" and "choices_of" for the command whose "help" is given.
_semcache_learn_flags() {
	local flag value choices table=''

	if [[ $command != create && $help == *@(--OPTION|option of the table)* ]]; then
		table=$("$program" create --help | sed -n '/^Options of the table/,/^$/p')
	fi
	while read -r flag value choices; do
		value_of[$flag]=$value
		choices_of[$flag]+=${choices:+ $choices}
	done < <(_semcache_read_flags <<<"$table"$'\n'"$help")
	value_of[--help]=''
}

# _semcache_value NAME [CHOICES]: NAME is what the help calls the value, such as FILE.
_semcache_value() {
	local choices

	read -ra choices <<<"${2-}"
	if ((${#choices[@]})); then
		_semcache_offer "${choices[@]}"
		return
	fi
	case $1 in
	TAG)
		_semcache_offer_lines < <("$program" run --help |
			sed -n 's/^  --tag \([a-z-]\+\) .*/\1/p')
		;;
	POLICY) _semcache_offer default lru ;;
	*DEVICE* | FAST | SLOW) _semcache_devices ;;
	*FILE* | *PATH* | *FOLDER* | *IMAGE* | TRACE | JOBS | ARGUMENT) _semcache_files ;;
	COMMAND) _semcache_offer_lines < <(compgen -c -- "$typed") && _semcache_files ;;
	esac
}

_semcache_flag_value() {
	local name=${value_of[$1]-}

	[[ $1 != --policy ]] || name=POLICY
	_semcache_value "$name" "${choices_of[$1]-}"
}

# _semcache_operand INDEX: each form in the usage may call for something else at that place.
_semcache_operand() {
	local usage=${help%%$'\n\n'*} word previous=Usage: index=0 kinds=()

	read -rd '' -a kinds <<<"${usage//[][\{\}()]/}" || true
	for word in "${kinds[@]}"; do
		[[ $word != semcache ]] || index=0
		if [[ $word == [A-Z][A-Z]* && $previous != --[A-Z]* &&
			! ${value_of[$previous]-} ]]; then
			if ((index == $1)) || [[ $word == *... && index -lt $1 ]]; then
				_semcache_operand_of_kind "${word%...}"
			fi
			index=$((index + 1))
		fi
		[[ $word != '|' || $previous == -* || index -eq 0 ]] || index=$((index - 1))
		previous=$word
	done
}

_semcache_operand_of_kind() {
	case $command:$1 in
	create:NAME) ;;
	attach:NAME | attach:VOLUME)
		[[ $typed == /* ]] || _semcache_offer_lines < <(command ls /dev/mapper 2>/dev/null |
			grep -vx control)
		[[ $typed != /* ]] || _semcache_devices
		;;
	*:NAME* | *:VOLUME*)
		_semcache_offer_lines < <("$program" list --names 2>/dev/null)
		_semcache_value "$1"
		;;
	*) _semcache_value "$1" ;;
	esac
}

_semcache_argument() {
	local -A value_of=() choices_of=()
	local help word flag='' operands=0 flags_ended=''

	help=$("$program" "$command" --help 2>/dev/null) || return 0
	_semcache_learn_flags
	for word in "${words[@]:2:${#words[@]}-3}"; do
		if [[ $flag ]]; then
			flag=''
		elif [[ $flags_ended || $word != --* ]]; then
			operands=$((operands + 1))
			[[ $command != run ]] || flags_ended=1
		elif [[ $word == -- ]]; then
			flags_ended=1
		elif [[ ${value_of[$word]-} ]]; then
			flag=$word
		fi
	done

	if [[ $flag ]]; then
		_semcache_flag_value "$flag"
	elif [[ ! $flags_ended && $typed == --*=* ]]; then
		lead=${typed%%=*}= typed=${typed#*=}
		_semcache_flag_value "${lead%=}"
	elif [[ ! $flags_ended && $typed == -* ]]; then
		_semcache_offer "${!value_of[@]}"
	else
		_semcache_operand "$operands"
	fi
}

_semcache() {
	local words=() quote='' kept=0 lead='' typed program command

	COMPREPLY=()
	_semcache_split
	typed=${words[-1]} program=${words[0]/#\~\//$HOME/} command=${words[1]-}
	if ((${#words[@]} > 2)); then
		_semcache_argument
	elif [[ $typed == -* ]]; then
		_semcache_offer --help
	else
		_semcache_offer_lines < <("$program" --help 2>/dev/null |
			sed -n '/^Exit codes/q; s/^  \([a-z][a-z-]*\) .*/\1/p')
	fi
	return 0
}

complete -F _semcache semcache
