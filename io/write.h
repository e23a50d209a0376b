/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Writes and discards. Each step is planned and claimed under the volume's lock,
 * may wait for a commit, goes to one device or both, and lets its claim go. A
 * write that waits for anything else holds no claim, so the work that it waits
 * for never waits for it.
 */
#ifndef SC_IO_WRITE_H
#define SC_IO_WRITE_H

#include "dm-semcache.h"

void sc_write_init(struct semcache *sc);
void sc_write_map(struct sc_request *request, struct bio *bio);

/* Lets the steps go on that waited for a commit. Under the volume's lock. */
void sc_write_committed(struct semcache *sc);

#endif /* SC_IO_WRITE_H */
