// SPDX-License-Identifier: GPL-2.0
/* What fio's write_iolog writes: "file action [offset length]", in version 3 after a time. */
#include "format.h"

enum { FILE_NAME, ACTION, OFFSET, LENGTH };
enum { SIGNATURE_VERSION = 2, SIGNATURE_IOLOG };

#define MICROSECONDS 1e6

static bool recognises(const struct row *row)
{
	return row_is(row, 0, "fio") && row_is(row, 1, "version") &&
	       row_is(row, SIGNATURE_IOLOG, "iolog");
}

/* fio appends to a log, so this line may come again. */
static void parse_signature(struct reader *reader)
{
	if (!row_is(&reader->row, SIGNATURE_VERSION, "2 3"))
		row_refuse(&reader->row, SIGNATURE_VERSION, "the version", "2 or 3");
	reader->fio_version = row_number(&reader->row, SIGNATURE_VERSION, "the version");
}

static bool parse(struct reader *reader, struct trace_request *request)
{
	const struct row *row = &reader->row;
	unsigned int first = reader->fio_version == 3;
	u64 offset, length;

	if (recognises(row)) {
		parse_signature(reader);
		return false;
	}
	if (!reader->fio_version)
		lines_fail(row->lines, "an iolog begins with 'fio version 2 iolog', or version 3");
	if (row->count > first + LENGTH + 1)
		lines_fail(row->lines, "'%.40s' follows the length",
			   row->fields[first + LENGTH + 1]);
	request->seconds =
		first ? (double)row_number(row, 0, "the time") / MICROSECONDS : reader->fio_waited;

	if (row_is(row, first + ACTION, "add open close sync datasync sync_file_range"))
		return false;
	if (row_is(row, first + ACTION, "wait")) {
		reader->fio_waited +=
			(double)row_number(row, first + OFFSET, "the wait") / MICROSECONDS;
		return false;
	}
	if (row_is(row, first + ACTION, "write"))
		request->operation = OP_WRITE;
	else if (row_is(row, first + ACTION, "trim"))
		request->operation = OP_DISCARD;
	else if (!row_is(row, first + ACTION, "read"))
		row_refuse(row, first + ACTION, "the action",
			   "read, write, trim, sync, datasync, wait, add, open or close");
	offset = row_number(row, first + OFFSET, "the offset");
	length = row_number(row, first + LENGTH, "the length");
	cover_bytes(request, offset, length);
	devices_select(&reader->devices, row->fields[first + FILE_NAME]);
	return true;
}

const struct trace_format fio_format = {
	.name = "fio",
	.in_words = true,
	.recognises = recognises,
	.parse = parse,
};
