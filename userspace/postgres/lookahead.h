/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Stage 2: a nested loop takes outer rows early, and keeps them in a queue. As a row enters, the
 * inner index's leaf for its key is prefetched. Half way to the head, that leaf is read and the
 * table pages are prefetched. The join gets the same rows in the same order.
 */
#ifndef PG_SEMCACHE_LOOKAHEAD_H
#define PG_SEMCACHE_LOOKAHEAD_H

#include "prefetch.h"

void lookahead_prepare(struct query *query, NestLoopState *join, enum demand demand);

#endif
