/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Looks up an outer row's key in a join's inner index, beside the real scan. It only reads index
 * pages, as any search does, and so takes no lock that outlasts the call.
 */
#ifndef PG_SEMCACHE_PROBE_H
#define PG_SEMCACHE_PROBE_H

#include "postgres.h"

#include "nodes/execnodes.h"

/* NULL unless the inner side searches a B-tree for keys that equal columns of the outer row. */
struct probe *probe_create(NestLoopState *join);

void probe_prefetch_leaf(struct probe *probe, TupleTableSlot *row);

/* Reads the leaf, and returns for how many table pages it has asked. */
int probe_prefetch_table(struct probe *probe, TupleTableSlot *row, int limit);

#endif
