/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A miss in front of a library fetches its whole fragment, in one turn.
 *
 * While a fragment waits it holds its readers, but no pages and no claim, and
 * what is cached of it is not evicted. In its turn the part that is missing goes
 * through fills, a piece at a time, and each reader joins the fill of its piece.
 * All of this is called under the volume's lock.
 */
#ifndef SC_IO_FRAGMENT_H
#define SC_IO_FRAGMENT_H

#include "dm-semcache.h"

/* The most that a read from @sector on may have, so that it lies in one piece. */
u32 sc_fragment_reach(const struct semcache *sc, sector_t sector);

/*
 * Has a miss wait for its fragment, if that is on its way or the miss @caches.
 * Returns whether it does.
 */
bool sc_fragment_join(struct sc_request *request, bool caches);

/* Counts a read that waits for the fragment at @sector, if there is one. */
void sc_fragment_count(struct semcache *sc, sector_t sector);

static inline bool sc_has_fragments(const struct semcache *sc)
{
	return !RB_EMPTY_ROOT(&sc->fragments.rb_root);
}

#endif /* SC_IO_FRAGMENT_H */
