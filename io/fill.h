/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A fill reads whole blocks of the slow device into pages of its own, copies
 * from them for every read that has joined it, and then stores them in the cache.
 */
#ifndef SC_IO_FILL_H
#define SC_IO_FILL_H

#include "dm-semcache.h"

struct sc_fill;

/* The next four are called under the volume's lock. */

/*
 * Claims a range, widened to whole blocks and to multiples of @align sectors.
 * NULL if other work has a claim on it or memory is short.
 */
struct sc_fill *sc_fill_new(struct semcache *sc, sector_t sector, u32 sectors, u32 align,
			    struct sc_hint hint);

/* The fill that a miss at @sector can join. Cuts *@sectors where a fill ends or begins. */
struct sc_fill *sc_fill_find(struct semcache *sc, sector_t sector, u32 *sectors);

void sc_fill_join(struct sc_fill *fill, struct bio *bio);

/* Lets the fills try again that found no free slot. */
void sc_fill_wake(struct semcache *sc);

/* Each does a new fill and frees it: in the background, or at once. */
void sc_fill_start(struct sc_fill *fill, u16 ioprio);
int sc_fill_run(struct sc_fill *fill);

/* For the holder of a turn at a library: reads at once, and stores in the background. */
int sc_fill_in_turn(struct sc_fill *fill, u16 ioprio);

#endif /* SC_IO_FILL_H */
