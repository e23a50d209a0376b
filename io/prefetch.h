/* SPDX-License-Identifier: GPL-2.0 */
/* The messages that work on a range of a running volume. All may block. */
#ifndef SC_IO_PREFETCH_H
#define SC_IO_PREFETCH_H

#include "dm-semcache.h"

#define SC_MAX_PREFETCHES 4096

void sc_prefetch_init(struct semcache *sc);
void sc_prefetch_destroy(struct semcache *sc);

/* Queues the range and returns. */
int sc_prefetch(struct semcache *sc, struct sc_range *range, unsigned int priority,
		struct sc_error *error);

int sc_evict(struct semcache *sc, struct sc_range *range, struct sc_error *error);

/* These return once the change is committed. */
int sc_pin_range(struct semcache *sc, struct sc_range *range, struct sc_error *error);
int sc_unpin_range(struct semcache *sc, struct sc_range *range, struct sc_error *error);

/* Runs @visit over all of @range, waiting for blocks that are in use. */
void sc_walk(struct semcache *sc, struct sc_range *range, sc_range_fn visit) __must_hold(&sc->lock);

#endif /* SC_IO_PREFETCH_H */
