/* SPDX-License-Identifier: GPL-2.0 */
/* The cleaner sweeps dirty blocks to the slow device in that device's order, a batch at a time. */
#ifndef SC_IO_CLEANER_H
#define SC_IO_CLEANER_H

#include "dm-semcache.h"

#define SC_CLEANER_BUFFER_SIZE (2 << 20)

int sc_cleaner_init(struct semcache *sc);
void sc_cleaner_destroy(struct semcache *sc);

/* Starts a lane if there is work for it. Under the volume's lock. */
void sc_cleaner_kick(struct semcache *sc);

#endif /* SC_IO_CLEANER_H */
