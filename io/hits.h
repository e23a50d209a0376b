/* SPDX-License-Identifier: GPL-2.0 */
/* Read hits are counted and logged per CPU, and reach the policy in batches. */
#ifndef SC_IO_HITS_H
#define SC_IO_HITS_H

#include "dm-semcache.h"

int sc_hits_init(struct semcache *sc);
void sc_hits_destroy(struct semcache *sc);

/* Takes the volume's lock only if the hit changes a block's level. */
void sc_hits_note(struct semcache *sc, u32 slot, u32 blocks, struct sc_hint hint);

/* Tells the policy of all logged hits. Under the volume's lock. */
void sc_hits_report(struct semcache *sc);

/* Before a block may be admitted, so that its victim is not one that was just used. */
static inline void sc_hits_report_if_full(struct semcache *sc)
{
	if (sc->cache.policy->hit && sc->cache.count.used + SC_BATCH >= sc->cache.capacity)
		sc_hits_report(sc);
}

void sc_hits_sum(struct semcache *sc, u64 hits[SC_NR_LEVELS]);
void sc_hits_reset(struct semcache *sc);

#endif /* SC_IO_HITS_H */
