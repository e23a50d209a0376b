/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Temporary files. The server never syncs them, and the kernel's own write-out carries no tag, so
 * the process that spills starts the write-out itself. Each call keeps errno unless it fails.
 */
#ifndef PG_SEMCACHE_SPILL_H
#define PG_SEMCACHE_SPILL_H

#include "postgres.h"

/* These fail, with errno set, if a write-out of the file has failed: it may have lost data. */
int spill_after_write(int fd, size_t size);
int spill_before_read(int fd);

/* A cursor may keep its files for longer than the kernel leaves them unwritten. */
void spill_before_pause(void);

/* These take any file. */
void spill_before_close(int fd);
void spill_before_unlink(const char *path);

#endif
