// SPDX-License-Identifier: GPL-2.0
#include "background.h"
#include "flush.h"

#define FUA_BAR_TICKS 3

/* The barrier that pays what is owed, or 0. One that failed is tried anew. */
static u64 want_owed(struct sc_barrier *barrier)
{
	if (barrier->succeeded >= barrier->owed)
		return 0;
	return sc_barrier_want(barrier, max(barrier->owed, barrier->finished + 1));
}

static void wait_for(struct sc_request *request, bool slow_too)
{
	struct semcache *sc = request->sc;
	bool failed = false, waits;
	unsigned long flags;

	spin_lock_irqsave(&sc->lock, flags);
	if (slow_too)
		swap(failed, sc->slow_flush_failed);
	request->commit = want_owed(&sc->commit);
	request->flush = slow_too ? want_owed(&sc->settle) : 0;
	waits = !failed && (request->commit || request->flush);
	if (waits)
		list_add_tail(&request->link, &sc->flushes);
	else if (slow_too)
		sc->fua_barred = failed ? FUA_BAR_TICKS : 0;
	spin_unlock_irqrestore(&sc->lock, flags);

	if (!waits)
		sc_request_end(request, failed ? BLK_STS_IOERR : BLK_STS_OK);
}

void sc_flush_map(struct sc_request *request)
{
	wait_for(request, true);
}

void sc_flush_commit(struct sc_request *request)
{
	wait_for(request, false);
}

static bool has_failed(const struct sc_barrier *barrier, u64 number)
{
	return barrier->succeeded < number && number <= barrier->finished;
}

void sc_flush_progress(struct semcache *sc) __must_hold(&sc->lock)
{
	struct sc_request *request, *next;
	LIST_HEAD(flushed);
	LIST_HEAD(failed);

	list_for_each_entry_safe(request, next, &sc->flushes, link) {
		if (has_failed(&sc->settle, request->flush)) {
			sc->slow_flush_failed = false;
			list_move_tail(&request->link, &failed);
		} else if (has_failed(&sc->commit, request->commit)) {
			list_move_tail(&request->link, &failed);
		} else if (request->commit <= sc->commit.succeeded &&
			   request->flush <= sc->settle.succeeded) {
			if (sc_bio_of(request)->bi_opf & REQ_PREFLUSH)
				sc->fua_barred = 0;
			list_move_tail(&request->link, &flushed);
		}
	}

	if (!list_empty(&failed))
		sc->fua_barred = FUA_BAR_TICKS;

	spin_unlock_irq(&sc->lock);
	list_for_each_entry_safe(request, next, &flushed, link)
		sc_request_end(request, BLK_STS_OK);
	list_for_each_entry_safe(request, next, &failed, link)
		sc_request_end(request, BLK_STS_IOERR);
	spin_lock_irq(&sc->lock);
}
