/* SPDX-License-Identifier: GPL-2.0 */
/* What every unit test needs. */
#ifndef TESTS_UNIT_H
#define TESTS_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "core/options.h"

/* The same seed gives the same numbers everywhere. */
void dice_seed(u64 seed);
u32 dice(u32 sides);

/* Parses option pairs, without their count. */
int parse_options(struct sc_options *options, const char *pairs, struct sc_error *error);

#define assert_mentions(error, words)                                     \
	do {                                                              \
		if (!strstr((error).text, words))                         \
			fail_msg("'%s' lacks '%s'", (error).text, words); \
	} while (0)

#endif /* TESTS_UNIT_H */
