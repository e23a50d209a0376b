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
 * After sc_probe(). Writes nothing until every check has passed. @bypassed: the
 * slow device is known to have been in use without this cache.
 */
int sc_load(struct semcache *sc, const struct sc_layout *layout, bool bypassed,
	    struct sc_error *error);

#endif /* SC_IO_LOAD_H */
