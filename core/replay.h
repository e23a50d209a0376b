/* SPDX-License-Identifier: GPL-2.0 */
/* Rebuilds the cache from the ring. Nothing else may use the cache meanwhile; all may block. */
#ifndef SC_REPLAY_H
#define SC_REPLAY_H

#include "journal.h"

#define SC_REPLAY_PAGES 64
/* A window on each copy of the ring, and a block of data. */
#define SC_READER_PAGES (2 * SC_REPLAY_PAGES + SC_MAX_BLOCK_SIZE / SC_PAGE_SIZE)

struct sc_reader {
	/* Reads @pages of the fast device into @buffer, from its page @first on. */
	int (*read)(struct sc_reader *reader, sector_t sector, u32 first, u32 pages);
	void *buffer; /* of SC_READER_PAGES pages */
};

/* What has become of the devices since the ring was written. */
struct sc_circumstances {
	const struct sc_layout *layout; /* from now on */
	sector_t fast_sectors;
	sector_t volume_sectors;
	bool keep_clean;
};

/* Reads the ring of @super into a new @cache, and moves @super->head to its end. */
int sc_replay(struct sc_cache *cache, struct sc_super *super, struct sc_reader *reader,
	      struct sc_error *error);

/*
 * Makes a new or replayed cache usable. Clean blocks that no longer hold are
 * dropped; a commit must forget them before the cache serves I/O.
 */
int sc_replay_finish(struct sc_cache *cache, const struct sc_circumstances *now,
		     struct sc_error *error);

/* Refuses if slot @n is dirty and does not fit @now. Needs no lock. */
int sc_replay_check_slot(const struct sc_cache *cache, u32 n, const struct sc_circumstances *now,
			 struct sc_error *error);

#endif /* SC_REPLAY_H */
