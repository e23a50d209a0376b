// SPDX-License-Identifier: GPL-2.0
#include "sums.h"

/* A log that rewrites its last block at every flush is better off with plain commits. */
#define REST_COMMITS 64

static u32 sum_in(const struct sc_sum_set *set, u32 n)
{
	u32 i;

	for (i = 0; i < set->count; i++)
		if (set->slots[i] == n)
			return set->sums[i];
	return SC_NO_SUM;
}

void sc_sums_add(struct sc_sums *sums, u32 n, u32 sum)
{
	struct sc_sum_set *set = &sums->pending;

	sums->complete &= sum != SC_NO_SUM && set->count < SC_MAX_SUMS;
	if (!sums->complete)
		return;
	set->slots[set->count] = n;
	set->sums[set->count++] = sum;
}

void sc_sums_forget(struct sc_sums *sums, u32 n)
{
	if (sums->complete && sum_in(&sums->pending, n))
		sums->complete = false;
}

bool sc_sums_overwrite(struct sc_sums *sums, u32 n)
{
	sc_sums_forget(sums, n);
	if (!sum_in(&sums->building, n) && !sum_in(&sums->unconfirmed, n))
		return false;
	sums->rest = REST_COMMITS;
	return true;
}

void sc_sums_begin(struct sc_sums *sums, bool carried, bool awaited)
{
	/* Users who have waited for this commit, or for the last with data, will do so again. */
	bool again = awaited || (sums->complete && !sums->pending.count);

	if (carried)
		sums->building = sums->pending;
	sums->pending.count = 0;
	sums->complete = again && !sums->rest;
	if (sums->rest)
		sums->rest--;
}

u32 sc_sums_find(const struct sc_sums *sums, u32 n)
{
	return sum_in(&sums->building, n);
}

void sc_sums_confirm(struct sc_sums *sums)
{
	sums->unconfirmed = sums->building;
	sums->building.count = 0;
}
