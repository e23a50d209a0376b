/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Belady's optimum with bypass: the most hits that any cache can have which
 * loads only the blocks that are asked for. It sees references to blocks and
 * nothing else, reads and writes alike, and needs the whole trace in RAM.
 */
#ifndef SEMCACHE_SIM_OPTIMUM_H
#define SEMCACHE_SIM_OPTIMUM_H

#include "outcome.h"
#include "userspace/trace/request.h"

struct future;

struct future *future_new(u32 block_shift);
void future_free(struct future *future);
void future_add(struct future *future, const struct trace_request *requests, size_t count);

/* Counts everything at @level. */
struct outcome optimum_replay(const struct future *future, u32 blocks, unsigned int level);

#endif
