// SPDX-License-Identifier: GPL-2.0
#include "alloc.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "command.h"

void *must(void *allocation)
{
	if (allocation)
		return allocation;
	fputs("semcache: out of memory\n", stderr);
	exit(EXIT_FAILED);
}

char *format_string(const char *format, ...)
{
	va_list arguments;
	char *string;

	va_start(arguments, format);
	if (vasprintf(&string, format, arguments) < 0)
		string = NULL;
	va_end(arguments);
	return must(string);
}
