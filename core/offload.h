/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Which dirty blocks go to a library next: those of the platters that are loaded
 * anyway. Other platters are loaded for them only if the write buffer is nearly
 * full, or if nothing may stay dirty.
 */
#ifndef SC_OFFLOAD_H
#define SC_OFFLOAD_H

#include "cache.h"
#include "platters.h"

/* Blocks of one platter. */
struct sc_stretch {
	u64 block, end;
};

/*
 * Finds a stretch with dirty blocks for as many drives as it can, and returns how
 * many. @room_is_wanted: somebody waits for the cleaner.
 */
u32 sc_offload_plan(const struct sc_cache *cache, const struct sc_platters *platters, u64 now,
		    bool room_is_wanted, struct sc_stretch stretches[SC_MAX_DRIVES]);

/* Whether the cleaner has work. */
bool sc_offload_is_due(const struct sc_cache *cache, const struct sc_platters *platters, u64 now,
		       bool room_is_wanted);

/* Moves @stretch up to the next block to write back, and returns its slot or SC_NONE. */
u32 sc_offload_peek(const struct sc_cache *cache, struct sc_stretch *stretch);

#endif /* SC_OFFLOAD_H */
