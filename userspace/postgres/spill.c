// SPDX-License-Identifier: GPL-2.0
#include "postgres.h"

#include <fcntl.h>
#include <linux/fiemap.h>
#include <linux/fs.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "miscadmin.h"
#include "storage/fd.h"

#include "semcache.h"
#include "settings.h"
#include "spill.h"
#include "storage.h"
#include "tag.h"

#define MAX_DESCRIPTORS 65536

enum file_state { UNKNOWN, NOT_ON_VOLUME, FLUSHED, UNFLUSHED, FAILED };

/* By descriptor, for temporary files that this process has written and has open. */
static uint8 states[MAX_DESCRIPTORS];
static int last_descriptor;

/* A spill lasts while any of those files is on a volume. */
static struct spill {
	int files;
	uint64 bytes;
	uint64 bytes_at_flush;
	uint64 bytes_at_read;
} spill;

static bool is_wanted(void)
{
	return tag_is_on() && settings.temp_flush_after;
}

/* A spill below the limit is likely to be deleted before the kernel writes any of it. */
static bool has_grown_since(uint64 bytes)
{
	return is_wanted() && spill.bytes - bytes >= (uint64)settings.temp_flush_after * BLCKSZ;
}

/* Without the wait, a page that is written again during its write-out would be passed over. */
static void flush_file(int fd)
{
	if (states[fd] != UNFLUSHED)
		return;
	states[fd] = FLUSHED;
	tag_set(SEMCACHE_TAG_TEMP);
	if (sync_file_range(fd, 0, 0, SYNC_FILE_RANGE_WAIT_BEFORE | SYNC_FILE_RANGE_WRITE))
		states[fd] = FAILED;
}

static void flush_all(void)
{
	for (int fd = 0; fd <= last_descriptor; fd++)
		flush_file(fd);
	tag_set(NO_TAG);
	spill.bytes_at_flush = spill.bytes;
}

/* The hint tags what the kernel writes out first, where the filesystem passes it on. */
static void meet_file(int fd)
{
	uint64 life = RWH_WRITE_LIFE_SHORT;

	states[fd] = NOT_ON_VOLUME;
	if (!storage_under(fd)->may_be_volume)
		return;
	states[fd] = FLUSHED;
	last_descriptor = Max(last_descriptor, fd);
	spill.files++;
	fcntl(fd, F_SET_RW_HINT, &life);
}

static int conclude(int fd, int earlier_errno)
{
	bool has_failed = fd < MAX_DESCRIPTORS && states[fd] == FAILED;

	errno = has_failed ? EIO : earlier_errno;
	return has_failed ? -1 : 0;
}

int spill_after_write(int fd, size_t size)
{
	int error = errno;

	if (!tag_is_on() || fd >= MAX_DESCRIPTORS)
		return 0;
	if (states[fd] == UNKNOWN)
		meet_file(fd);
	if (states[fd] == FLUSHED || states[fd] == UNFLUSHED) {
		states[fd] = UNFLUSHED;
		spill.bytes += size;
		if (has_grown_since(spill.bytes_at_flush))
			flush_all();
	}
	return conclude(fd, error);
}

/* The first read after much writing ends a phase, whose last writes must not be left behind. */
int spill_before_read(int fd)
{
	int error = errno;

	if (has_grown_since(spill.bytes_at_read)) {
		flush_all();
		spill.bytes_at_read = spill.bytes;
	}
	return conclude(fd, error);
}

void spill_before_pause(void)
{
	if (spill.bytes != spill.bytes_at_flush && has_grown_since(0))
		flush_all();
}

/* The file may live on: a worker's does, and the server closes files when it has too many. */
void spill_before_close(int fd)
{
	int error = errno;

	if (fd < 0 || fd >= MAX_DESCRIPTORS || states[fd] == UNKNOWN)
		return;
	if (has_grown_since(0)) {
		flush_file(fd);
		tag_set(NO_TAG);
	}
	if (states[fd] != NOT_ON_VOLUME && !--spill.files)
		spill = (struct spill){ 0 };
	states[fd] = UNKNOWN;
	errno = error;
}

static bool has_reached_device(int fd)
{
	union {
		struct fiemap map;
		char room[sizeof(struct fiemap) + sizeof(struct fiemap_extent)];
	} first = { .map = { .fm_length = FIEMAP_MAX_OFFSET, .fm_extent_count = 1 } };

	return !ioctl(fd, FS_IOC_FIEMAP, &first) && first.map.fm_mapped_extents &&
	       !(first.map.fm_extents[0].fe_flags & FIEMAP_EXTENT_DELALLOC);
}

static void evict_unless_discarded(int fd)
{
	const struct storage *storage = storage_under(fd);

	if (!storage->may_be_volume || storage->discards || !has_reached_device(fd))
		return;
	while (!QueryCancelPending && !ProcDiePending && tag_touch(fd, SEMCACHE_TAG_EVICT) > 0)
		continue;
}

/* With no discard, the dead file would keep the cache's highest priority for hours. */
void spill_before_unlink(const char *path)
{
	int error = errno, fd;

	if (!is_wanted() || !IsUnderPostmaster || !strstr(path, "/" PG_TEMP_FILES_DIR "/"))
		return;
	fd = open(path, O_RDONLY | O_DIRECT | O_CLOEXEC);
	if (fd >= 0) {
		evict_unless_discarded(fd);
		close(fd);
	}
	errno = error;
}
