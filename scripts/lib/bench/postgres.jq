# SPDX-License-Identifier: GPL-2.0-only
# The report of scripts/bench-postgres. Of two records for one cell, the later counts.

def records:
	split("\n")[] | select(. != "") / "\t" |
	{part: .[0], row: .[1], column: .[2], unit: .[3], value: (.[4] | tonumber? // .)};

def collect:
	reduce records as $cell ({}; .[$cell | [.part, .row, .column] | tojson] = $cell) |
	{seed: $ARGS.named.seed, results: [.[]]};

def in_order(key): reduce (.[] | key) as $key ([]; . + ([$key] - .));

def rounded($places): pow(10; $places) as $scale | . * $scale | round / $scale;

def padded($width): " " * ([$width - length, 1] | max) + .;

# In brackets: how many times as long as in the row's first column.
def cell($first):
	if type != "number" then "failed"
	elif ($first | type) != "number" then "\(rounded(3))"
	else "\(rounded(3)) (\(. / $first | rounded(3))x)" end;

def table:
	in_order(.column) as $columns |
	("\(.[0].part), s" | padded(22)) + ($columns | map(padded(19)) | add),
	(in_order(.row)[] as $row | map(select(.row == $row)) | INDEX(.column) as $cells |
		($row | padded(22)) + ($columns |
			map($cells[.].value | cell($cells[$columns[0]].value) | padded(19)) | add));

def tables: .results | in_order(.part)[] as $part | map(select(.part == $part)) | table, "";
