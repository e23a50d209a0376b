/* SPDX-License-Identifier: GPL-2.0 */
/*
 * In shared memory each process posts the relations that its open queries read, so that all give
 * a relation the same priority. Only its owner writes a post, and nobody waits for a lock.
 */
#ifndef PG_SEMCACHE_BOARD_H
#define PG_SEMCACHE_BOARD_H

#include "postgres.h"

#include "plan.h"

#define POST_RELATIONS 256

struct posted_relation {
	Oid id;
	/* Of the deepest node that reads it at random, or NO_LEVEL. */
	int level;
	bool sequential;
};

struct post {
	int pid;
	Oid database;
	Oid user;
	/* Of all relations, also of those that found no room. */
	struct levels levels;
	int count;
	struct posted_relation relations[POST_RELATIONS];
};

void board_init(void);

/* Empties this process's post for the caller to fill. Nothing may throw before board_end(). */
struct post *board_begin(void);
void board_end(void);

/* The priority of a relation, given that the caller reads it at @level or at NO_LEVEL. */
int board_priority(Oid database, Oid relation, int level);

/* Copies the posts as each was at one moment, counting from 0. Returns false after the last. */
bool board_copy(int number, struct post *copy);

#endif
