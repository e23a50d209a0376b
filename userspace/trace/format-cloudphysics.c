// SPDX-License-Identifier: GPL-2.0
/* CloudPhysics: version, seconds, a SCSI operation code in hexadecimal, bytes, first sector. */
#include "format.h"

enum { VERSION, TIME, OPERATION, SIZE, SECTOR };

/* READ and WRITE in their forms of 6, 10, 12 and 16 bytes. */
#define READS "28 8 08 a8 88 0x28 0x08 0xa8 0x88 read r"
#define WRITES "2a a 0a aa 8a 0x2a 0x0a 0xaa 0x8a write w"

static bool recognises(const struct row *row)
{
	return row->count == SECTOR + 1 && g_ascii_isdigit(*row_field(row, TIME));
}

static bool parse(struct reader *reader, struct trace_request *request)
{
	const struct row *row = &reader->row;
	unsigned int operation = reader->columns[OPERATION];

	column_number(reader, VERSION, "the version");
	request->seconds = row_seconds(row, reader->columns[TIME]);
	if (row_is(row, operation, WRITES))
		request->operation = OP_WRITE;
	else if (!row_is(row, operation, READS))
		row_refuse(row, operation, "the op", "a SCSI read or write, such as 28 or 2a");
	cover_bytes(request, 0, column_number(reader, SIZE, "the size"));
	request->sector = column_number(reader, SECTOR, "the lbn");
	return true;
}

const struct trace_format cloudphysics_format = {
	.name = "cloudphysics",
	.columns = { "version", "time", "op", "size", "lbn" },
	.recognises = recognises,
	.parse = parse,
};
