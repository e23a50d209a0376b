// SPDX-License-Identifier: GPL-2.0
#include <linux/kfifo.h>
#include <linux/percpu.h>

#include "background.h"
#include "hits.h"

#define LOG_SIZE 512

/* The log has one writer, its CPU, and one reader, the holder of the volume's lock. */
struct sc_hits {
	u64 count[SC_NR_LEVELS];
	DECLARE_KFIFO(log, u32, LOG_SIZE);
};

static void report_cpu(struct semcache *sc, int cpu)
{
	struct sc_hits *hits = per_cpu_ptr(sc->hits, cpu);
	unsigned int left = kfifo_len(&hits->log);
	u32 slot;

	/* Pairs with the barrier in kfifo_put(): entries are read after their count. */
	smp_rmb();
	while (left-- && kfifo_get(&hits->log, &slot))
		sc_slot_report(&sc->cache, slot);
}

void sc_hits_report(struct semcache *sc)
{
	int cpu;

	for_each_possible_cpu(cpu)
		report_cpu(sc, cpu);
}

static void report_work(struct work_struct *work)
{
	struct semcache *sc = container_of(work, struct semcache, hits_work);
	int cpu;

	for_each_possible_cpu(cpu) {
		spin_lock_irq(&sc->lock);
		report_cpu(sc, cpu);
		spin_unlock_irq(&sc->lock);
	}
}

static void rank(struct semcache *sc, u32 slot, u32 blocks, struct sc_hint hint)
{
	spin_lock_irq(&sc->lock);
	while (blocks--)
		sc_rank(&sc->cache, slot++, hint);
	sc_wake(sc);
	spin_unlock_irq(&sc->lock);
}

void sc_hits_note(struct semcache *sc, u32 slot, u32 blocks, struct sc_hint hint)
{
	struct sc_hits *hits = get_cpu_ptr(sc->hits);
	bool moves = false, filling = false;
	u32 n;

	for (n = slot; n < slot + blocks; n++) {
		union sc_state state = sc_state_of(&sc->cache, n);

		hits->count[sc_hint_level(hint, state.level)]++;
		moves |= sc_hit_moves(state, hint);
		if (!sc_hint_caches(hint))
			continue;
		sc_slot_use(&sc->cache, n, state.level);
		if (READ_ONCE(sc->cache.policy)->hit && kfifo_put(&hits->log, n))
			filling |= kfifo_len(&hits->log) == LOG_SIZE / 2;
	}
	put_cpu_ptr(sc->hits);

	if (filling)
		queue_work(sc->request_queue, &sc->hits_work);
	if (moves)
		rank(sc, slot, blocks, hint);
}

void sc_hits_sum(struct semcache *sc, u64 hits[SC_NR_LEVELS])
{
	unsigned int level;
	int cpu;

	memset(hits, 0, SC_NR_LEVELS * sizeof(*hits));
	for_each_possible_cpu(cpu)
		for (level = 0; level < SC_NR_LEVELS; level++)
			hits[level] += READ_ONCE(per_cpu_ptr(sc->hits, cpu)->count[level]);
}

void sc_hits_reset(struct semcache *sc)
{
	int cpu;

	for_each_possible_cpu(cpu)
		memset(per_cpu_ptr(sc->hits, cpu)->count, 0, sizeof_field(struct sc_hits, count));
}

int sc_hits_init(struct semcache *sc)
{
	int cpu;

	INIT_WORK(&sc->hits_work, report_work);
	sc->hits = alloc_percpu(struct sc_hits);
	if (!sc->hits)
		return -ENOMEM;
	for_each_possible_cpu(cpu)
		INIT_KFIFO(per_cpu_ptr(sc->hits, cpu)->log);
	return 0;
}

void sc_hits_destroy(struct semcache *sc)
{
	free_percpu(sc->hits);
}
