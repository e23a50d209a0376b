/* SPDX-License-Identifier: GPL-2.0 */
/* How a volume was stopped since the boot. udev leaves such a volume alone. */
#ifndef SEMCACHE_STOPPED_H
#define SEMCACHE_STOPPED_H

#include "record.h"

enum stopped { NOT_STOPPED, STOPPED_CLEAN, STOPPED_MAYBE_DIRTY };

enum stopped stopped_get(const struct record *record);

/* Tells the user why if it fails. */
bool stopped_set(const struct record *record, enum stopped how);

#endif
