// SPDX-License-Identifier: GPL-2.0
/*
 * The default output of blkparse. A request passes through several events; the
 * one that counts is Q, where it enters the block layer, as it would enter the cache.
 */
#include "format.h"

enum { MAJOR, MINOR, CPU, SEQUENCE, TIME, PROCESS, ACTION, FLAGS, SECTOR, PLUS, SECTORS };

#define OTHER_ACTIONS "a b c d f g i m p r s t u ut x"
#define KNOWN_FLAGS "RWDNFASMBE"

/* The first two words of the lines that blkparse prints around the events. */
static const char *const summaries[][2] = {
	{ "input", "file" },
	{ "reads", "queued: requeued: completed:" },
	{ "read", "dispatches: merges: depth:" },
	{ "pc", "reads read" },
	{ "io", "unplugs:" },
	{ "throughput", "(r/w):" },
	{ "allocation dispatch completion", "wait:" },
};

static bool is_summary(const struct row *row)
{
	for (size_t i = 0; i < ARRAY_SIZE(summaries); i++) {
		if (row_is(row, 0, summaries[i][0]) && row_is(row, 1, summaries[i][1]))
			return true;
	}
	if (row_is(row, 0, "total events") || !g_ascii_strncasecmp(row->fields[0], "cpu", 3))
		return *row_field(row, 1) == '(';
	return row_is(row, 0, "skips:");
}

static bool recognises(const struct row *row)
{
	if (row_is(row, 0, "input") && row_is(row, row->count - 1, "added"))
		return true;
	return row->count > FLAGS && row_is_number(row, MINOR) && row_is_number(row, TIME) &&
	       row_is(row, ACTION, "q " OTHER_ACTIONS);
}

/* Returns false for a request that moves no data. */
static bool parse_flags(const struct row *row, struct trace_request *request)
{
	const char *flags = row_field(row, FLAGS);

	if (!*flags || flags[strspn(flags, KNOWN_FLAGS "rwdnfasmbe")])
		row_refuse(row, FLAGS, "the RWBS field", "made of the letters " KNOWN_FLAGS);
	request->is_metadata = strpbrk(flags, "Mm");
	if (strpbrk(flags, "Dd"))
		request->operation = OP_DISCARD;
	else if (strpbrk(flags, "Ww"))
		request->operation = OP_WRITE;
	return strpbrk(flags, "RWDrwd");
}

/* A flush has only the program's name; a SCSI command has a count of bytes before it. */
static bool has_no_range(const struct row *row)
{
	if (*row_field(row, SECTOR) == '[')
		return true;
	return row_is_number(row, SECTOR) && strspn(row_field(row, PLUS), "[(");
}

static bool parse(struct reader *reader, struct trace_request *request)
{
	const struct row *row = &reader->row;
	char device[48];
	u64 major;

	if (!row_is_number(row, MAJOR) && is_summary(row))
		return false;
	major = row_number(row, MAJOR, "the device's major number");
	if (row_is(row, ACTION, OTHER_ACTIONS))
		return false;
	if (!row_is(row, ACTION, "q"))
		row_refuse(row, ACTION, "the action", "one of blkparse's, such as Q, D or C");
	if (!parse_flags(row, request) || has_no_range(row))
		return false;

	request->seconds = row_seconds(row, TIME);
	request->sector = row_number(row, SECTOR, "the sector");
	if (!row_is(row, PLUS, "+"))
		row_refuse(row, PLUS, "the word after the sector", "+");
	request->sectors = row_number(row, SECTORS, "the count of sectors");
	if (!request->sectors)
		return false;
	snprintf(device, sizeof(device), "%llu,%llu", major,
		 (u64)row_number(row, MINOR, "the device's minor number"));
	devices_select(&reader->devices, device);
	return true;
}

const struct trace_format blkparse_format = {
	.name = "blkparse",
	.in_words = true,
	.recognises = recognises,
	.parse = parse,
};
