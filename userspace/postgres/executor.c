// SPDX-License-Identifier: GPL-2.0
/* The hooks that keep "activity" true. However a statement ends, its tag ends with it. */
#include "postgres.h"

#include "access/parallel.h"
#include "executor/executor.h"
#include "nodes/nodeFuncs.h"
#include "tcop/utility.h"
#include "utils/rel.h"

#include "executor.h"
#include "prefetch.h"
#include "query.h"
#include "settings.h"
#include "tag.h"

static ExecutorStart_hook_type next_start;
static ExecutorRun_hook_type next_run;
static ExecutorFinish_hook_type next_finish;
static ProcessUtility_hook_type next_utility;

/* An error skips the end of this, and leave() then restores the field. */
static TupleTableSlot *scan_as(const RelFileNode **field, PlanState *node)
{
	const RelFileNode *before = *field;
	TupleTableSlot *slot;

	*field = &((ScanState *)node)->ss_currentRelation->rd_node;
	slot = query_of_node(node)->hooks[node->plan->plan_node_id].scan(node);
	*field = before;
	return slot;
}

static TupleTableSlot *sequential_scan(PlanState *node)
{
	return scan_as(&activity.scanning, node);
}

static TupleTableSlot *bitmap_scan(PlanState *node)
{
	return scan_as(&activity.prefetching, node);
}

static void wrap_scan(struct query *query, PlanState *node, ExecProcNodeMtd wrapper)
{
	query_hooks(query, node)->scan = node->ExecProcNodeReal;
	node->ExecProcNodeReal = wrapper;
}

/*
 * Mostly a read's buffer names its relation, and that its tag. But the server's own prefetch has
 * no buffer, and a relation may be read in both ways. A subplan can be met twice.
 */
static bool wrap_scans(PlanState *node, struct query *query)
{
	struct access access = plan_access(node);

	if (node->ExecProcNodeReal == bitmap_scan || node->ExecProcNodeReal == sequential_scan)
		return false;
	if (IsA(node, BitmapHeapScanState))
		wrap_scan(query, node, bitmap_scan);
	else if (access.sequential &&
		 query_find_relation(query, &access.table->rd_node)->use.level != NO_LEVEL)
		wrap_scan(query, node, sequential_scan);
	return planstate_tree_walker(node, wrap_scans, query);
}

static void start_query(QueryDesc *desc, int flags)
{
	MemoryContext caller;
	struct query *query;

	next_start(desc, flags);
	if (!settings.enabled || flags & EXEC_FLAG_EXPLAIN_ONLY)
		return;

	caller = MemoryContextSwitchTo(desc->estate->es_query_cxt);
	query = query_survey(desc->planstate);
	if (query) {
		query_open(query, IsParallelWorker() && desc->dest->mydest == DestTupleQueue);
		wrap_scans(desc->planstate, query);
		prefetch_plan(query, desc, flags);
	}
	MemoryContextSwitchTo(caller);
}

static struct activity enter(struct activity inner)
{
	struct activity outer = activity;

	activity = inner;
	return outer;
}

static void leave(struct activity outer)
{
	activity = outer;
	tag_set(NO_TAG);
}

static void run_query(QueryDesc *desc, ScanDirection direction, uint64 count, bool once)
{
	struct activity outer = enter((struct activity){ .query = query_find(desc->estate) });

	if (activity.query)
		activity.query->runs_whole = !count;
	PG_TRY();
	{
		next_run(desc, direction, count, once);
	}
	PG_FINALLY();
	{
		leave(outer);
	}
	PG_END_TRY();
}

/* This runs what is left of a WITH clause that changes data. */
static void finish_query(QueryDesc *desc)
{
	struct activity outer = enter((struct activity){ .query = query_find(desc->estate) });

	PG_TRY();
	{
		next_finish(desc);
	}
	PG_FINALLY();
	{
		leave(outer);
	}
	PG_END_TRY();
}

static bool reads_whole_relations(const Node *statement)
{
	switch (nodeTag(statement)) {
	case T_VacuumStmt:
	case T_IndexStmt:
	case T_ReindexStmt:
	case T_ClusterStmt:
		return true;
	case T_CopyStmt:
		return !((CopyStmt *)statement)->is_from;
	default:
		return false;
	}
}

static void run_utility(PlannedStmt *statement, const char *text, bool read_only,
			ProcessUtilityContext context, ParamListInfo parameters,
			QueryEnvironment *environment, DestReceiver *dest, QueryCompletion *result)
{
	struct activity outer = enter(
		(struct activity){ .maintenance = reads_whole_relations(statement->utilityStmt) });

	PG_TRY();
	{
		next_utility(statement, text, read_only, context, parameters, environment, dest,
			     result);
	}
	PG_FINALLY();
	{
		leave(outer);
	}
	PG_END_TRY();
}

void executor_init(void)
{
	next_start = ExecutorStart_hook ?: standard_ExecutorStart;
	ExecutorStart_hook = start_query;
	next_run = ExecutorRun_hook ?: standard_ExecutorRun;
	ExecutorRun_hook = run_query;
	next_finish = ExecutorFinish_hook ?: standard_ExecutorFinish;
	ExecutorFinish_hook = finish_query;
	next_utility = ProcessUtility_hook ?: standard_ProcessUtility;
	ProcessUtility_hook = run_utility;
}
