// SPDX-License-Identifier: GPL-2.0
/* MSR Cambridge: Windows time, host, disk, Read or Write, offset and size in bytes, response time. */
#include "format.h"

enum { TIME, HOST, DISK, TYPE, OFFSET, SIZE, RESPONSE_TIME };

#define TICKS_A_SECOND 1e7

static bool recognises(const struct row *row)
{
	return row->count == RESPONSE_TIME + 1;
}

static bool parse(struct reader *reader, struct trace_request *request)
{
	const struct row *row = &reader->row;
	unsigned int type = reader->columns[TYPE];
	char device[MAX_LINE_BYTES];

	request->seconds = (double)column_number(reader, TIME, "the timestamp") / TICKS_A_SECOND;
	if (!*row_field(row, reader->columns[HOST]))
		row_refuse(row, reader->columns[HOST], "the host", "a name");
	snprintf(device, sizeof(device), "%s %llu", row_field(row, reader->columns[HOST]),
		 column_number(reader, DISK, "the disk number"));
	/* Windows knows no letter case in a host's name. */
	devices_select(&reader->devices, lower_case(device));

	if (row_is(row, type, "write w"))
		request->operation = OP_WRITE;
	else if (!row_is(row, type, "read r"))
		row_refuse(row, type, "the type", "Read or Write");
	cover_bytes(request, column_number(reader, OFFSET, "the offset"),
		    column_number(reader, SIZE, "the size"));
	column_number(reader, RESPONSE_TIME, "the response time");
	return true;
}

const struct trace_format msr_format = {
	.name = "msr",
	.columns = { "timestamp time", "hostname host", "disknumber disk", "type", "offset", "size",
		     "responsetime" },
	.recognises = recognises,
	.parse = parse,
};
