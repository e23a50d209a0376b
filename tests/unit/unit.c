// SPDX-License-Identifier: GPL-2.0
#include "unit.h"

static unsigned short dice_state[3];

void dice_seed(u64 seed)
{
	seed *= 0x9e3779b97f4a7c15ULL;
	memcpy(dice_state, &seed, sizeof(dice_state));
}

u32 dice(u32 sides)
{
	return nrand48(dice_state) % sides;
}

int parse_options(struct sc_options *options, const char *pairs, struct sc_error *error)
{
	char text[SC_OPTIONS_TEXT_SIZE], count[8];
	char *argv[SC_MAX_OPTION_WORDS + 2] = { count };
	unsigned int argc = 1;

	snprintf(text, sizeof(text), "%s", pairs);
	for (argv[argc] = strtok(text, " "); argv[argc]; argv[argc] = strtok(NULL, " "))
		argc++;
	snprintf(count, sizeof(count), "%u", argc - 1);
	return sc_options_parse(options, argc, argv, error);
}
