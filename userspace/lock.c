// SPDX-License-Identifier: GPL-2.0
#include "lock.h"

#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "terminal.h"

bool lock_take(struct lock *lock, bool wait)
{
	if (lock->fd < 0 && !g_mkdir_with_parents(RUNTIME_FOLDER, 0755))
		lock->fd = open(lock->path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
	if (lock->fd < 0)
		die("cannot open %s: %s%s", lock->path, strerror(errno),
		    geteuid() ? "; this command needs root" : "");
	if (!flock(lock->fd, wait ? LOCK_EX : LOCK_EX | LOCK_NB))
		return true;
	if (errno != EWOULDBLOCK)
		die("cannot lock %s: %s", lock->path, strerror(errno));
	return false;
}

void lock_release(const struct lock *lock)
{
	flock(lock->fd, LOCK_UN);
}
