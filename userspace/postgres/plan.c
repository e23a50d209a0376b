// SPDX-License-Identifier: GPL-2.0
#include "postgres.h"

#include "nodes/nodeFuncs.h"

#include "plan.h"
#include "settings.h"

int priority_of_level(int level, struct levels all)
{
	int priorities = Max(settings.lowest_priority - settings.highest_priority, 0);
	int gap = all.high - all.low, step = Max(Min(level, all.high) - all.low, 0);

	return settings.highest_priority + (priorities >= gap ? step : priorities * step / gap);
}

struct access plan_access(PlanState *node)
{
	const ScanState *scan = (ScanState *)node;

	switch (nodeTag(node)) {
	case T_SeqScanState:
	case T_SampleScanState:
	case T_TidRangeScanState:
		return (struct access){ .table = scan->ss_currentRelation, .sequential = true };
	case T_BitmapHeapScanState:
	case T_TidScanState:
		return (struct access){ .table = scan->ss_currentRelation };
	case T_IndexScanState:
		return (struct access){ .table = scan->ss_currentRelation,
					.index_id = ((IndexScan *)node->plan)->indexid,
					.index = ((IndexScanState *)node)->iss_RelationDesc };
	case T_IndexOnlyScanState:
		return (struct access){ .table = scan->ss_currentRelation,
					.index_id = ((IndexOnlyScan *)node->plan)->indexid,
					.index = ((IndexOnlyScanState *)node)->ioss_RelationDesc };
	case T_BitmapIndexScanState:
		return (struct access){ .index_id = ((BitmapIndexScan *)node->plan)->indexid,
					.index =
						((BitmapIndexScanState *)node)->biss_RelationDesc };
	default:
		return (struct access){ 0 };
	}
}

bool plan_blocks(const PlanState *node)
{
	switch (nodeTag(node)) {
	case T_HashState:
	case T_SortState:
		return true;
	case T_AggState:
		return ((Agg *)node->plan)->aggstrategy == AGG_PLAIN ||
		       ((Agg *)node->plan)->aggstrategy == AGG_HASHED;
	case T_SetOpState:
		return ((SetOp *)node->plan)->strategy == SETOP_HASHED;
	default:
		return false;
	}
}

/* Partitions, workers, bitmaps and caches of rows are ways to read a table, not operators. */
static int levels_added_by(const PlanState *node)
{
	switch (nodeTag(node)) {
	case T_AppendState:
	case T_MergeAppendState:
	case T_GatherState:
	case T_GatherMergeState:
	case T_BitmapHeapScanState:
	case T_BitmapAndState:
	case T_BitmapOrState:
	case T_MaterialState:
	case T_MemoizeState:
	case T_SubqueryScanState:
		return 0;
	default:
		return 1;
	}
}

static const SubPlan *find_subplan(const List *subplans, const PlanState *root)
{
	const ListCell *cell;

	foreach(cell, subplans)
		if (lfirst_node(SubPlanState, cell)->planstate == root)
			return lfirst_node(SubPlanState, cell)->subplan;
	return NULL;
}

bool plan_is_subplan(const PlanState *parent, const PlanState *child)
{
	return find_subplan(parent->initPlan, child) || find_subplan(parent->subPlan, child);
}

static bool runs_for_each_row(const PlanState *parent, const PlanState *child)
{
	const SubPlan *subplan = find_subplan(parent->subPlan, child);

	return subplan && !subplan->useHashTable;
}

struct inputs {
	const PlanState *parent;
	int count;
	bool any_blocks;
	int level;
};

static struct inputs inputs_of(PlanState *node);

/* The level that a node would have as the root of a plan. */
static int height_of(PlanState *node)
{
	struct inputs inputs = inputs_of(node);

	return inputs.count ? inputs.level + levels_added_by(node) : 0;
}

static bool add_input(PlanState *child, struct inputs *inputs)
{
	int height;

	if (plan_is_subplan(inputs->parent, child))
		return false;
	inputs->count++;
	inputs->any_blocks = plan_blocks(child);
	height = inputs->any_blocks ? 0 : height_of(child);
	inputs->level = inputs->any_blocks ? 0 : Max(inputs->level, height);
	return inputs->any_blocks;
}

static struct inputs inputs_of(PlanState *node)
{
	struct inputs inputs = { .parent = node };

	planstate_tree_walker(node, add_input, &inputs);
	return inputs;
}

struct walk {
	plan_visitor visit;
	void *context;
	const PlanState *node;
	int level;
	int input_level;
	int depth;
};

static void walk_from(PlanState *node, int level, struct walk walk);

/* A subplan that runs for each row is like the inner side of a join; any other runs by itself. */
static bool walk_child(PlanState *child, const struct walk *parent)
{
	int level = parent->input_level;

	if (plan_is_subplan(parent->node, child)) {
		level = height_of(child);
		if (runs_for_each_row(parent->node, child))
			level = Max(level, parent->level);
	}
	walk_from(child, level, *parent);
	return false;
}

static void walk_from(PlanState *node, int level, struct walk walk)
{
	struct inputs inputs = inputs_of(node);

	walk.visit(node, level, walk.depth++, walk.context);
	walk.node = node;
	walk.level = level;
	walk.input_level = inputs.any_blocks ? 0 : Max(level - levels_added_by(node), inputs.level);
	planstate_tree_walker(node, walk_child, &walk);
}

void plan_walk(PlanState *root, plan_visitor visit, void *context)
{
	walk_from(root, height_of(root), (struct walk){ .visit = visit, .context = context });
}
