// SPDX-License-Identifier: GPL-2.0
#include "policy.h"

static void lru_add(struct sc_level *level, struct sc_slot *slots, u32 n)
{
	sc_list_append(&level->list, slots, n);
}

static void lru_remove(struct sc_level *level, struct sc_slot *slots, u32 n)
{
	sc_list_remove(&level->list, slots, n);
}

static void lru_hit(struct sc_level *level, struct sc_slot *slots, u32 n)
{
	lru_remove(level, slots, n);
	lru_add(level, slots, n);
}

static u32 lru_victim(struct sc_level *level, struct sc_slot *slots)
{
	return level->list.first;
}

const struct sc_policy sc_lru_policy = {
	.add = lru_add,
	.remove = lru_remove,
	.hit = lru_hit,
	.victim = lru_victim,
};
