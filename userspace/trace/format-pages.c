// SPDX-License-Identifier: GPL-2.0
/* A block number on each line. */
#include "format.h"

#define MAX_SAFE_DIGITS 19

static bool recognises(const struct row *row)
{
	return row->count == 1;
}

static void refer_to(const struct reader *reader, u64 block, struct trace_request *request)
{
	request->sector = to_sectors(block, reader->block_shift);
	request->sectors = BIT(reader->block_shift);
	request->is_pages = true;
}

static bool parse(struct reader *reader, struct trace_request *request)
{
	refer_to(reader, column_number(reader, 0, "the block"), request);
	return true;
}

static bool parse_quickly(struct reader *reader, const char *line, struct trace_request *request)
{
	const char *at = line;
	u64 block = 0;

	while (*at >= '0' && *at <= '9')
		block = block * 10 + (*at++ - '0');
	if (*at || at == line || at - line > MAX_SAFE_DIGITS || reader->row.width != 1)
		return false;
	refer_to(reader, block, request);
	return true;
}

const struct trace_format pages_format = {
	.name = "pages",
	.columns = { "block page" },
	.recognises = recognises,
	.parse = parse,
	.parse_quickly = parse_quickly,
};
