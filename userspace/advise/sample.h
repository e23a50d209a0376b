/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A trace that can be replayed many times after one pass over it.
 *
 * Of a trace that touches too many blocks, only the requests for one in "scale"
 * regions of the volume are kept, and replayed on a cache that is as much smaller
 * (Waldspurger et al., "Efficient MRC Construction with SHARDS", FAST 2015).
 */
#ifndef SEMCACHE_ADVISE_SAMPLE_H
#define SEMCACHE_ADVISE_SAMPLE_H

#include <glib.h>

#include "userspace/sim/outcome.h"
#include "userspace/trace/trace.h"

struct sample {
	struct trace_summary trace;
	u64 references; /* to blocks, in the whole trace */
	u32 block_shift;
	u32 scale_shift;
	GHashTable *uses; /* of each sampled block */
	GHashTable *read_sizes; /* of the whole trace, as sizes_add() counts them */
	FILE *spool;
	u64 spooled;
};

/* Reads @trace to its end and closes it. The sample has at most @max_blocks different blocks. */
void sample_take(struct sample *sample, struct trace *trace, const struct sc_options *options,
		 u64 max_blocks);
void sample_destroy(struct sample *sample);

/* Counts are of the sample; sample_scale() tells what they stand for. */
struct outcome sample_replay(const struct sample *sample, const struct sc_options *options,
			     u64 cache_bytes);

static inline double sample_scale(const struct sample *sample)
{
	return (double)BIT_ULL(sample->scale_shift);
}

/*
 * The share of all references that @count in the sample stands for. A few hot
 * blocks sway a sample's hits but hardly its misses, so misses are what to count.
 */
static inline double sample_share(const struct sample *sample, u64 count)
{
	return MIN(1.0, (double)count * sample_scale(sample) / (double)sample->references);
}

static inline u64 sample_footprint_blocks(const struct sample *sample)
{
	return (u64)g_hash_table_size(sample->uses) << sample->scale_shift;
}

#endif
