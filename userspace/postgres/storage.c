// SPDX-License-Identifier: GPL-2.0
#include "postgres.h"

#include <mntent.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "semcache.h"
#include "storage.h"

/* A cache can be attached, and a filesystem remounted, under a running server. */
#define FRESH_SECONDS 10

static bool may_be_volume(int fd)
{
	struct semcache_status *status;
	int result;

	if (access("/sys/module/dm_semcache", F_OK))
		return false;
	result = semcache_status_read(fd, 0, &status);
	semcache_status_free(status);
	return result > 0 || result == -EPERM;
}

static bool mounts_device(const struct mntent *mount, dev_t device)
{
	struct stat node;

	return !strncmp(mount->mnt_fsname, "/dev/", strlen("/dev/")) &&
	       !stat(mount->mnt_fsname, &node) && node.st_rdev == device;
}

static bool discards(dev_t device)
{
	FILE *mounts = setmntent("/proc/self/mounts", "re");
	const struct mntent *mount;
	bool found = false;

	if (!mounts)
		return false;
	while (!found && (mount = getmntent(mounts)))
		found = hasmntopt(mount, "discard") && mounts_device(mount, device);
	endmntent(mounts);
	return found;
}

const struct storage *storage_under(int fd)
{
	static struct storage storage;
	static time_t period;
	static dev_t device;
	time_t now = time(NULL) / FRESH_SECONDS;
	struct stat file = { 0 };

	if (!fstat(fd, &file) && file.st_dev == device && now == period)
		return &storage;
	device = file.st_dev;
	period = now;
	storage.may_be_volume = may_be_volume(fd);
	storage.discards = storage.may_be_volume && discards(device);
	return &storage;
}
