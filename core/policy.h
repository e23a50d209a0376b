/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Replacement within one level. A policy orders the blocks that may leave: the
 * clean ones that are neither pinned nor busy. It is called under the volume's
 * lock, so no call may block or take more than constant time.
 */
#ifndef SC_POLICY_H
#define SC_POLICY_H

#include "slot.h"

struct sc_level {
	struct sc_list list;
	u32 used; /* every block of this priority, whether the policy has it or not */
	u32 share; /* the most that it may hold */
};

struct sc_policy {
	void (*add)(struct sc_level *level, struct sc_slot *slots, u32 n);
	void (*remove)(struct sc_level *level, struct sc_slot *slots, u32 n);
	/* Read hits are reported in batches, and some are lost under overload. */
	void (*hit)(struct sc_level *level, struct sc_slot *slots, u32 n);
	/* The block that should leave next, or SC_NONE. It may stay after all. */
	u32 (*victim)(struct sc_level *level, struct sc_slot *slots);
};

extern const struct sc_policy sc_lru_policy;

#endif /* SC_POLICY_H */
