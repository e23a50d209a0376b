# SPDX-License-Identifier: GPL-2.0
# Plain text as roff.

function replace(text, old, new,    done, at) {
	while ((at = index(text, old))) {
		done = done substr(text, 1, at - 1) new
		text = substr(text, at + length(old))
	}
	return done text
}

# Left alone, roff would print typographic dashes and quotes, which a shell does not take.
function literal(text) {
	text = replace(text, "\\", "\\e")
	text = replace(text, "-", "\\-")
	text = replace(text, "'", "\\(aq")
	text = replace(text, "`", "\\(ga")
	text = replace(text, "\"", "\\(dq")
	text = replace(text, "~", "\\(ti")
	text = replace(text, "^", "\\(ha")
	return text ~ /^\./ ? "\\&" text : text
}

# Flags are bold. With @is_syntax, words in capitals stand for values and are italic.
function styled(text, is_syntax,    done, word, font) {
	while (match(text, /[-A-Za-z0-9_]+/)) {
		done = done literal(substr(text, 1, RSTART - 1))
		word = substr(text, RSTART, RLENGTH)
		text = substr(text, RSTART + RLENGTH)
		font = word ~ /^--./ ? "B" : is_syntax && word ~ /^[A-Z][A-Z0-9_]*$/ ? "I" : ""
		done = done (font ? "\\f" font literal(word) "\\fR" : literal(word))
	}
	return done literal(text)
}

function item(term, text) {
	return ".TP\n" term "\n" (text == "" ? "" : styled(text) "\n")
}

function reference(page, section) {
	return "\\%\\fB" literal(page) "\\fR(" section ")"
}

function print_section(title, body) {
	sub(/^\.PP\n/, "", body)
	if (body != "")
		printf ".SH %s\n%s", title, body
}
