/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a plan reads, and how deep. The leaf that is farthest from the root is at level 0. A node
 * that reads all its input before it gives a row counts as a leaf at level 0 to its siblings and
 * the nodes above, since their work begins only when its own input has ended.
 */
#ifndef PG_SEMCACHE_PLAN_H
#define PG_SEMCACHE_PLAN_H

#include "postgres.h"

#include "nodes/execnodes.h"

#define NO_LEVEL INT_MAX

struct levels {
	int low;
	int high;
};

#define NO_LEVELS ((struct levels){ .low = NO_LEVEL, .high = 0 })

static inline void levels_widen(struct levels *levels, struct levels more)
{
	levels->low = Min(levels->low, more.low);
	levels->high = Max(levels->high, more.high);
}

/* Spreads @all over the priorities that the settings allow. */
int priority_of_level(int level, struct levels all);

struct access {
	Relation table;
	Oid index_id;
	/* NULL in a plan that is only explained. */
	Relation index;
	bool sequential;
};

/* All zero for a node that reads no relation. */
struct access plan_access(PlanState *node);

bool plan_blocks(const PlanState *node);
bool plan_is_subplan(const PlanState *parent, const PlanState *child);

typedef void (*plan_visitor)(PlanState *node, int level, int depth, void *context);

/* Visits parents before their children, and subplans too. */
void plan_walk(PlanState *root, plan_visitor visit, void *context);

#endif
