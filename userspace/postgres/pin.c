// SPDX-License-Identifier: GPL-2.0
/*
 * pg_semcache_pin pins or unpins the file on its standard input. An admin may make it set-user-ID
 * root, so it opens no file for its caller, and takes only one that the caller owns.
 */
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "semcache.h"

/* The server takes an exit status of EPERM to mean that the program lacks its privilege. */
#define FAILED 2

int main(int argc, char **argv)
{
	struct stat file;
	int64_t result;

	if (argc != 2 || (strcmp(argv[1], "pin") != 0 && strcmp(argv[1], "unpin") != 0))
		errx(FAILED, "usage: pg_semcache_pin pin|unpin <FILE");
	if (fstat(STDIN_FILENO, &file) || !S_ISREG(file.st_mode) || file.st_uid != getuid())
		errx(FAILED, "standard input must be a regular file of your own");

	if (!strcmp(argv[1], "pin"))
		result = semcache_pin(STDIN_FILENO, 0, SEMCACHE_TO_END);
	else
		result = semcache_unpin(STDIN_FILENO, 0, SEMCACHE_TO_END);
	if (result < 0)
		errx(result == -EPERM ? EPERM : FAILED, "%s", semcache_error());
	return EXIT_SUCCESS;
}
