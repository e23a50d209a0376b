/* SPDX-License-Identifier: GPL-2.0 */
/* Every volume and every cache on this machine, running or not. */
#ifndef SEMCACHE_INVENTORY_H
#define SEMCACHE_INVENTORY_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* Its strings last as long as the program, and are NULL where there is no such thing. */
struct listing {
	const char *name;
	const char *state;
	const char *fast, *slow;
	const char *uuid;
	bool recorded, attached;
	/* Whether the cache could be read, and the sizes are known. */
	bool counted;
	uint64_t cache_bytes, dirty_bytes;
};

/* An array of listings. @whole is false if something is left out, and the user told why. */
GArray *inventory_take(bool *whole);

#endif
