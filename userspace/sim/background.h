/* SPDX-License-Identifier: GPL-2.0 */
/* What the target does between requests: cleaning, and the tick of each second. */
#ifndef SEMCACHE_SIM_BACKGROUND_H
#define SEMCACHE_SIM_BACKGROUND_H

#include "model.h"

/* Writes some dirty blocks back. Returns false if there were none to write. */
bool background_clean_batch(struct model *model);

/* Cleans for as long as the target would, given that the slow device is @idle or not. */
void background_clean(struct model *model, bool idle);

/* Moves the clock on to @second. */
void background_pass_time(struct model *model, u64 second);

#endif
