// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <limits.h>

#include "fuzz.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);

static const char *seed_folder;

void violated(const char *condition, const char *file, int line)
{
	fprintf(stderr, "%s:%d: violated: %s\n", file, line, condition);
	abort();
}

void require_reason(const struct sc_error *error)
{
	size_t length = strnlen(error->text, sizeof(error->text));

	require(length > 0 && length < sizeof(error->text) - 1);
}

void save_seed(const void *data, size_t size)
{
	static unsigned int count;
	char path[PATH_MAX];
	FILE *file;

	snprintf(path, sizeof(path), "%s/seed-%u", seed_folder, count++);
	file = fopen(path, "we");
	if (!file || fwrite(data, 1, size, file) != size || fclose(file))
		err(EXIT_FAILURE, "%s", path);
}

/* Fresh seeds at each start follow every change of the format. */
int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	(void)argc;
	(void)argv;
	seed_folder = getenv("SEED_FOLDER");
	if (seed_folder)
		make_seeds();
	return 0;
}
