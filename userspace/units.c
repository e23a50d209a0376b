// SPDX-License-Identifier: GPL-2.0
#include "units.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char prefixes[] = "KMGTPE";

/* Returns what follows the digits, or NULL if there are none or too many. */
static const char *parse_digits(const char *word, uint64_t *number)
{
	char *end;

	if (!isdigit((unsigned char)*word))
		return NULL;
	errno = 0;
	*number = strtoull(word, &end, 10);
	return errno ? NULL : end;
}

bool parse_count(const char *word, uint64_t *count)
{
	const char *end = parse_digits(word, count);

	return end && !*end;
}

bool parse_size(const char *word, uint64_t *bytes)
{
	const char *suffix = parse_digits(word, bytes);
	const char *prefix;

	if (!suffix)
		return false;
	if (!*suffix || !strcasecmp(suffix, "B"))
		return true;
	prefix = strchr(prefixes, toupper((unsigned char)*suffix++));
	if (!prefix || (*suffix && strcasecmp(suffix, "iB") != 0 && strcasecmp(suffix, "B") != 0))
		return false;
	return !__builtin_mul_overflow(*bytes, 1ULL << (10 * (prefix - prefixes + 1)), bytes);
}

struct quantity size_text(uint64_t bytes)
{
	const char *prefix = prefixes;
	struct quantity size;
	uint64_t unit = 1024;

	for (; bytes / unit >= 1024; unit *= 1024)
		prefix++;
	if (bytes < unit)
		snprintf(size.text, sizeof(size.text), "%" PRIu64 " B", bytes);
	else
		snprintf(size.text, sizeof(size.text), "%.*f %ciB", bytes % unit ? 1 : 0,
			 (double)bytes / (double)unit, *prefix);
	return size;
}

struct quantity duration_text(uint64_t seconds)
{
	struct quantity duration;

	snprintf(duration.text, sizeof(duration.text), "%" PRIu64 ":%02u:%02u", seconds / 3600,
		 (unsigned int)(seconds / 60 % 60), (unsigned int)(seconds % 60));
	return duration;
}

struct quantity percent_text(uint64_t part, uint64_t whole)
{
	struct quantity percent = { "-" };

	if (whole)
		snprintf(percent.text, sizeof(percent.text), "%.1f%%",
			 100.0 * (double)part / (double)whole);
	return percent;
}
