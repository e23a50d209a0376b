/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A block device or an image file. Nothing here prints: what fails returns a negative errno.
 *
 * A device is used past the page cache, which knows nothing of what the module has written.
 * So buffers come from medium_buffer(), and ranges are whole sectors of the device.
 */
#ifndef SEMCACHE_MEDIUM_H
#define SEMCACHE_MEDIUM_H

#include <sys/stat.h>

#include "core/text.h"

struct medium {
	const char *path;
	int fd;
	struct stat file;
	sector_t sectors;
	u32 sector_size; /* 0 for an image file, which has none */
};

/* @flags: O_RDONLY or O_RDWR. With O_EXCL as well, one that is in use gives -EBUSY. */
int medium_open(struct medium *medium, const char *path, int flags, struct sc_error *error);
void medium_close(struct medium *medium);

/* Zeroed, for the caller to free. */
void *medium_buffer(size_t bytes);

int medium_read(const struct medium *medium, sector_t sector, u32 sectors, void *data);
int medium_write(const struct medium *medium, sector_t sector, u32 sectors, const void *data);
int medium_flush(const struct medium *medium);

/* Reads up to 64 pages, and zeros for those that cannot be read. Returns a bit for each such. */
u64 medium_read_pages(const struct medium *medium, sector_t sector, u32 pages, void *data);

/* Whether libblkid knows what it holds; @name then says what that is. */
bool medium_has_signature(const struct medium *medium, char *name, size_t size);

#endif
