/* SPDX-License-Identifier: GPL-2.0 */
/* The jobs as the user wrote them. They last as long as the program. */
#ifndef SEMCACHE_STAGE_JOBLIST_H
#define SEMCACHE_STAGE_JOBLIST_H

#include <stdint.h>

#include "runs.h"

/* A file, a folder or a range. Jobs that name it alike share it. */
struct input {
	char *path;
	uint64_t offset, length; /* the length is 0 for all of it */
	GArray *runs; /* on the volume; NULL until it is looked up */
};

struct job {
	unsigned long line;
	char **command; /* NULL if there is none */
	GPtrArray *inputs;
	GArray *items; /* of u32: its items in the batch */
};

struct joblist {
	const char *name; /* for messages */
	GPtrArray *jobs;
};

/* @command is for the lines that have none. Names every bad line, and is false if there is one. */
bool joblist_read(struct joblist *list, const char *path, char **command);

bool joblist_check_commands(const struct joblist *list);

void job_complain(const struct joblist *list, const struct job *job, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* Its first input, and how many more it has. The caller frees it. */
char *job_summary(const struct job *job);

#endif
