/* SPDX-License-Identifier: GPL-2.0 */
/* From flags to a table line, through the parser that the kernel runs. */
#ifndef SEMCACHE_TABLE_H
#define SEMCACHE_TABLE_H

#include "command.h"
#include "core/options.h"
#include "device.h"

/*
 * As sc_options_set() and sc_options_check(), but a fault ends @command. @flag
 * may have dashes, and a size may have a suffix.
 */
void table_take_option(const struct command *command, struct sc_options *options, const char *flag,
		       const char *value);
void table_check_options(const struct command *command, const struct sc_options *options);

/* What follows the target's name in the table; the caller frees it. */
char *table_parameters(const struct device *fast, const struct device *slow,
		       const struct sc_options *options);

#endif
