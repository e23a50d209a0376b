/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The jobs of a list that have succeeded, until all of them have. A job is known
 * by its command and its inputs, so the list may be edited between two runs.
 */
#ifndef SEMCACHE_STAGE_FINISHED_H
#define SEMCACHE_STAGE_FINISHED_H

#include "joblist.h"
#include "logbook.h"

/* A list is known by its @path and the working folder. */
void finished_init(struct logbook *book, const char *path);

/* Takes the finished jobs out of @list, and returns how many there were. */
unsigned int finished_skip(const struct logbook *book, struct joblist *list);

bool finished_add(struct logbook *book, const struct job *job);

#endif
