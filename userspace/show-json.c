// SPDX-License-Identifier: GPL-2.0
/* The status for scripts: keys may be added, but never renamed or dropped. */
#include <json.h>
#include <stdio.h>
#include <stdlib.h>

#include "alloc.h"
#include "device.h"
#include "escape.h"
#include "show.h"

#define JSON_STYLE \
	(JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED | JSON_C_TO_STRING_NOSLASHESCAPE)

static void add(struct json_object *object, const char *key, struct json_object *value)
{
	json_object_object_add(object, key, must(value));
}

static void add_count(struct json_object *object, const char *key, uint64_t count)
{
	add(object, key, json_object_new_uint64(count));
}

static void add_text(struct json_object *object, const char *key, const char *text)
{
	char *escaped = escape_for_json(text);

	add(object, key, json_object_new_string(escaped));
	free(escaped);
}

static void add_device(struct json_object *object, const char *key, dev_t number)
{
	char *path = device_path(number);

	add_text(object, key, path);
	free(path);
}

/* Null until there has been an access: zero would claim that all of them missed. */
static void add_hit_ratio(struct json_object *object, uint64_t hits, uint64_t misses)
{
	if (hits + misses)
		add(object, "hit_ratio",
		    json_object_new_double((double)hits / (double)(hits + misses)));
	else
		json_object_object_add(object, "hit_ratio", NULL);
}

static struct json_object *describe_levels(const struct status *status)
{
	struct json_object *levels = must(json_object_new_array());

	for (int priority = 0; priority < STATUS_PRIORITIES; priority++) {
		const struct level_status *level = &status->level[priority];
		struct json_object *object;

		if (!level->reported)
			continue;
		object = must(json_object_new_object());
		add_count(object, "priority", priority);
		add_count(object, "used", level->used);
		add_count(object, "used_bytes", level->used * status->count[COUNT_BLOCK_SIZE]);
		add_count(object, "hits", level->hits);
		add_count(object, "misses", level->misses);
		add_hit_ratio(object, level->hits, level->misses);
		json_object_array_add(levels, object);
	}
	return levels;
}

static struct json_object *describe_volume(const struct volume *volume)
{
	struct json_object *object = must(json_object_new_object());
	const struct status *status = &volume->status;
	const uint64_t *count = status->count;

	add_text(object, "name", volume->name);
	add_device(object, "device", volume->number);
	add_device(object, "fast_device", volume->fast);
	add_device(object, "slow_device", volume->slow);
	add_text(object, "state", status->state);
	add_text(object, "mode", status->mode);
	add(object, "draining", json_object_new_boolean(status->draining));
	add(object, "suspended", json_object_new_boolean(volume->suspended));
	add_count(object, "size_bytes", volume->bytes);
	add_count(object, "cache_bytes", status_bytes(status, COUNT_BLOCKS));
	add_count(object, "used_bytes", status_bytes(status, COUNT_USED));
	add_count(object, "dirty_bytes", status_bytes(status, COUNT_DIRTY));
	for (int counter = 0; counter < COUNTERS; counter++)
		add_count(object, counter_keys[counter], count[counter]);
	add_hit_ratio(object, count[COUNT_READ_HITS] + count[COUNT_WRITE_HITS],
		      count[COUNT_READ_MISSES] + count[COUNT_WRITE_MISSES]);
	add(object, "levels", describe_levels(status));
	return object;
}

void show_json(const struct volume *volumes, size_t count)
{
	struct json_object *root = must(json_object_new_object());
	struct json_object *list = must(json_object_new_array());

	for (size_t i = 0; i < count; i++)
		json_object_array_add(list, describe_volume(&volumes[i]));
	add(root, "volumes", list);
	puts(json_object_to_json_string_ext(root, JSON_STYLE));
	json_object_put(root);
}
