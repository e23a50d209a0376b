/* SPDX-License-Identifier: GPL-2.0 */
/* Finding a cache on the fast device, and loading or formatting it. */
#ifndef SC_IO_LOAD_H
#define SC_IO_LOAD_H

#include "dm-semcache.h"

/*
 * Reads the superblock into @sc->super, or makes one up for a blank device, and
 * finds the @layout that the cache will have. Writes nothing.
 */
int sc_probe(struct semcache *sc, struct sc_options *options, struct sc_layout *layout,
	     struct sc_error *error);

/*
 * After sc_probe(): reads the cache into RAM and checks it against the slow
 * device. @bypassed: that is known to have been in use without this cache.
 * Writes nothing.
 */
int sc_rebuild(struct semcache *sc, const struct sc_layout *layout, bool bypassed, bool *keep_clean,
	       struct sc_error *error);

/* sc_rebuild(), and then whatever must be written before the first I/O. */
int sc_load(struct semcache *sc, const struct sc_layout *layout, bool bypassed,
	    struct sc_error *error);

#endif /* SC_IO_LOAD_H */
