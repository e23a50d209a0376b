// SPDX-License-Identifier: GPL-2.0
#include "postgres.h"

#include <unistd.h>

#include "semcache.h"
#include "settings.h"
#include "tag.h"

static bool kernel_takes_tags;
static int current = NO_TAG;
/* The I/O priority to return to. */
static int untagged;

void tag_init(void)
{
	kernel_takes_tags = !semcache_check_tags();
	if (!kernel_takes_tags)
		ereport(WARNING, errmsg("pg_semcache will tag no I/O: %s", semcache_error()));
}

bool tag_is_on(void)
{
	return settings.enabled && settings.tagging && kernel_takes_tags;
}

static void change_tag(int tag)
{
	int error = errno;

	if (tag == NO_TAG)
		semcache_restore_thread(untagged);
	else if (current == NO_TAG)
		untagged = semcache_tag_thread(tag);
	else
		semcache_retag_thread(untagged, tag);
	current = tag;
	errno = error;
}

void tag_set(int tag)
{
	if (tag != current)
		change_tag(tag);
}

ssize_t tag_touch(int fd, int tag)
{
	static char piece[1 << 20] pg_attribute_aligned(4096);
	ssize_t size;

	tag_set(tag);
	do {
		size = read(fd, piece, sizeof(piece));
	} while (size < 0 && errno == EINTR);
	tag_set(NO_TAG);
	return size;
}

const char *tag_name(int tag)
{
	switch (tag) {
	case NO_TAG:
		return NULL;
	case SEMCACHE_TAG_WRITE_BUFFER:
		return "write-buffer";
	case SEMCACHE_TAG_TEMP:
		return "temp";
	case SEMCACHE_TAG_BYPASS:
		return "bypass";
	default:
		return psprintf("%d", tag);
	}
}
