/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PG_SEMCACHE_STORAGE_H
#define PG_SEMCACHE_STORAGE_H

#include "postgres.h"

struct storage {
	/* Without privilege, any device-mapper device that spans several others looks like one. */
	bool may_be_volume;
	/* The filesystem is mounted with "discard". */
	bool discards;
};

/* What lies under a file. The answer lasts until the next call. Never throws. */
const struct storage *storage_under(int fd);

#endif
