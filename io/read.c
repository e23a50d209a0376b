// SPDX-License-Identifier: GPL-2.0
#include "background.h"
#include "fill.h"
#include "fragment.h"
#include "hits.h"
#include "library.h"
#include "read.h"

/* Not a result of map: the block was cached between two looks. */
#define LOOK_AGAIN (-EAGAIN)

static noinline void release_slot(struct semcache *sc, u32 n)
{
	unsigned long flags;

	spin_lock_irqsave(&sc->lock, flags);
	sc_slot_release(&sc->cache, n);
	sc_wake(sc);
	spin_unlock_irqrestore(&sc->lock, flags);
}

static __always_inline bool map_hit(struct sc_request *request, struct bio *bio)
{
	struct sc_hit *hit = &request->hit;
	struct semcache *sc = request->sc;
	struct sc_cache *cache = &sc->cache;
	sector_t sector = bio->bi_iter.bi_sector;
	bool found;

	if (unlikely(READ_ONCE(cache->lost)))
		return false;
	found = sc_read_hit(cache, sector, min(bio_sectors(bio), SC_MAX_IO_SECTORS), hit);
	if (unlikely(hit->orphan != SC_NONE))
		release_slot(sc, hit->orphan);
	if (!found)
		return false;

	sc_bio_accept(bio, hit->sectors);
	sc_hits_note(sc, hit, request->hint);
	request->route = SC_READ_FAST;
	request->iter = bio->bi_iter;

	/* Ordinary buffered reads ask to fail fast, and a failure here costs the block. */
	bio->bi_opf &= ~(REQ_RAHEAD | REQ_FAILFAST_MASK);
	bio->bi_iter.bi_sector =
		sc_to_sector(cache, hit->slot) + (sector & (sc_block_sectors(cache) - 1));
	bio_set_dev(bio, sc->fast.bdev);
	return true;
}

static int map_without_fast(struct sc_request *request, struct bio *bio)
{
	struct sc_cache *cache = &request->sc->cache;
	sector_t sector = bio->bi_iter.bi_sector;
	u32 blocks;

	sc_bio_accept(bio, SC_MAX_IO_SECTORS);
	if (sc_read_needs_cache(cache, sector, bio_sectors(bio)))
		return DM_MAPIO_KILL;

	blocks = sc_blocks_in(cache, sector, bio_sectors(bio));
	cache->stats.read_misses += blocks;
	cache->stats.bypassed += blocks;
	return DM_MAPIO_REMAPPED;
}

/* Widens a miss to whole blocks, or further where misses fall close together. */
static struct sc_fill *new_fill(struct sc_request *request, sector_t sector, u32 sectors)
{
	struct semcache *sc = request->sc;
	u32 align = sc_read_around(&sc->locality, &sc->cache, sector, request->hint);
	struct sc_fill *fill = sc_fill_new(sc, sector, sectors, align, request->hint);

	return fill || align == 1 ? fill : sc_fill_new(sc, sector, sectors, 1, request->hint);
}

/* Under the volume's lock. The caller starts *@started, if that is set. */
static int map_miss(struct sc_request *request, struct bio *bio, struct sc_fill **started)
{
	struct semcache *sc = request->sc;
	sector_t sector = bio->bi_iter.bi_sector;
	bool by_fragment = sc->cache.options.fragment_size, caches;
	struct sc_stream *stream = NULL;
	struct sc_fill *fill = NULL;
	u32 sectors;

	if (sc->cache.lost)
		return map_without_fast(request, bio);
	sectors = by_fragment ? sc_fragment_reach(sc, sector) : SC_MAX_IO_SECTORS;
	sectors = sc_read_miss(&sc->cache, sector, min(bio_sectors(bio), sectors));
	if (!sectors)
		return LOOK_AGAIN;
	if (request->hint.guessed)
		stream = sc_stream_follow(&sc->streams[READ], &sc->cache, sector, &request->hint);

	if (sc_hint_caches(request->hint) || sc_has_library(sc))
		fill = sc_fill_find(sc, sector, &sectors);
	sc_bio_accept(bio, sectors);
	if (stream)
		sc_stream_advance(stream, sector, sectors);

	caches = sc_read_missed(&sc->cache, sector, sectors, request->hint);
	if (by_fragment && fill)
		sc_fragment_count(sc, sector);
	else if (by_fragment && sc_fragment_join(request, caches))
		return DM_MAPIO_SUBMITTED;
	if (caches && !fill) {
		fill = new_fill(request, sector, sectors);
		if (!fill)
			sc->cache.stats.bypassed += sc_blocks_in(&sc->cache, sector, sectors);
		*started = fill;
	}
	sc_kick(sc);
	if (!fill)
		return DM_MAPIO_REMAPPED;
	sc_fill_join(fill, bio);
	return DM_MAPIO_SUBMITTED;
}

static noinline int map_slowly(struct sc_request *request, struct bio *bio)
{
	struct semcache *sc = request->sc;
	struct sc_fill *started = NULL;
	u16 ioprio = bio->bi_ioprio;
	int result;

	spin_lock_irq(&sc->lock);
	result = map_miss(request, bio, &started);
	spin_unlock_irq(&sc->lock);
	if (result == LOOK_AGAIN)
		return result;

	sc_note_slow_use(sc);
	if (started)
		sc_fill_start(started, ioprio);
	if (result != DM_MAPIO_REMAPPED)
		return result;
	if (sc_has_library(sc)) {
		sc_library_read(request);
		return DM_MAPIO_SUBMITTED;
	}
	request->route = SC_READ_SLOW;
	bio_set_dev(bio, sc->slow.bdev);
	return DM_MAPIO_REMAPPED;
}

int sc_read_map(struct sc_request *request, struct bio *bio)
{
	int result;

	do {
		if (likely(map_hit(request, bio)))
			return DM_MAPIO_REMAPPED;
		result = map_slowly(request, bio);
	} while (result == LOOK_AGAIN);
	return result;
}

static __always_inline void put_slots(struct sc_request *request)
{
	u32 n = request->hit.slot, end = n + request->hit.blocks;

	do {
		if (unlikely(sc_slot_put(&request->sc->cache, n)))
			release_slot(request->sc, n);
	} while (++n < end);
}

/* Reads each block of a failed hit again: from the slow device if that has it. */
static void reread(struct work_struct *work)
{
	struct sc_request *request = container_of(work, struct sc_request, work);
	struct bio *bio = sc_bio_of(request);
	struct bvec_iter iter = request->iter;
	sector_t end = iter.bi_sector + sc_request_sectors(request);
	struct semcache *sc = request->sc;
	struct sc_wait fast, slow;
	u32 n = request->hit.slot;
	bool refused = false;

	sc_wait_begin(&fast, &sc->fast);
	sc_wait_begin(&slow, &sc->slow);
	for (; iter.bi_size; n++) {
		struct sc_piece piece = sc_piece_at(&sc->cache, iter.bi_sector, end);
		struct bvec_iter part = iter;
		bool on_slow;

		part.bi_size = piece.sectors << SECTOR_SHIFT;
		bio_advance_iter(bio, &iter, part.bi_size);

		spin_lock_irq(&sc->lock);
		on_slow = sc_read_failed(&sc->cache, n);
		refused |= !on_slow && sc->cache.lost;
		spin_unlock_irq(&sc->lock);

		if (!on_slow)
			part.bi_sector = sc_to_sector(&sc->cache, n) + piece.offset;
		if (!refused)
			sc_batch_forward(on_slow ? &slow.batch : &fast.batch, REQ_OP_READ, bio,
					 part);
	}

	spin_lock_irq(&sc->lock);
	sc_suspect_fast(sc);
	spin_unlock_irq(&sc->lock);

	sc_wait_end(&fast);
	sc_wait_end(&slow);
	put_slots(request);
	sc_request_end(request, refused ? BLK_STS_IOERR : fast.batch.status ?: slow.batch.status);
}

static noinline int end_other_read(struct sc_request *request, struct bio *bio,
				   blk_status_t status)
{
	struct semcache *sc = request->sc;

	if (request->route == SC_READ_SLOW) {
		sc_note_slow_use(sc);
		if (status)
			sc_device_error(&sc->slow, bio, status);
		return DM_ENDIO_DONE;
	}

	sc_device_error(&sc->fast, bio, status);
	INIT_WORK(&request->work, reread);
	queue_work(sc->request_queue, &request->work);
	return DM_ENDIO_INCOMPLETE;
}

int sc_read_end_io(struct sc_request *request, struct bio *bio, blk_status_t status)
{
	if (unlikely(request->route != SC_READ_FAST || status))
		return end_other_read(request, bio, status);
	put_slots(request);
	return DM_ENDIO_DONE;
}
