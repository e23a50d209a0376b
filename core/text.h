/* SPDX-License-Identifier: GPL-2.0 */
/* Words in and out: numbers from the admin, and reasons for a refusal. */
#ifndef SC_TEXT_H
#define SC_TEXT_H

#include "port.h"

struct sc_error {
	char text[256];
};

/* Writes the reason into @error and returns @code, a negative errno. */
__printf(3, 4) int sc_fail(struct sc_error *error, int code, const char *format, ...);

/* Reads @word as a decimal number from @low to @high; @what names it in the error. */
int sc_parse_number(const char *what, const char *word, u64 low, u64 high, u64 *value,
		    struct sc_error *error);

/* Appends to the string in @text, cutting what does not fit into @size bytes. */
__printf(3, 4) void sc_append(char *text, size_t size, const char *format, ...);

#endif /* SC_TEXT_H */
