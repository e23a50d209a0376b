/* SPDX-License-Identifier: GPL-2.0 */
/* When background work runs, and how one piece of work waits for another. */
#ifndef SC_IO_BACKGROUND_H
#define SC_IO_BACKGROUND_H

#include "dm-semcache.h"

/* After this many seconds in which every write-back has failed, nobody waits for the cleaner. */
#define SC_PATIENCE 30

void sc_background_init(struct semcache *sc);

/* The rest is called under the volume's lock. */

/* Starts whatever background work the state of the cache calls for. */
void sc_kick(struct semcache *sc);

/* sc_kick(), after something that others may be waiting for. */
void sc_wake(struct semcache *sc);

/* Until the next sc_wake(). */
void sc_sleep(struct semcache *sc) __must_hold(&sc->lock);

/* Between two batches of a long job. */
void sc_relax(struct semcache *sc) __must_hold(&sc->lock);

/* Has barrier @number run, and returns it. */
u64 sc_barrier_want(struct sc_barrier *barrier, u64 number);

/* Runs a barrier that starts after now, and waits for it. */
int sc_barrier_run(struct semcache *sc, struct sc_barrier *barrier) __must_hold(&sc->lock);

static inline u64 sc_barrier_next(const struct sc_barrier *barrier)
{
	return barrier->started + 1;
}

/* From here on the fast device is neither read nor written. */
void sc_lose_fast(struct semcache *sc);

/* After a failed read: has a commit find out whether the whole fast device is gone. */
void sc_suspect_fast(struct semcache *sc);

enum sc_health sc_health(const struct semcache *sc);

static inline bool sc_room_is_wanted(const struct semcache *sc)
{
	return !list_empty(&sc->roomless) || !list_empty(&sc->spilling) || sc->loaders_roomless;
}

/* Needs no lock. */
static inline void sc_note_slow_use(struct semcache *sc)
{
	WRITE_ONCE(sc->slow_used, jiffies);
}

static inline bool sc_slow_rested_for(const struct semcache *sc, unsigned long time)
{
	return time_is_before_eq_jiffies(READ_ONCE(sc->slow_used) + time);
}

#endif /* SC_IO_BACKGROUND_H */
