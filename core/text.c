// SPDX-License-Identifier: GPL-2.0
#include "text.h"

int sc_fail(struct sc_error *error, int code, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(error->text, sizeof(error->text), format, args);
	va_end(args);
	return code;
}

int sc_parse_number(const char *what, const char *word, u64 low, u64 high, u64 *value,
		    struct sc_error *error)
{
	if (kstrtou64(word, 10, value) || *value < low || *value > high)
		return sc_fail(error, -EINVAL, "%s '%.40s' is not a number from %llu to %llu", what,
			       word, low, high);
	return 0;
}

void sc_append(char *text, size_t size, const char *format, ...)
{
	size_t used = strlen(text);
	va_list args;

	va_start(args, format);
	vsnprintf(text + used, size - used, format, args);
	va_end(args);
}
