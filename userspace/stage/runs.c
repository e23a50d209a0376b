// SPDX-License-Identifier: GPL-2.0
#include "runs.h"

GArray *runs_new(void)
{
	return g_array_new(false, false, sizeof(struct byte_run));
}

void runs_add(GArray *runs, u64 start, u64 end)
{
	const struct byte_run run = { start, end };

	g_array_append_val(runs, run);
}

static int compare_starts(const void *left, const void *right)
{
	const struct byte_run *a = left, *b = right;

	return (a->start > b->start) - (a->start < b->start);
}

void runs_merge(GArray *runs)
{
	struct byte_run *merged = (struct byte_run *)runs->data;
	unsigned int count = 0;

	g_array_sort(runs, compare_starts);
	runs_for_each(run, runs) {
		if (count && run->start <= merged[count - 1].end)
			merged[count - 1].end = max(merged[count - 1].end, run->end);
		else
			merged[count++] = *run;
	}
	g_array_set_size(runs, count);
}
