// SPDX-License-Identifier: GPL-2.0
#include "postgres.h"

#include "executor/executor.h"

#include "inert.h"
#include "lookahead.h"
#include "probe.h"

struct row {
	TupleTableSlot *slot;
	int pages;
};

struct lookahead {
	struct query *query;
	NestLoopState *join;
	enum demand demand;
	ExecProcNodeMtd next_outer;
	/* Both are found out when the join first waits for a disk. */
	struct probe *probe;
	bool refused;

	/* A ring, with one more place for the row that the join is using. */
	struct row *rows;
	int depth;
	/* Rows that have left the queue, whose table pages are on their way, and that have entered. */
	uint64 taken, probed, queued;
	/* Prefetched for the rows from taken to probed. */
	int pages;
	bool outer_has_ended;
};

static struct row *row_at(const struct lookahead *ahead, uint64 number)
{
	return &ahead->rows[number % (ahead->depth + 1)];
}

static bool can_start(struct lookahead *ahead)
{
	MemoryContext caller;

	if (ahead->probe || ahead->refused)
		return !ahead->refused;

	caller = MemoryContextSwitchTo(ahead->query->estate->es_query_cxt);
	if (plan_is_inert(outerPlanState(ahead->join)))
		ahead->probe = probe_create(ahead->join);
	ahead->refused = !ahead->probe;
	ahead->depth = settings.prefetch_depth;
	if (ahead->probe)
		ahead->rows = palloc0((ahead->depth + 1) * sizeof(*ahead->rows));
	MemoryContextSwitchTo(caller);
	return !ahead->refused;
}

/* The join's expressions were compiled for the outer node's kind of slot. */
static void copy_row(const struct lookahead *ahead, struct row *row, TupleTableSlot *source)
{
	EState *estate = ahead->query->estate;

	if (!row->slot || row->slot->tts_ops != source->tts_ops ||
	    row->slot->tts_tupleDescriptor != source->tts_tupleDescriptor) {
		MemoryContext caller = MemoryContextSwitchTo(estate->es_query_cxt);

		if (row->slot)
			ExecClearTuple(row->slot);
		row->slot = ExecInitExtraTupleSlot(estate, source->tts_tupleDescriptor,
						   source->tts_ops);
		MemoryContextSwitchTo(caller);
	}
	ExecCopySlot(row->slot, source);
	/* A waiting row must not pin its page, which would hold up VACUUM. */
	ExecMaterializeSlot(row->slot);
	row->pages = 0;
}

/* The queue grows with the rows that it has served, so that a short join wastes little. */
static void fill(struct lookahead *ahead, PlanState *outer)
{
	uint64 end = ahead->taken + Min(ahead->taken * 2 + 1, (uint64)ahead->depth);

	while (ahead->queued < end && !ahead->outer_has_ended) {
		TupleTableSlot *slot = ahead->next_outer(outer);
		struct row *row = row_at(ahead, ahead->queued);

		ahead->outer_has_ended = TupIsNull(slot);
		if (ahead->outer_has_ended)
			return;
		copy_row(ahead, row, slot);
		if (ahead->queued++ == ahead->taken)
			continue;
		prefetch_counts.outer_rows++;
		probe_prefetch_leaf(ahead->probe, row->slot);
	}
}

static void probe_front(struct lookahead *ahead)
{
	uint64 end = ahead->taken + (ahead->queued - ahead->taken + 1) / 2;

	for (; ahead->probed < end && ahead->pages < ahead->depth; ahead->probed++) {
		struct row *row = row_at(ahead, ahead->probed);

		row->pages = probe_prefetch_table(ahead->probe, row->slot, ahead->depth);
		ahead->pages += row->pages;
	}
}

static TupleTableSlot *take(struct lookahead *ahead)
{
	const struct row *row;

	if (ahead->taken == ahead->queued)
		return NULL;
	row = row_at(ahead, ahead->taken++);
	ahead->pages -= row->pages;
	ahead->probed = Max(ahead->probed, ahead->taken);
	return row->slot;
}

static TupleTableSlot *next_outer_row(PlanState *outer)
{
	struct lookahead *ahead = query_of_node(outer)->hooks[outer->plan->plan_node_id].lookahead;

	if (prefetch_is_wanted() && demand_is_all(ahead->demand, ahead->query) &&
	    can_start(ahead)) {
		prefetch_note_row();
		fill(ahead, outer);
		probe_front(ahead);
	} else if (ahead->taken == ahead->queued && !ahead->outer_has_ended) {
		return ahead->next_outer(outer);
	}
	return take(ahead);
}

void lookahead_prepare(struct query *query, NestLoopState *join, enum demand demand)
{
	PlanState *outer = outerPlanState(join);
	struct lookahead *ahead;

	if (!((NestLoop *)join->js.ps.plan)->nestParams)
		return;
	ahead = palloc(sizeof(*ahead));
	*ahead = (struct lookahead){ .query = query,
				     .join = join,
				     .demand = demand,
				     .next_outer = outer->ExecProcNodeReal };
	query_hooks(query, outer)->lookahead = ahead;
	outer->ExecProcNodeReal = next_outer_row;
	query->prefetches = true;
}
