// SPDX-License-Identifier: GPL-2.0
#include "index.h"

static u32 buckets_for(u32 nr_slots)
{
	return nr_slots / 2 + 1;
}

u64 sc_index_bytes(u32 nr_slots)
{
	return (u64)buckets_for(nr_slots) * sizeof(u32) + SC_SHARDS * sizeof(struct sc_shard);
}

int sc_index_init(struct sc_index *index, struct sc_slot *slots, u32 nr_slots)
{
	u32 i;

	index->slots = slots;
	index->nr_buckets = buckets_for(nr_slots);
	index->buckets = sc_array_alloc(index->nr_buckets, sizeof(*index->buckets));
	index->shards = sc_array_alloc(SC_SHARDS, sizeof(*index->shards));
	if (!index->buckets || !index->shards)
		return -ENOMEM;

	for (i = 0; i < index->nr_buckets; i++) {
		index->buckets[i] = SC_NONE;
		sc_breathe(i);
	}
	for (i = 0; i < SC_SHARDS; i++)
		spin_lock_init(&index->shards[i].lock);
	return 0;
}

void sc_index_destroy(struct sc_index *index)
{
	sc_array_free(index->buckets);
	sc_array_free(index->shards);
}

void sc_index_add(struct sc_index *index, u32 n)
{
	u64 block = index->slots[n].state.block;
	u32 *bucket = &index->buckets[sc_index_bucket(index, block)];
	struct sc_shard *shard = sc_index_shard(index, block);
	unsigned long flags;

	spin_lock_irqsave(&shard->lock, flags);
	index->slots[n].chain = *bucket;
	*bucket = n;
	spin_unlock_irqrestore(&shard->lock, flags);
}

void sc_index_remove(struct sc_index *index, u32 n)
{
	u64 block = index->slots[n].state.block;
	u32 *link = &index->buckets[sc_index_bucket(index, block)];
	struct sc_shard *shard = sc_index_shard(index, block);
	unsigned long flags;

	while (*link != n)
		link = &index->slots[*link].chain;

	spin_lock_irqsave(&shard->lock, flags);
	*link = index->slots[n].chain;
	spin_unlock_irqrestore(&shard->lock, flags);
}
