// SPDX-License-Identifier: GPL-2.0
#include "heading.h"

#include "userspace/args.h"

#define MAX_TITLES 4

/* Those that are sure of themselves come first. */
static const struct trace_format *const formats[] = {
	&fio_format, &blkparse_format,	   &pages_format, &tagged_format,
	&lis_format, &cloudphysics_format, &msr_format,	  NULL,
};

const struct trace_format *format_named(const char *name, const struct command *command)
{
	for (const struct trace_format *const *format = formats; *format; format++) {
		if (!g_ascii_strcasecmp(name, (*format)->name))
			return *format;
	}
	args_refuse(command, "format '%s' is not one of: " FORMAT_NAMES, name);
}

static unsigned int count_columns(const struct trace_format *format)
{
	unsigned int count = 0;

	while (count < MAX_COLUMNS && format->columns[count])
		count++;
	return count;
}

/* "Disk Number" and "disk_number" both read "disknumber". */
static bool names_column(const char *field, const char *spellings)
{
	struct row name = { .count = 1 };
	char *letter = name.text;

	for (; *field; field++) {
		if (!strchr(" _-", *field))
			*letter++ = *field;
	}
	name.fields[0] = name.text;
	return row_is(&name, 0, spellings);
}

/* Whether the row names the columns of @format. If so, the reader follows their order. */
static bool take_header(struct reader *reader, const struct trace_format *format)
{
	unsigned int columns[MAX_COLUMNS] = { 0 }, count = count_columns(format);
	const struct row *row = &reader->row;

	for (unsigned int column = 0; column < count; column++) {
		unsigned int field = 0;

		while (field < row->count &&
		       !names_column(row->fields[field], format->columns[column]))
			field++;
		if (field == row->count && column < count - format->optional)
			return false;
		columns[column] = field;
	}
	/* One known word among others is more likely part of a title, or of another header. */
	if (!count || (count == 1 && row->count > 1))
		return false;
	memcpy(reader->columns, columns, sizeof(columns));
	reader->width = row->count;
	return true;
}

/* Rows begin with a number and consist mostly of numbers, so a damaged one is no title. */
static bool is_title(struct row *row, const char *line)
{
	unsigned int numbers = 0;
	const char *first;

	row_split(row, line, true);
	first = row->fields[0];
	if (*first == '#' || g_ascii_isdigit(first[strspn(first, "+-.")]))
		return false;
	if (row->count == 1)
		return !strpbrk(first, "0123456789");
	for (unsigned int field = 0; field < row->count; field++)
		numbers += row_is_number(row, field);
	return 2 * numbers <= row->count;
}

/* The first format, or @wanted alone, that finds a header in @line or else recognises it. */
static const struct trace_format *match(struct reader *reader, const char *line,
					const struct trace_format *wanted, bool is_text)
{
	for (const struct trace_format *const *at = formats; *at; at++) {
		const struct trace_format *format = *at;

		if (wanted && format != wanted)
			continue;
		row_split(&reader->row, line, format->in_words);
		if (is_text && !format->in_words ? take_header(reader, format) :
						   format->recognises(&reader->row))
			return format;
	}
	return NULL;
}

static void take_default_columns(struct reader *reader, const struct trace_format *format)
{
	reader->width = count_columns(format);
	for (unsigned int column = 0; column < reader->width; column++)
		reader->columns[column] = column;
}

const char *heading_read(struct reader *reader, struct lines *lines,
			 const struct trace_format **format)
{
	unsigned int titles = 0;
	const char *line;

	while ((line = lines_next(lines))) {
		const struct trace_format *found;
		bool is_text;

		row_split(&reader->row, line, true);
		if (!reader->row.count)
			continue;
		is_text = is_title(&reader->row, line);
		found = match(reader, line, *format, is_text);
		if (found)
			*format = found;
		if (found && is_text && !found->in_words)
			return lines_next(lines);
		if (found || !is_text || ++titles > MAX_TITLES)
			break;
		lines_remark(lines, "taken as a title");
	}
	if (line && (!*format || titles > MAX_TITLES))
		lines_fail(lines, "'%.60s' is not a row of %s", line,
			   *format ? (*format)->name : "any of the formats " FORMAT_NAMES);
	if (line)
		take_default_columns(reader, *format);
	return line;
}
