/* SPDX-License-Identifier: GPL-2.0 */
/* A discard drops its blocks, and is then one step of a write to the slow device. */
#ifndef SC_IO_DISCARD_H
#define SC_IO_DISCARD_H

#include "dm-semcache.h"

/* From a worker, which holds the volume's lock. It keeps its claim while it waits. */
enum sc_verdict sc_discard_plan(struct sc_request *request) __must_hold(&request->sc->lock);

#endif /* SC_IO_DISCARD_H */
