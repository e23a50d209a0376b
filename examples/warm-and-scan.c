// SPDX-License-Identifier: GPL-2.0
/*
 * Loads an index into the cache, and reads a table past it.
 *
 *   cc -o warm-and-scan warm-and-scan.c $(pkg-config --cflags --libs semcache)
 *   ./warm-and-scan INDEX TABLE
 *
 * The cache only makes things faster, so no failure of the library stops the work.
 */
#include <err.h>
#include <fcntl.h>
#include <inttypes.h>
#include <semcache.h>
#include <stdio.h>
#include <unistd.h>

static int open_file(const char *path)
{
	int fd = open(path, O_RDONLY);

	if (fd < 0)
		err(1, "%s", path);
	return fd;
}

static void warm(int fd)
{
	int64_t queued = semcache_prefetch(fd, 0, SEMCACHE_TO_END, SEMCACHE_TAG_HIGHEST);

	if (queued < 0)
		warnx("no prefetch: %s", semcache_error());
	else
		printf("prefetching %" PRId64 " bytes\n", queued);
}

static void scan(int fd)
{
	static char buffer[1 << 16];
	int saved = semcache_tag_thread(SEMCACHE_TAG_BYPASS);
	uint64_t total = 0;
	ssize_t bytes;

	if (saved < 0)
		warnx("no tag: %s", semcache_error());
	while ((bytes = read(fd, buffer, sizeof(buffer))) > 0)
		total += bytes;
	if (bytes < 0)
		err(1, "read");
	semcache_restore_thread(saved);
	printf("scanned %" PRIu64 " bytes\n", total);
}

static void report(int fd)
{
	struct semcache_census census;

	if (!semcache_where(fd, 0, SEMCACHE_TO_END, &census, sizeof(census)) && census.stored)
		printf("%" PRIu64 " of them are in the cache\n", census.cached);
}

int main(int argc, char **argv)
{
	int table;

	if (argc != 3)
		errx(2, "usage: warm-and-scan INDEX TABLE");
	warm(open_file(argv[1]));
	table = open_file(argv[2]);
	scan(table);
	report(table);
	return 0;
}
