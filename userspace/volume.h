/* SPDX-License-Identifier: GPL-2.0 */
/* Running volumes, whether this tool or dmsetup made them. */
#ifndef SEMCACHE_VOLUME_H
#define SEMCACHE_VOLUME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#include "status.h"

#define VOLUME_NAME_SIZE 128

struct volume {
	char name[VOLUME_NAME_SIZE];
	/* As in /dev/mapper, where a space reads \x20. */
	char kernel_name[VOLUME_NAME_SIZE];
	dev_t number;
	dev_t fast;
	dev_t slow;
	uint64_t bytes;
	int openers;
	bool suspended;
	struct status status;
};

bool volume_name_is_valid(const char *name);

/* Each of the following that returns false has told the user why. */

/* All volumes, sorted by name, in an array that the caller frees. */
bool volume_list(struct volume **volumes, size_t *count);

/* @name is in either spelling, or a path in /dev/mapper. */
bool volume_find(const char *name, struct volume *volume);

/* Reads the status again. */
bool volume_refresh(struct volume *volume);

bool volume_message(const struct volume *volume, const char *message);
bool volume_remove(const struct volume *volume);

/* Whether volume_create() can work: the name is free and the target is there. */
bool volume_can_create(const char *name);

/* Leaves no device behind if it fails. */
bool volume_create(const char *name, uint64_t sectors, const char *parameters);

#endif
