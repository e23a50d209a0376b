/* SPDX-License-Identifier: GPL-2.0 */
/* One request of a trace, whatever its format. */
#ifndef SEMCACHE_TRACE_REQUEST_H
#define SEMCACHE_TRACE_REQUEST_H

#include "core/tag.h"

enum operation { OP_READ, OP_WRITE, OP_DISCARD };

struct trace_request {
	sector_t sector;
	u64 sectors;
	double seconds; /* since the first request; never falls */
	u16 ioprio; /* with the tag */
	u8 operation;
	bool is_metadata;
	/* Whole blocks, each an untagged random read: no stream, no read-around. */
	bool is_pages;
};

static inline u64 first_block(const struct trace_request *request, u32 block_shift)
{
	return request->sector >> block_shift;
}

static inline u64 end_block(const struct trace_request *request, u32 block_shift)
{
	return ((request->sector + request->sectors - 1) >> block_shift) + 1;
}

static inline struct sc_hint hint_of(const struct trace_request *request, union sc_tag_rules rules)
{
	return sc_classify(rules, request->ioprio,
			   (request->operation == OP_WRITE ? SC_IS_WRITE : 0) |
				   (request->is_metadata ? SC_IS_METADATA : 0));
}

static inline u32 block_shift_of(const struct sc_options *options)
{
	return ilog2(options->block_size ?: SC_MIN_BLOCK_SIZE) - SECTOR_SHIFT;
}

#endif
