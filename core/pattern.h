/* SPDX-License-Identifier: GPL-2.0 */
/* What untagged I/O gives away: sequential streams, and misses that fall close together. */
#ifndef SC_PATTERN_H
#define SC_PATTERN_H

#include "cache.h"

#define SC_STREAMS 32
#define SC_RECENT_MISSES 1024
#define SC_READ_AROUND_SECTORS 128

struct sc_stream {
	sector_t next;
	u64 sectors;
	u32 credit; /* keeps a stream from being pushed out by random I/O */
};

/* One for reads and one for writes. Zeroed, it is ready. */
struct sc_streams {
	struct sc_stream streams[SC_STREAMS];
	u32 hand;
};

struct sc_locality {
	u32 regions[SC_RECENT_MISSES];
	u32 score;
};

/*
 * The stream that a request at @sector continues, or a new one. Turns *@hint
 * into a bypass if that stream is past the cutoff.
 */
struct sc_stream *sc_stream_follow(struct sc_streams *streams, const struct sc_cache *cache,
				   sector_t sector, struct sc_hint *hint);

static inline void sc_stream_advance(struct sc_stream *stream, sector_t sector, u32 sectors)
{
	stream->next = sector + sectors;
	stream->sectors += sectors;
}

/* Notes a miss, and says whether to load the SC_READ_AROUND_SECTORS that it lies in. */
bool sc_locality_note(struct sc_locality *locality, sector_t sector);

#endif /* SC_PATTERN_H */
