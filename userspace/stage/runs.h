/* SPDX-License-Identifier: GPL-2.0 */
/* Sets of a volume's bytes, as a GArray of struct byte_run. */
#ifndef SEMCACHE_STAGE_RUNS_H
#define SEMCACHE_STAGE_RUNS_H

#include <glib.h>

#include "core/port.h"

struct byte_run {
	u64 start, end;
};

#define runs_for_each(run, runs)                                        \
	for (struct byte_run * (run) = (struct byte_run *)(runs)->data; \
	     (runs)->len && (run) < (struct byte_run *)(runs)->data + (runs)->len; (run)++)

GArray *runs_new(void);
void runs_add(GArray *runs, u64 start, u64 end);

/* Sorts them, and joins those that touch. */
void runs_merge(GArray *runs);

#endif
