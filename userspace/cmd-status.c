// SPDX-License-Identifier: GPL-2.0
/* semcache status: shows one volume or all of them. */
#include <stdlib.h>

#include "args.h"
#include "show.h"
#include "volume.h"

static enum exit_code status(char **words)
{
	bool json = false;
	const struct flag flags[] = { { .name = "json", .given = &json }, { 0 } };
	const struct syntax syntax = { .command = &status_command,
				       .flags = flags,
				       .max_operands = 1 };
	const char *name = args_parse(&syntax, words)[0];
	void (*show)(const struct volume *volumes, size_t count) = json ? show_json : show_text;
	struct volume volume, *volumes;
	size_t count;
	bool listed;

	if (name) {
		if (!volume_find(name, &volume))
			return EXIT_FAILED;
		show(&volume, 1);
		return EXIT_OK;
	}
	listed = volume_list(&volumes, &count);
	if (listed)
		show(volumes, count);
	free(volumes);
	return listed ? EXIT_OK : EXIT_FAILED;
}

const struct command status_command = {
	.name = "status",
	.summary = "show what volumes hold and how often they hit",
	.synopsis = "[NAME] [--json]",
	.help = "Show the state, the sizes and the hits per level of one volume, or of all.\n\n"
		"  --json   print one JSON object, whose \"volumes\" has an entry per volume\n\n"
		"Example:\n"
		"  semcache status data --json | jq '.volumes[0].dirty_bytes'\n",
	.run = status,
};
