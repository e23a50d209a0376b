// SPDX-License-Identifier: GPL-2.0
#include "replay.h"
#include "valid.h"

#define ENTRY_BLOCK_MASK (BIT_ULL(SC_ENTRY_BLOCK_BITS) - 1)
#define ENTRY_KNOWN_BITS                                                                        \
	(ENTRY_BLOCK_MASK | (u64)SC_ENTRY_LEVEL_MASK << SC_ENTRY_LEVEL_SHIFT | SC_ENTRY_USED | \
	 SC_ENTRY_DIRTY | SC_ENTRY_BUFFERED | SC_ENTRY_PINNED)

/* A window on both copies of the ring. */
struct ring {
	const struct sc_super *super;
	struct sc_reader *reader;
	struct sc_error *error;
	u32 first, count;
	u64 unreadable[2]; /* a bit for each page of the window */
};

static void read_copy(struct ring *ring, unsigned int copy)
{
	sector_t sector = sc_layout_page_sector(&ring->super->layout, copy, ring->first);
	struct sc_reader *reader = ring->reader;
	u32 first = copy * SC_REPLAY_PAGES, i;

	ring->unreadable[copy] = 0;
	if (!reader->read(reader, sector, first, ring->count))
		return;
	for (i = 0; i < ring->count; i++)
		if (reader->read(reader, sector + (u64)i * SC_PAGE_SECTORS, first + i, 1))
			ring->unreadable[copy] |= BIT_ULL(i);
}

static bool is_ours(const struct sc_super *super, const struct sc_disk_page *page, u32 position)
{
	u64 sequence = le64_to_cpu(page->sequence);

	return !memcmp(page->uuid, super->uuid, SC_UUID_SIZE) &&
	       le32_to_cpu(page->crc) == sc_journal_checksum(page) && sequence < SC_MAX_COUNTER &&
	       sc_layout_position(&super->layout, sequence) == position &&
	       le64_to_cpu(page->confirmed) <= sequence &&
	       sequence - le64_to_cpu(page->confirmed) < SC_COMMIT_PAGES &&
	       le32_to_cpu(page->records) <= super->layout.page_records;
}

/* Finds the sound copies of the page at @position; the others are NULL. */
static int read_pair(struct ring *ring, u32 position, const struct sc_disk_page *pair[2])
{
	unsigned int copy;
	u32 at;

	if (position < ring->first || position >= ring->first + ring->count) {
		ring->first = position;
		ring->count =
			min_t(u32, SC_REPLAY_PAGES, ring->super->layout.ring_pages - position);
		read_copy(ring, 0);
		read_copy(ring, 1);
		cond_resched();
	}

	at = position - ring->first;
	for (copy = 0; copy < 2; copy++) {
		pair[copy] =
			ring->reader->buffer + (size_t)(copy * SC_REPLAY_PAGES + at) * SC_PAGE_SIZE;
		if (ring->unreadable[copy] & BIT_ULL(at) ||
		    !is_ours(ring->super, pair[copy], position))
			pair[copy] = NULL;
	}
	/* Taken for the end of the ring, it would undo commits. */
	if (ring->unreadable[0] & ring->unreadable[1] & BIT_ULL(at))
		return sc_fail(ring->error, -EIO,
			       "neither copy of metadata page %u can be read from the fast device",
			       position);
	return 0;
}

/* Finds page @sequence as the latest start that wrote it did, or NULL. */
static int find_page(struct ring *ring, u64 sequence, const struct sc_disk_page **page)
{
	const struct sc_disk_page *pair[2];
	int err = read_pair(ring, sc_layout_position(&ring->super->layout, sequence), pair);
	unsigned int copy;

	*page = NULL;
	for (copy = 0; copy < 2; copy++)
		if (pair[copy] && le64_to_cpu(pair[copy]->sequence) == sequence &&
		    (!*page || le64_to_cpu(pair[copy]->epoch) > le64_to_cpu((*page)->epoch)))
			*page = pair[copy];
	return err;
}

/* The last page known to be durable is followed by those of one commit that may be torn. */
static int find_confirmed(struct ring *ring, u64 *head)
{
	const struct sc_super *super = ring->super;
	u32 position;

	for (position = 0; position < super->layout.ring_pages; position++) {
		const struct sc_disk_page *pair[2];
		int err = read_pair(ring, position, pair);
		unsigned int copy;

		if (err)
			return err;
		for (copy = 0; copy < 2; copy++) {
			if (!pair[copy] || le64_to_cpu(pair[copy]->epoch) < super->epoch)
				continue;
			if (le64_to_cpu(pair[copy]->epoch) > super->epoch)
				return sc_fail(ring->error, -EUCLEAN,
					       "the fast device is damaged: metadata page %u is newer than the superblock",
					       position);
			*head = max_t(u64, *head, le64_to_cpu(pair[copy]->confirmed));
		}
	}
	return 0;
}

static int sum_slot(struct ring *ring, u32 n, const u8 *valid, u32 *sum)
{
	const struct sc_layout *layout = &ring->super->layout;
	sector_t sector = (sector_t)n << layout->block_shift;
	const u32 first = 2 * SC_REPLAY_PAGES;
	const void *data = ring->reader->buffer + (size_t)first * SC_PAGE_SIZE;
	u64 hash = SC_HASH_START;
	u32 i;

	if (ring->reader->read(ring->reader, sector, first, layout->block_size / SC_PAGE_SIZE))
		return sc_fail(ring->error, -EIO,
			       "the data of the last commit cannot be read at sector %llu of the fast device",
			       (u64)sector);
	for (i = 0; i < 1U << layout->block_shift; i++, data += SECTOR_SIZE)
		if (sc_valid_any(valid, i, i + 1))
			hash = sc_hash(hash, data, SECTOR_SIZE);
	*sum = sc_sum_of_hash(hash);
	return 0;
}

/* Finds whether the data that was flushed together with @page has arrived too. */
static int check_sums(struct ring *ring, const struct sc_disk_page *page, bool *arrived)
{
	const struct sc_layout *layout = &ring->super->layout;
	const void *at = page->journal;
	u32 records;

	*arrived = true;
	for (records = le32_to_cpu(page->records); records; records--, at += layout->record_size) {
		const struct sc_disk_record *record = at;
		const struct sc_disk_entry *entry = (const struct sc_disk_entry *)record->entry;
		u32 n = le32_to_cpu(record->slot), sum = SC_NO_SUM;
		int err;

		/* apply_page() deals with a slot that is out of bounds. */
		if (!record->sum || !sc_layout_holds_data(layout, n))
			continue;
		err = sum_slot(ring, n, entry->valid, &sum);
		if (err)
			return err;
		*arrived &= sum == le32_to_cpu(record->sum);
	}
	return 0;
}

static int find_head(struct ring *ring, u64 *head)
{
	const struct sc_disk_page *page;
	int err = find_confirmed(ring, head);
	bool arrived;

	while (!err) {
		err = find_page(ring, *head, &page);
		/* A page of an earlier start is left from a commit that was torn back then. */
		if (!page || le64_to_cpu(page->epoch) != ring->super->epoch)
			break;
		err = check_sums(ring, page, &arrived);
		if (!arrived)
			break;
		++*head;
	}
	return err;
}

static void clear_slot(struct sc_cache *cache, u32 n)
{
	sc_index_remove(&cache->index, n);
	cache->slots[n].state.word = 0;
}

/* Slots are only indexed for now; sc_replay_finish() links and counts them. */
static bool apply_entry(struct sc_cache *cache, const struct sc_layout *layout, u32 n,
			const struct sc_disk_entry *entry)
{
	u64 word = le64_to_cpu(entry->word);
	u32 level = word >> SC_ENTRY_LEVEL_SHIFT & SC_ENTRY_LEVEL_MASK, older;
	union sc_state state = { .word = 0 };

	if (n >= layout->slots)
		return false;
	if (sc_is_live(sc_state_of(cache, n)))
		clear_slot(cache, n);
	if (!word)
		return true;
	if (word & ~ENTRY_KNOWN_BITS || !(word & SC_ENTRY_USED) || level >= SC_NR_LEVELS ||
	    !sc_layout_holds_data(layout, n))
		return false;

	state.block = word & ENTRY_BLOCK_MASK;
	state.level = level;
	state.queue = SC_KEPT;
	state.phase = word & SC_ENTRY_DIRTY ? SC_DIRTY : SC_CLEAN;
	state.recorded_dirty = sc_is_dirty(state);
	state.recorded_clean = !sc_is_dirty(state);
	state.buffered = !!(word & SC_ENTRY_BUFFERED);
	state.pinned = !!(word & SC_ENTRY_PINNED);
	state.full = sc_valid_run(entry->valid, 0, sc_block_sectors(cache), true) ==
		     sc_block_sectors(cache);

	older = sc_index_find(&cache->index, state.block);
	if (older != SC_NONE)
		clear_slot(cache, older);
	cache->slots[n].state = state;
	memcpy(sc_valid_of(cache, n), entry->valid, sc_valid_bytes(cache->block_shift));
	sc_index_add(&cache->index, n);
	return true;
}

static bool apply_page(struct sc_cache *cache, const struct sc_layout *layout,
		       const struct sc_disk_page *page)
{
	u32 n = sc_journal_slice(layout, le64_to_cpu(page->sequence));
	u32 end = min(n + layout->slice_slots, layout->slots), records;
	const void *at = page->slice;

	for (; n < end; n++, at += layout->entry_size)
		if (!apply_entry(cache, layout, n, at))
			return false;

	at = page->journal;
	for (records = le32_to_cpu(page->records); records; records--, at += layout->record_size) {
		const struct sc_disk_record *record = at;

		if (!apply_entry(cache, layout, le32_to_cpu(record->slot),
				 (const struct sc_disk_entry *)record->entry))
			return false;
	}
	return true;
}

int sc_replay(struct sc_cache *cache, struct sc_super *super, struct sc_reader *reader,
	      struct sc_error *error)
{
	struct ring ring = { .super = super, .reader = reader, .error = error };
	const struct sc_layout *layout = &super->layout;
	u64 head = super->head, sequence;
	int err;

	/* Also after a clean stop: the superblock may be an old one that was put back. */
	err = find_head(&ring, &head);
	if (err)
		return err;

	for (sequence = head - min_t(u64, head, layout->table_pages); sequence < head; sequence++) {
		u32 position = sc_layout_position(layout, sequence);
		const struct sc_disk_page *page;

		err = find_page(&ring, sequence, &page);
		if (err)
			return err;
		if (!page)
			return sc_fail(error, -EUCLEAN,
				       "both copies of metadata page %u are damaged, at sectors %llu and %llu of the fast device",
				       position, (u64)sc_layout_page_sector(layout, 0, position),
				       (u64)sc_layout_page_sector(layout, 1, position));
		if (!apply_page(cache, layout, page))
			return sc_fail(error, -EUCLEAN,
				       "metadata page %u of the fast device is damaged: an entry is out of bounds",
				       position);
	}
	super->head = head;
	return 0;
}

static bool is_beyond_volume(const struct sc_cache *cache, u32 n, sector_t volume_sectors)
{
	sector_t start = sc_to_sector(cache, sc_state_of(cache, n).block);

	if (start >= volume_sectors)
		return true;
	return volume_sectors - start < sc_block_sectors(cache) &&
	       sc_valid_any(sc_valid_of(cache, n), volume_sectors - start, sc_block_sectors(cache));
}

int sc_replay_check_slot(const struct sc_cache *cache, u32 n, const struct sc_circumstances *now,
			 struct sc_error *error)
{
	union sc_state state = sc_state_of(cache, n);

	if (!sc_is_dirty(state))
		return 0;
	if (n >= sc_layout_slot_limit(now->layout, now->fast_sectors))
		return sc_fail(error, -ENOSPC,
			       "the fast device has shrunk to %llu sectors, but has dirty data at sector %llu; drain the cache first",
			       (u64)now->fast_sectors, (u64)sc_to_sector(cache, n));
	if (is_beyond_volume(cache, n, now->volume_sectors))
		return sc_fail(error, -ENOSPC,
			       "the volume has shrunk to %llu sectors, but has dirty data at sector %llu; drain the cache first",
			       (u64)now->volume_sectors, (u64)sc_to_sector(cache, state.block));
	return 0;
}

static void adopt(struct sc_cache *cache, u32 n, const struct sc_circumstances *now)
{
	union sc_state state = sc_state_of(cache, n);
	bool fits = n < cache->slot_limit && !is_beyond_volume(cache, n, now->volume_sectors);

	atomic_set(&cache->slots[n].holds, 1);
	cache->slots[n].state.word = 0;
	sc_slot_set(cache, n, state);
	sc_bitset_remove(&cache->changed, n);
	if (sc_is_dirty(state) || (fits && now->keep_clean))
		return;

	if (!fits || !state.pinned) {
		sc_slot_drop(cache, n);
		return;
	}
	/* The pin stays, and the next read loads the block again. */
	memset(sc_valid_of(cache, n), 0, sc_valid_bytes(cache->block_shift));
	cache->slots[n].state.full = 0;
	sc_bitset_add(&cache->changed, n);
}

int sc_replay_finish(struct sc_cache *cache, const struct sc_circumstances *now,
		     struct sc_error *error)
{
	u32 n, usable = 0;

	cache->slot_limit = sc_layout_slot_limit(now->layout, now->fast_sectors);
	for (n = 0; n < cache->nr_slots; n++) {
		bool holds_data = n < cache->slot_limit && sc_layout_holds_data(now->layout, n);
		int err = sc_replay_check_slot(cache, n, now, error);

		if (err)
			return err;
		if (sc_is_live(sc_state_of(cache, n)))
			adopt(cache, n, now);
		else if (holds_data)
			sc_slot_offer(cache, n);
		usable += holds_data;
		sc_breathe(n);
	}
	sc_cache_set_size(cache, usable);
	return 0;
}
