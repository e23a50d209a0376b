// SPDX-License-Identifier: GPL-2.0
#include "offload.h"
#include "writeback.h"

/*
 * A busy block may be waiting for the library itself. The cleaner would wait for
 * it, and writes to the rest of the batch would wait for the cleaner.
 */
u32 sc_offload_peek(const struct sc_cache *cache, struct sc_stretch *stretch)
{
	unsigned int left;

	for (left = SC_BATCH; left; left--) {
		u32 n = sc_sweep_next(&cache->sweep, cache->slots, stretch->block);

		if (n == SC_NONE || sc_state_of(cache, n).block >= stretch->end)
			break;
		stretch->block = sc_state_of(cache, n).block;
		if (!sc_state_of(cache, n).busy)
			return n;
		stretch->block++;
	}
	return SC_NONE;
}

static struct sc_stretch all_of(const struct sc_cache *cache, const struct sc_platters *platters,
				u64 platter)
{
	u64 blocks = platters->platter_sectors >> cache->block_shift;

	return (struct sc_stretch){ platter * blocks, (platter + 1) * blocks };
}

/* What lies ahead of the head, or else what lies behind it. */
static bool find_loaded(const struct sc_cache *cache, const struct sc_platters *platters,
			const struct sc_drive *drive, struct sc_stretch *stretch)
{
	struct sc_stretch whole = all_of(cache, platters, drive->platter);

	*stretch = (struct sc_stretch){ drive->head >> cache->block_shift, whole.end };
	if (sc_offload_peek(cache, stretch) != SC_NONE)
		return true;
	*stretch = whole;
	return sc_offload_peek(cache, stretch) != SC_NONE;
}

static bool is_planned(const struct sc_stretch *stretches, u32 count)
{
	u32 i;

	for (i = 0; i < count; i++)
		if (stretches[i].end == stretches[count].end)
			return true;
	return false;
}

/*
 * The root of the sweep is a dirty block drawn at random, so the first choice
 * tends to be the platter with the most of them. The next ones follow it.
 */
static u32 add_unloaded(const struct sc_cache *cache, const struct sc_platters *platters,
			struct sc_stretch *stretches, u32 count)
{
	u32 n = cache->sweep.root, left;

	for (left = SC_MAX_DRIVES; left && count < platters->nr_drives; left--) {
		sector_t sector = sc_to_sector(cache, sc_state_of(cache, n).block);
		struct sc_stretch *stretch = &stretches[count];

		*stretch = all_of(cache, platters, sc_platter_of(platters, sector));
		if (!is_planned(stretches, count) && sc_offload_peek(cache, stretch) != SC_NONE)
			count++;
		n = sc_sweep_next(&cache->sweep, cache->slots, stretch->end);
		if (n == SC_NONE)
			n = sc_sweep_next(&cache->sweep, cache->slots, 0);
	}
	return count;
}

static bool is_worth_a_switch(const struct sc_cache *cache)
{
	return sc_writeback_is_pressing(cache) ||
	       cache->count.buffered > cache->buffer_limit - cache->buffer_limit / 4;
}

u32 sc_offload_plan(const struct sc_cache *cache, const struct sc_platters *platters, u64 now,
		    bool room_is_wanted, struct sc_stretch stretches[SC_MAX_DRIVES])
{
	const struct sc_drive *drive;
	u32 count = 0;

	if (!cache->sweep.count)
		return 0;
	for (drive = platters->drives; drive < platters->drives + platters->nr_drives; drive++)
		count += sc_platters_is_open(platters, drive, now) &&
			 find_loaded(cache, platters, drive, &stretches[count]);
	if (room_is_wanted || is_worth_a_switch(cache))
		return add_unloaded(cache, platters, stretches, count);
	return count;
}

bool sc_offload_is_due(const struct sc_cache *cache, const struct sc_platters *platters, u64 now,
		       bool room_is_wanted)
{
	struct sc_stretch stretches[SC_MAX_DRIVES];

	return !cache->lost && (sc_writeback_must_gather(cache) ||
				sc_offload_plan(cache, platters, now, room_is_wanted, stretches));
}
