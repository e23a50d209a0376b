/* SPDX-License-Identifier: GPL-2.0 */
/* A flush waits only for the devices that have taken a user's write since their last barrier. */
#ifndef SC_IO_FLUSH_H
#define SC_IO_FLUSH_H

#include "dm-semcache.h"

void sc_flush_map(struct sc_request *request);

/* Ends a write with FUA once it is committed. In any context. */
void sc_flush_commit(struct sc_request *request);

/*
 * Whether to fail a write because a flush has just failed. Some kernels send the
 * data of a write with PREFLUSH and FUA even then, and report only its result:
 * a filesystem would take its commit block for durable.
 */
static inline bool sc_flush_bars(const struct semcache *sc, const struct bio *bio)
{
	return sc->fua_barred && bio->bi_opf & REQ_FUA;
}

/* After a barrier: ends the flushes that have nothing more to wait for. */
void sc_flush_progress(struct semcache *sc) __must_hold(&sc->lock);

#endif /* SC_IO_FLUSH_H */
