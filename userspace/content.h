/* SPDX-License-Identifier: GPL-2.0 */
/* What a device holds, and how to make it blank. */
#ifndef SEMCACHE_CONTENT_H
#define SEMCACHE_CONTENT_H

#include <stdbool.h>

#include "device.h"

enum content_kind {
	CONTENT_BLANK,
	CONTENT_FOREIGN,
	CONTENT_CACHE,
	/* Damaged, or of a newer format. */
	CONTENT_UNUSABLE_CACHE,
	/* Some other format, in the gaps of which a superblock has survived. */
	CONTENT_OVERWRITTEN_CACHE,
};

struct content {
	enum content_kind kind;
	/* Completes "the device holds ...". */
	char description[1024];
};

/* A function that fails has told the user why. */

bool content_examine(const struct device *device, struct content *content);

/* Erases every signature and zeroes both ends of @device, which is claimed. */
bool content_wipe(const struct device *device);

#endif
