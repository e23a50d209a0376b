/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Flushes of the slow device, and what rests on them: blocks become clean, and
 * the fingerprint is taken anew. No commit ever waits for one.
 */
#ifndef SC_IO_SETTLE_H
#define SC_IO_SETTLE_H

#include "dm-semcache.h"

void sc_settle_init(struct semcache *sc);

/* Until the flushes that are wanted have run, and the fingerprint has been read after them. */
void sc_settle_wait(struct semcache *sc);

/* Hashes @regions of the slow device and returns those that it could read. Not reentrant. */
u64 sc_hash_regions(struct semcache *sc, u64 regions, u32 *hashes);

/* The rest is called under the volume's lock, around every write to the slow device. */

/* Whether it would change a fingerprint that dirty data on the lost fast device depends on. */
bool sc_slow_write_is_barred(const struct semcache *sc, sector_t sector, sector_t sectors);

/* Returns whether a commit must come first. *@regions is for sc_slow_write_end(). */
bool sc_slow_write_begin(struct semcache *sc, sector_t sector, sector_t sectors, u64 *regions);
void sc_slow_write_end(struct semcache *sc, u64 regions);

#endif /* SC_IO_SETTLE_H */
