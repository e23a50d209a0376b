/* SPDX-License-Identifier: GPL-2.0 */
/* Stage 1: an index scan prefetches the table pages that its current leaf points to. */
#ifndef PG_SEMCACHE_LEAF_H
#define PG_SEMCACHE_LEAF_H

#include "prefetch.h"

/* Takes an index scan or an index-only scan. */
void leaf_prepare(struct query *query, PlanState *node, enum demand demand);

#endif
