/* SPDX-License-Identifier: GPL-2.0 */
/* The messages that change or show the volume as a whole. They work on a suspended one too. */
#ifndef SC_IO_CONTROL_H
#define SC_IO_CONTROL_H

#include "dm-semcache.h"

/* A volume at one moment. Read and write hits are added up in @hits. */
struct sc_status {
	enum sc_health health;
	struct sc_options options;
	bool draining;
	u32 capacity;
	u64 ram_bytes;
	u64 fast_errors, slow_errors;
	u64 read_hits, write_hits;
	struct sc_counts count;
	struct sc_stats stats;
	u32 prefetches;
	u32 waiting;
	u64 switches;
	u64 used[SC_NR_LEVELS];
	u64 dirty[SC_NR_LEVELS];
	u64 hits[SC_NR_LEVELS];
};

/* Level N also stands for blocks on their way out, and for levels that are no more. */
static inline void sc_fold_levels(u64 counts[SC_NR_LEVELS], unsigned int levels)
{
	unsigned int level;

	for (level = levels + 1; level < SC_NR_LEVELS; level++)
		counts[levels] += counts[level];
}

void sc_get_status(struct semcache *sc, struct sc_status *status);
void sc_get_options(struct semcache *sc, struct sc_options *options);
void sc_reset_stats(struct semcache *sc);

/* Refuses @options if they change what is fixed, and completes them where they are silent. */
int sc_vet_options(struct semcache *sc, struct sc_options *options, struct sc_error *error);

/* For a new table, while the volume is suspended. Ends a drain. */
void sc_replace_options(struct semcache *sc, const struct sc_options *options);

int sc_set_option(struct semcache *sc, const char *name, const char *value, struct sc_error *error);
void sc_drain(struct semcache *sc);
int sc_retire(struct semcache *sc, struct sc_error *error);

#endif /* SC_IO_CONTROL_H */
