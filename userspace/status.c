// SPDX-License-Identifier: GPL-2.0
#include "status.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "units.h"

const char *const counter_keys[COUNTERS] = {
	[COUNT_BLOCK_SIZE] = "block_size",
	[COUNT_BLOCKS] = "blocks",
	[COUNT_USED] = "used",
	[COUNT_DIRTY] = "dirty",
	[COUNT_BUFFERED] = "buffered",
	[COUNT_STUCK] = "stuck",
	[COUNT_PINNED] = "pinned",
	[COUNT_THRESHOLD] = "threshold",
	[COUNT_RAM_BYTES] = "ram_bytes",
	[COUNT_READ_HITS] = "read_hits",
	[COUNT_READ_MISSES] = "read_misses",
	[COUNT_WRITE_HITS] = "write_hits",
	[COUNT_WRITE_MISSES] = "write_misses",
	[COUNT_BYPASSED] = "bypassed",
	[COUNT_EVICTED] = "evicted",
	[COUNT_DISCARDED] = "discarded",
	[COUNT_WRITTEN_BACK] = "written_back",
	[COUNT_FAST_ERRORS] = "fast_errors",
	[COUNT_SLOW_ERRORS] = "slow_errors",
	[COUNT_PREFETCHES] = "prefetches",
};

/* The place for a key such as "p3_hits", or NULL. */
static uint64_t *level_counter(struct status *status, const char *key)
{
	struct level_status *level;
	unsigned long priority;
	uint64_t *counter;
	char *name;

	if (key[0] != 'p' || !isdigit((unsigned char)key[1]))
		return NULL;
	priority = strtoul(key + 1, &name, 10);
	if (priority >= STATUS_PRIORITIES)
		return NULL;
	level = &status->level[priority];
	if (!strcmp(name, "_used"))
		counter = &level->used;
	else if (!strcmp(name, "_dirty"))
		counter = &level->dirty;
	else if (!strcmp(name, "_hits"))
		counter = &level->hits;
	else if (!strcmp(name, "_misses"))
		counter = &level->misses;
	else
		return NULL;
	level->reported = true;
	return counter;
}

static uint64_t *find_counter(struct status *status, const char *key)
{
	for (int i = 0; i < COUNTERS; i++) {
		if (!strcmp(key, counter_keys[i]))
			return &status->count[i];
	}
	return level_counter(status, key);
}

static bool take_word(struct status *status, const char *key, const char *value)
{
	uint64_t *counter = find_counter(status, key);

	if (counter)
		return parse_count(value, counter);
	if (!strcmp(key, "state"))
		snprintf(status->state, sizeof(status->state), "%s", value);
	else if (!strcmp(key, "mode"))
		snprintf(status->mode, sizeof(status->mode), "%s", value);
	else if (!strcmp(key, "uuid"))
		snprintf(status->uuid, sizeof(status->uuid), "%s", value);
	else if (!strcmp(key, "draining"))
		status->draining = strcmp(value, "0") != 0;
	return true;
}

bool status_parse(const char *line, struct status *status)
{
	char *copy = must(strdup(line));
	bool valid = true;

	memset(status, 0, sizeof(*status));
	for (char *rest = copy; rest && valid;) {
		char *value = strsep(&rest, " ");
		const char *key = strsep(&value, "=");

		if (value)
			valid = take_word(status, key, value);
	}
	free(copy);
	return valid && *status->state && *status->mode && status->count[COUNT_BLOCK_SIZE];
}
