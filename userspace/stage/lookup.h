/* SPDX-License-Identifier: GPL-2.0 */
/* Where the inputs of a list lie. */
#ifndef SEMCACHE_STAGE_LOOKUP_H
#define SEMCACHE_STAGE_LOOKUP_H

#include "joblist.h"

/*
 * Gives every input its runs, and finds the one @volume that they are on. Names each
 * input that cannot be staged, and is false if there is one.
 */
bool lookup_inputs(const struct joblist *list, dev_t *volume);

#endif
