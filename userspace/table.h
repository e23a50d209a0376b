/* SPDX-License-Identifier: GPL-2.0 */
/* From flags to a table line, through the parser that the kernel runs. */
#ifndef SEMCACHE_TABLE_H
#define SEMCACHE_TABLE_H

#include "core/options.h"
#include "device.h"

/* As sc_options_set(), but @flag may have dashes and a size may have a suffix. */
int table_set_option(struct sc_options *options, const char *flag, const char *value,
		     struct sc_error *error);

/* What follows the target's name in the table; the caller frees it. */
char *table_parameters(const struct device *fast, const struct device *slow,
		       const struct sc_options *options);

#endif
