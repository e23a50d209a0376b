/* SPDX-License-Identifier: GPL-2.0 */
/* The messages that answer in @text. They work on a suspended or failed volume too. */
#ifndef SC_IO_QUERY_H
#define SC_IO_QUERY_H

#include "dm-semcache.h"

void sc_query_where(struct semcache *sc, sector_t sector, sector_t sectors, char *text,
		    size_t size);

/* Some of the dirty blocks from slot @cursor on, and where to go on: 0 after the last. */
void sc_query_dirty(struct semcache *sc, u32 cursor, char *text, size_t size);

#endif /* SC_IO_QUERY_H */
