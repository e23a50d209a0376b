// SPDX-License-Identifier: GPL-2.0
#include "postgres.h"

#include "access/nbtree.h"
#include "access/relscan.h"
#include "access/visibilitymap.h"

#include "leaf.h"

struct index_scan {
	PlanState *node;
	enum demand demand;
	/* Rows since the scan began with its current key, up to the depth. */
	int rows;
	/* The next of the leaf's matches to prefetch for. */
	int next;
};

static IndexScanDesc descriptor_of(const struct index_scan *scan)
{
	if (IsA(scan->node, IndexScanState))
		return ((IndexScanState *)scan->node)->iss_ScanDesc;
	return ((IndexOnlyScanState *)scan->node)->ioss_ScanDesc;
}

/* Begins with the last one found, since the scans of many partitions run in turn. */
static struct index_scan *find_scan(IndexScanDesc desc)
{
	const List *scans = activity.query ? activity.query->index_scans : NIL;
	static int last;

	for (int left = list_length(scans); left; left--, last++) {
		last %= list_length(scans);
		if (descriptor_of(list_nth(scans, last)) == desc)
			return list_nth(scans, last);
	}
	return NULL;
}

static BlockNumber block_of(const BTScanPosData *leaf, int match)
{
	return ItemPointerGetBlockNumber(&leaf->items[match].heapTid);
}

static void prefetch_match(const struct index_scan *scan, const BTScanPosData *leaf, int step)
{
	BlockNumber block = block_of(leaf, scan->next), before = block_of(leaf, scan->next - step);
	Relation table = ((ScanState *)scan->node)->ss_currentRelation;

	/* The kernel reads further ahead of pages in a row, unless it is told of each. */
	if (block == before || block == before + 1)
		return;
	if (IsA(scan->node, IndexOnlyScanState) &&
	    VM_ALL_VISIBLE(table, block, &((IndexOnlyScanState *)scan->node)->ioss_VMBuffer))
		return;
	prefetch_page(table, block);
}

/* A scan that may be stopped looks no further ahead than it has come. @step is 1 or -1. */
static void prefetch_matches(struct index_scan *scan, const BTScanPosData *leaf, int step)
{
	int first = step > 0 ? leaf->firstItem : leaf->lastItem;
	int depth = settings.prefetch_depth;

	if (!demand_is_all(scan->demand, activity.query))
		depth = Min(depth, scan->rows);
	scan->rows = Min(scan->rows + 1, settings.prefetch_depth);
	if (leaf->itemIndex == first || (scan->next - leaf->itemIndex) * step <= 0)
		scan->next = leaf->itemIndex + step;

	for (; (scan->next - leaf->itemIndex) * step <= depth; scan->next += step) {
		if (scan->next < leaf->firstItem || scan->next > leaf->lastItem)
			return;
		prefetch_match(scan, leaf, step);
	}
}

static pg_noinline bool next_match_with_prefetch(IndexScanDesc desc, ScanDirection direction)
{
	const BTScanPosData *leaf = &((BTScanOpaque)desc->opaque)->currPos;
	struct index_scan *scan = find_scan(desc);

	if (scan && !BTScanPosIsValid(*leaf))
		scan->rows = 0;
	if (!btgettuple(desc, direction))
		return false;
	if (scan) {
		prefetch_note_row();
		prefetch_matches(scan, leaf, ScanDirectionIsBackward(direction) ? -1 : 1);
	}
	return true;
}

static bool next_match(IndexScanDesc desc, ScanDirection direction)
{
	if (prefetch_is_wanted())
		return next_match_with_prefetch(desc, direction);
	return btgettuple(desc, direction);
}

/*
 * The node itself would be too late a place: it loops over the rows that its filter rejects. Each
 * process has its own methods for each index, and for any other scan the new one is the old.
 */
void leaf_prepare(struct query *query, PlanState *node, enum demand demand)
{
	struct IndexAmRoutine *methods = plan_access(node).index->rd_indam;
	struct index_scan *scan;

	if (methods->amgettuple != btgettuple && methods->amgettuple != next_match)
		return;
	methods->amgettuple = next_match;
	scan = palloc(sizeof(*scan));
	*scan = (struct index_scan){ .node = node, .demand = demand };
	query->index_scans = lappend(query->index_scans, scan);
	query->prefetches = true;
}
