/* SPDX-License-Identifier: GPL-2.0 */
/* What caches of many sizes do with a trace. */
#ifndef SEMCACHE_ADVISE_CURVE_H
#define SEMCACHE_ADVISE_CURVE_H

#include "popularity.h"
#include "sample.h"

/* Two sizes for each doubling, up to the first power of two that holds all the trace touches. */
#define CURVE_DOUBLINGS 8
#define CURVE_POINTS (2 * CURVE_DOUBLINGS + 1)

struct point {
	u64 blocks;
	double hit_ratio;
	double slow_share; /* the blocks that the slow device is asked for, per reference */
	double top_share; /* of the references that go to as many of the most used blocks */
};

struct curve {
	struct point points[CURVE_POINTS];
	size_t count;
	u32 block_size;
	struct popularity fit;
	double fit_error; /* the largest */
};

void curve_measure(struct curve *curve, const struct sample *sample,
		   const struct sc_options *options);

/* The least cache that leaves the slow device @slow_share; INFINITY if none does. */
double curve_blocks_for(const struct curve *curve, double slow_share);

/* The least size that has nine tenths of the hits of the best. */
u64 curve_knee(const struct curve *curve);

#endif
