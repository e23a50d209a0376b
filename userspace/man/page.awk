# SPDX-License-Identifier: GPL-2.0
# The man page of @command, or with none of the tool, from three inputs that @part names:
#   manual    tool.rst, for its table of exit codes
#   overview  semcache --help
#   help      the --help of this page's command
#
# A help text is a usage line, then paragraphs. An indented line is a term and, after two
# spaces, its meaning; deeper lines continue it. What follows "Example:" is kept as it is.

part == "manual" {
	if (/^Exit codes$/)
		in_codes = 1
	else if (in_codes && /^[0-9]+  /)
		take_exit_code()
	else if (in_codes && codes && /^ +[^ ]/)
		meaning[codes] = meaning[codes] " " trimmed($0)
	else if (codes && /^=/)
		in_codes = 0
	next
}

part == "overview" {
	if (/^Exit codes/)
		past_commands = 1
	else if (!past_commands && /^  [a-z][-a-z]* /)
		take_command()
	next
}

{ help = help $0 "\n" }

/^$/ {
	end_paragraph()
	past_usage = 1
	next
}

!past_usage {
	sub(/^(Usage:| *or:)? */, "")
	if (sub("^semcache " (command ? command " ?" : ""), ""))
		synopsis = synopsis (synopsis ? ".br\n" : "") ".B " literal(invocation()) "\n"
	if ($0 != "")
		synopsis = synopsis styled($0, 1) "\n"
	next
}

/^Examples?:$/ {
	end_paragraph()
	in_examples = 1
	next
}

in_examples && /^  / {
	code = code literal(substr($0, 3)) "\n"
	next
}

# The overview's lists have been read above.
!command && (/^  / || /:$/) { next }

/^   / && list != "" && !/^ +--[^ ]+( [^ ]+)?  / {
	list = list styled(trimmed($0)) "\n"
	next
}

/^  / {
	take_item()
	next
}

{
	if (list != "" || code != "")
		end_paragraph()
	prose = prose styled($0) "\n"
}

END {
	end_paragraph()
	if (!codes || synopsis == "" || examples == "") {
		print invocation() ": no usage, no example or no exit codes" >"/dev/stderr"
		exit 1
	}
	page = replace(invocation(), " ", "-")
	printf ".TH %s 8 %s dm\\-semcache \"System Administration\"\n", literal(toupper(page)), date
	print ".nh\n.ad l"
	print_section("NAME", literal(page) " \\- " literal(summary_of(command)) "\n")
	print_section("SYNOPSIS", synopsis)
	print_section("DESCRIPTION", description (command ? "" : conventions()))
	print_section("COMMANDS", command ? "" : command_list)
	print_section("OPTIONS", options help_option())
	print_section("\"EXIT STATUS\"", exit_codes() exit_notes)
	print_section("EXAMPLES", examples)
	print_section("\"SEE ALSO\"", related_pages())
}

function trimmed(text) {
	sub(/^ +/, "", text)
	return text
}

function invocation() {
	return command ? "semcache " command : "semcache"
}

function summary_of(name) {
	return name ? summary[name] : "cache a slow block device on a fast one"
}

function take_exit_code() {
	number[++codes] = $1
	meaning[codes] = trimmed(substr($0, length($1) + 1))
}

function take_command() {
	names[++commands] = $1
	summary[$1] = trimmed(substr($0, length($1) + 3))
	command_list = command_list item(reference("semcache-" $1, 8), summary[$1])
}

# Several flags may share a line.
function take_item(    cells, count, i, term, text) {
	count = split(trimmed($0), cells, /  +/)
	term = styled(cells[1], 1)
	for (i = 2; i <= count; i++) {
		if (text == "" && cells[i] ~ /^--[^ ]+( [^ ]+)?(,|$)/)
			term = term ", " styled(cells[i], 1)
		else
			text = text (text == "" ? "" : " ") cells[i]
	}
	list = list item(term, text)
	lists_flags = lists_flags || cells[1] ~ /^-/
}

function end_paragraph(    text) {
	text = (prose == "" ? "" : ".PP\n" prose) list (code == "" ? "" : ".PP\n.EX\n" code ".EE\n")
	if (lists_flags)
		options = options text
	else if (in_examples || prose ~ /^The example/)
		examples = examples text
	else if (prose ~ /^(The exit code|Exit code|Exits)/)
		exit_notes = exit_notes text
	else
		description = description text
	prose = list = code = ""
	lists_flags = 0
}

function conventions() {
	return ".PP\n" styled("A flag's value follows it after a space or '='. " \
		"Flags cannot be abbreviated. Sizes are bytes, or end in K, M, G, T, P or E, " \
		"which are powers of 1024 also when written as KiB or KB: 512MiB, 10g, 1.92T.") "\n"
}

function help_option() {
	return item("\\fB\\-h\\fR, \\fB\\-\\-help\\fR", "print the help and exit")
}

# A meaning that begins with commands and a colon is theirs alone.
function exit_codes(    i, text, all) {
	for (i = 1; i <= codes; i++) {
		text = meaning[i]
		if (command && match(text, /^``[-a-z`, ]+``: /)) {
			if (!index(substr(text, 1, RLENGTH), "``" command "``"))
				continue
			text = toupper(substr(text, RLENGTH + 1, 1)) substr(text, RLENGTH + 2)
		}
		all = all item(".B " number[i], replace(text, "``", ""))
	}
	return all
}

# The tool's page names every command; a command's page, those that its help mentions.
function related_pages(    i, pages) {
	if (command)
		pages = reference("semcache", 8) ",\n"
	for (i = 1; i <= commands; i++) {
		if (names[i] != command && (!command || help ~ "semcache " names[i] "[^-a-z]"))
			pages = pages reference("semcache-" names[i], 8) ",\n"
	}
	return pages reference("dmsetup", 8) "\n"
}
