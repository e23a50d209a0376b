/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The life of a volume. A reload that keeps the devices and their sizes keeps
 * the volume too: it takes no time and no second copy of the RAM, and works
 * with the fast device lost.
 */
#ifndef SC_IO_VOLUME_H
#define SC_IO_VOLUME_H

#include "dm-semcache.h"

u64 sc_volume_bytes(u32 nr_slots, u32 block_shift);

/* Checks the devices and takes all the memory. Completes @options; writes nothing. */
struct semcache *sc_volume_new(const char *name, struct block_device *fast,
			       struct block_device *slow, sector_t sectors,
			       struct sc_options *options, struct sc_error *error);
void sc_volume_put(struct semcache *sc);

/* Looks at the fast device again before the first sc_volume_open(). */
int sc_volume_probe(struct semcache *sc, struct sc_layout *layout, struct sc_error *error);

/* Sees whether the cache could take over from a table that did without it. Writes nothing. */
int sc_volume_rehearse(struct semcache *sc, bool bypassed, struct sc_error *error);

/* Loads the cache if need be and marks it as in use. Once loaded, it does not fail. */
int sc_volume_open(struct semcache *sc, const struct sc_layout *layout, bool bypassed,
		   struct sc_error *error);

/* Lets background work run, with events going to @table. Also undoes sc_volume_hurry(). */
void sc_volume_start(struct semcache *sc, struct dm_table *table);

/* No request waits for the cleaner any more, and no background job begins. */
void sc_volume_hurry(struct semcache *sc);

/* Once no bio is left: ends background work, commits, and marks the cache as stopped cleanly. */
void sc_volume_close(struct semcache *sc);

#endif /* SC_IO_VOLUME_H */
