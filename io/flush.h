/* SPDX-License-Identifier: GPL-2.0 */
/* A flush waits only for the devices that have taken a user's write since their last barrier. */
#ifndef SC_IO_FLUSH_H
#define SC_IO_FLUSH_H

#include "dm-semcache.h"

void sc_flush_map(struct sc_request *request);

/* Ends a write with FUA once it is committed. In any context. */
void sc_flush_commit(struct sc_request *request);

/* After a barrier: ends the flushes that have nothing more to wait for. */
void sc_flush_progress(struct semcache *sc) __must_hold(&sc->lock);

#endif /* SC_IO_FLUSH_H */
