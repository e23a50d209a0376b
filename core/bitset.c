// SPDX-License-Identifier: GPL-2.0
#include "bitset.h"

static u32 words_for(u32 bits)
{
	return DIV_ROUND_UP(bits, 64);
}

u64 sc_bitset_bytes(u32 size)
{
	return (u64)(words_for(size) + words_for(words_for(size))) * sizeof(u64);
}

int sc_bitset_init(struct sc_bitset *set, u32 size)
{
	set->words = sc_array_alloc(sc_bitset_bytes(size), 1);
	if (!set->words)
		return -ENOMEM;
	set->summary = set->words + words_for(size);
	set->size = size;
	set->count = 0;
	return 0;
}

void sc_bitset_destroy(struct sc_bitset *set)
{
	sc_array_free(set->words);
}

void sc_bitset_add(struct sc_bitset *set, u32 n)
{
	u32 word = n / 64;

	if (sc_bitset_has(set, n))
		return;
	set->words[word] |= BIT_ULL(n % 64);
	set->summary[word / 64] |= BIT_ULL(word % 64);
	set->count++;
}

void sc_bitset_remove(struct sc_bitset *set, u32 n)
{
	u32 word = n / 64;

	if (!sc_bitset_has(set, n))
		return;
	set->words[word] &= ~BIT_ULL(n % 64);
	if (!set->words[word])
		set->summary[word / 64] &= ~BIT_ULL(word % 64);
	set->count--;
}

u32 sc_bitset_next(const struct sc_bitset *set, u32 from)
{
	u32 word;
	u64 bits;

	if (!set->count || from >= set->size)
		return SC_NONE;
	bits = set->words[from / 64] >> from % 64;
	if (bits)
		return from + __ffs64(bits);

	for (word = from / 64 + 1; word < words_for(set->size); word = (word | 63) + 1) {
		bits = set->summary[word / 64] >> word % 64;
		if (bits) {
			word += __ffs64(bits);
			return word * 64 + __ffs64(set->words[word]);
		}
	}
	return SC_NONE;
}
