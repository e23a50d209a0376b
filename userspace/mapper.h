/* SPDX-License-Identifier: GPL-2.0 */
/* Requests to device-mapper, with the kernel's reason when one fails. */
#ifndef SEMCACHE_MAPPER_H
#define SEMCACHE_MAPPER_H

#include <libdevmapper.h>
#include <stdbool.h>

#define TARGET_NAME "semcache"

/*
 * Starts a request about the device that the kernel calls @kernel_name, or
 * about none if that is NULL. Exits if device-mapper cannot be reached.
 */
struct dm_task *mapper_task(int type, const char *kernel_name);

/*
 * The same for a name that the user chose, which libdevmapper spells with
 * \xNN where udev needs that. Returns NULL, having said why, for a bad name.
 */
struct dm_task *mapper_task_for_new_name(int type, const char *name);

/* Runs @task. If it fails, says "cannot <action>" and why. */
bool mapper_run(struct dm_task *task, const char *action);

/* The same for a task that adds or removes a node; returns when that is done. */
bool mapper_run_with_node(struct dm_task *task, const char *action);

#endif
