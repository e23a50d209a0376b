// SPDX-License-Identifier: GPL-2.0
#include "volume.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sysmacros.h>

#include "alloc.h"
#include "core/port.h"
#include "mapper.h"
#include "terminal.h"

enum lookup { FOUND, NOT_A_VOLUME, LOOKUP_FAILED };

/* The parameters of the device's table or status, if that is one semcache target. */
static const char *target_parameters(struct dm_task *task, struct volume *volume)
{
	char *type = NULL, *parameters = NULL;
	uint64_t start, sectors;
	struct dm_info info;

	if (!dm_task_get_info(task, &info) || !info.exists || info.target_count != 1)
		return NULL;
	dm_get_next_target(task, NULL, &start, &sectors, &type, &parameters);
	if (!type || strcmp(type, TARGET_NAME) != 0)
		return NULL;
	volume->number = makedev(info.major, info.minor);
	volume->bytes = sectors << SECTOR_SHIFT;
	volume->openers = info.open_count;
	volume->suspended = info.suspended;
	return parameters;
}

/* Reads "<major>:<minor>" and moves @text past it. */
static dev_t take_device_number(const char **text)
{
	char *end;
	unsigned long major = strtoul(*text, &end, 10);
	unsigned long minor = *end == ':' ? strtoul(end + 1, &end, 10) : 0;

	*text = end;
	return makedev(major, minor);
}

static enum lookup read_table(struct volume *volume)
{
	struct dm_task *task = mapper_task(DM_DEVICE_TABLE, volume->kernel_name);
	enum lookup result = LOOKUP_FAILED;

	/* The table of some other device may hold a key. */
	dm_task_secure_data(task);
	if (mapper_run(task, "read a table")) {
		const char *parameters = target_parameters(task, volume);

		result = parameters ? FOUND : NOT_A_VOLUME;
		if (parameters) {
			volume->fast = take_device_number(&parameters);
			volume->slow = take_device_number(&parameters);
		}
	}
	dm_task_destroy(task);
	return result;
}

bool volume_refresh(struct volume *volume)
{
	struct dm_task *task = mapper_task(DM_DEVICE_STATUS, volume->kernel_name);
	bool done;

	dm_task_no_flush(task);
	done = mapper_run(task, "read the status");
	if (done) {
		const char *line = target_parameters(task, volume);

		done = line && status_parse(line, &volume->status);
		if (!line)
			complain("the volume '%s' is gone", volume->name);
		else if (!done)
			complain("cannot understand the status of '%s': %s", volume->name, line);
	}
	dm_task_destroy(task);
	return done;
}

static void set_names(struct volume *volume, const char *kernel_name)
{
	char *name = volume->name;

	snprintf(volume->kernel_name, sizeof(volume->kernel_name), "%s", kernel_name);
	for (const char *in = volume->kernel_name; *in; name++) {
		if (!strncmp(in, "\\x", 2) && strspn(in + 2, "0123456789abcdefABCDEF") >= 2) {
			*name = (char)strtoul((char[]){ in[2], in[3], '\0' }, NULL, 16);
			in += 4;
		} else {
			*name = *in++;
		}
	}
	*name = '\0';
}

/* Every device-mapper device, of whatever target, with only its names set. */
static bool list_devices(struct volume **devices, size_t *count)
{
	struct dm_task *task = mapper_task(DM_DEVICE_LIST, NULL);
	bool done = mapper_run(task, "list the volumes");
	const struct dm_names *entry = done ? dm_task_get_names(task) : NULL;

	*devices = NULL;
	*count = 0;
	while (entry && entry->dev) {
		*devices = must(reallocarray(*devices, *count + 1, sizeof(**devices)));
		set_names(&(*devices)[(*count)++], entry->name);
		entry = entry->next ? (const void *)((const char *)entry + entry->next) : NULL;
	}
	dm_task_destroy(task);
	return done;
}

static enum lookup load(struct volume *volume)
{
	enum lookup result = read_table(volume);

	return result == FOUND && !volume_refresh(volume) ? LOOKUP_FAILED : result;
}

static int compare_names(const void *a, const void *b)
{
	return strcmp(((const struct volume *)a)->name, ((const struct volume *)b)->name);
}

bool volume_list(struct volume **volumes, size_t *count)
{
	size_t devices;
	bool done = list_devices(volumes, &devices);

	*count = 0;
	for (size_t i = 0; i < devices && done; i++) {
		enum lookup result = load(&(*volumes)[i]);

		if (result == FOUND)
			(*volumes)[(*count)++] = (*volumes)[i];
		done = result != LOOKUP_FAILED;
	}
	if (*count)
		qsort(*volumes, *count, sizeof(**volumes), compare_names);
	return done;
}

static const char *without_directory(const char *name)
{
	size_t length = strlen(dm_dir());

	return !strncmp(name, dm_dir(), length) && name[length] == '/' ? name + length + 1 : name;
}

bool volume_find(const char *name, struct volume *volume)
{
	const struct volume *match = NULL;
	struct volume *devices;
	enum lookup result;
	size_t count;

	if (!list_devices(&devices, &count))
		return false;
	name = without_directory(name);
	for (size_t i = 0; i < count; i++) {
		if (!strcmp(name, devices[i].kernel_name) ||
		    (!match && !strcmp(name, devices[i].name)))
			match = &devices[i];
	}
	if (!match) {
		complain("there is no volume '%s'", name);
		free(devices);
		return false;
	}
	*volume = *match;
	free(devices);
	result = load(volume);
	if (result == NOT_A_VOLUME)
		complain("'%s' is not a semcache volume", name);
	return result == FOUND;
}

bool volume_message(const struct volume *volume, const char *message)
{
	struct dm_task *task = mapper_task(DM_DEVICE_TARGET_MSG, volume->kernel_name);
	char *action = format_string("send '%s' to '%s'", message, volume->name);
	bool done = dm_task_set_sector(task, 0) && dm_task_set_message(task, message) &&
		    mapper_run(task, action);

	free(action);
	dm_task_destroy(task);
	return done;
}

bool volume_remove(const struct volume *volume)
{
	struct dm_task *task = mapper_task(DM_DEVICE_REMOVE, volume->kernel_name);
	bool done = mapper_run_with_node(task, "remove the volume");

	dm_task_destroy(task);
	return done;
}

bool volume_name_is_valid(const char *name)
{
	return *name && strlen(name) < VOLUME_NAME_SIZE && !strchr(name, '/') &&
	       strcmp(name, ".") != 0 && strcmp(name, "..") != 0 && strcmp(name, "control") != 0;
}

static bool name_is_free(const char *name)
{
	struct dm_task *task = mapper_task_for_new_name(DM_DEVICE_INFO, name);
	struct dm_info info = { 0 };
	bool known;

	if (!task)
		return false;
	known = mapper_run(task, "look up the name") && dm_task_get_info(task, &info);
	if (known && info.exists)
		complain("a device named '%s' exists already", name);
	dm_task_destroy(task);
	return known && !info.exists;
}

/* Asking for the target's version makes the kernel load the module. */
static bool target_is_available(void)
{
	struct dm_task *task = mapper_task(DM_DEVICE_GET_TARGET_VERSION, TARGET_NAME);
	bool available = dm_task_run(task);

	if (!available)
		complain(
			"this kernel has no semcache target: install or load the module dm-semcache");
	dm_task_destroy(task);
	return available;
}

bool volume_can_create(const char *name)
{
	return name_is_free(name) && target_is_available();
}

bool volume_create(const char *name, uint64_t sectors, const char *parameters)
{
	/* The library removes the new device if its table fails to load or resume. */
	struct dm_task *task = mapper_task_for_new_name(DM_DEVICE_CREATE, name);
	bool done;

	if (!task)
		return false;
	done = dm_task_add_target(task, 0, sectors, TARGET_NAME, parameters) &&
	       mapper_run_with_node(task, "create the volume");
	dm_task_destroy(task);
	return done;
}
