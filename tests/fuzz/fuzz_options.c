// SPDX-License-Identifier: GPL-2.0-only
/* The option parser, on a table's words and on the pairs of "set" messages. */
#include "core/options.h"
#include "fuzz.h"

#define MAX_WORDS (SC_MAX_OPTION_WORDS + 8)

struct words {
	unsigned int count;
	char *word[MAX_WORDS];
};

/* Each word is an allocation of its own, so that a read past its end shows. */
static void split(struct words *words, const char *text)
{
	words->count = 0;
	for (text += strspn(text, " "); *text && words->count < MAX_WORDS;) {
		size_t length = strcspn(text, " ");

		words->word[words->count++] = strndup(text, length);
		text += length + strspn(text + length, " ");
	}
}

static void free_words(struct words *words)
{
	while (words->count)
		free(words->word[--words->count]);
}

static bool same_options(const struct sc_options *a, const struct sc_options *b)
{
	return !memcmp((const u8 *)a, (const u8 *)b, sizeof(*a));
}

/* The ranges that the manual states. */
static void check_ranges(const struct sc_options *options)
{
	u32 threshold = sc_options_threshold(options), untagged = sc_options_untagged(options);
	u32 size = options->block_size;

	require(strlen(sc_mode_name(options->mode)) > 0);
	require(options->levels >= 4 && options->levels <= 32);
	require(threshold >= 3 && threshold <= options->levels);
	require(untagged >= 2 && untagged < threshold);
	require(options->write_buffer <= 100);
	require(!size || (is_power_of_2(size) && size >= 4096 && size <= 65536));
	for (u32 level = 0; level < SC_MAX_LEVELS; level++) {
		require(options->max_share[level] <= 100);
		require(options->max_share[level] == 100 || (level >= 1 && level < threshold));
	}
}

static void check_round_trip(const struct sc_options *options)
{
	char text[SC_OPTIONS_TEXT_SIZE];
	struct sc_options again;
	struct sc_error error;
	struct words words;

	sc_options_format(options, text, sizeof(text));
	require(strlen(text) < sizeof(text) - 1);
	split(&words, text);
	require(!sc_options_parse(&again, words.count, words.word, &error));
	require(same_options(options, &again));
	free_words(&words);
}

static void check_outcome(int err, const struct sc_options *options, const struct sc_error *error)
{
	if (err) {
		require(err == -EINVAL);
		require_reason(error);
		return;
	}
	check_ranges(options);
	check_round_trip(options);
}

static void parse_as_table(const struct words *words)
{
	struct sc_error error = { "" };
	struct sc_options options;
	int err = sc_options_parse(&options, words->count, words->word, &error);

	check_outcome(err, &options, &error);
}

/* This way needs no right count, which acts like a checksum on the other. */
static void parse_as_messages(const struct words *words)
{
	struct sc_error error = { "" };
	struct sc_options options;

	sc_options_init(&options);
	for (unsigned int i = 1; i + 1 < words->count; i += 2) {
		struct sc_options before = options;

		error.text[0] = '\0';
		if (!sc_options_set(&options, words->word[i], words->word[i + 1], &error))
			continue;
		require_reason(&error);
		require(same_options(&options, &before));
	}
	error.text[0] = '\0';
	check_outcome(sc_options_check(&options, &error), &options, &error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size);
	struct words words;

	split(&words, text);
	parse_as_table(&words);
	parse_as_messages(&words);
	free_words(&words);
	free(text);
	return 0;
}

static void save_options(const struct sc_options *options)
{
	char text[SC_OPTIONS_TEXT_SIZE];

	sc_options_format(options, text, sizeof(text));
	save_seed(text, strlen(text));
}

void make_seeds(void)
{
	struct sc_options options;

	sc_options_init(&options);
	for (options.mode = SC_WRITEBACK; options.mode < SC_PASSTHROUGH; options.mode++)
		save_options(&options);

	/* The longest line: every option, at its widest. */
	options.levels = SC_MAX_LEVELS;
	options.threshold = SC_MAX_LEVELS;
	options.untagged = SC_MAX_LEVELS - 1;
	options.write_buffer = 100;
	options.block_size = SC_MAX_BLOCK_SIZE;
	options.demote_after = U32_MAX;
	options.on_fast_error = SC_CONTINUE;
	options.sequential_cutoff = U64_MAX;
	options.platter_size = U64_MAX - (SC_MAX_BLOCK_SIZE - 1);
	options.drives = SC_MAX_DRIVES;
	options.fragment_size = SC_MAX_FRAGMENT_SIZE;
	options.max_wait = U64_MAX / SC_MS_PER_SECOND;
	save_options(&options);
	memset(options.max_share + 1, 99, SC_MAX_LEVELS - 1);
	save_options(&options);
}
