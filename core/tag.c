// SPDX-License-Identifier: GPL-2.0
#include "tag.h"

union sc_tag_rules sc_tag_rules_of(const struct sc_options *options)
{
	union sc_tag_rules rules = { .word = 0 };

	rules.levels = options->levels;
	rules.threshold = sc_options_threshold(options);
	rules.untagged = sc_options_untagged(options);
	return rules;
}

static struct sc_hint classify_untagged(union sc_tag_rules rules, u16 ioprio, unsigned int traits)
{
	struct sc_hint hint = { .wish = SC_WISH_PRIORITY, .never_lowers = true };

	if (traits & SC_IS_METADATA) {
		hint.level = SC_LEVEL_METADATA;
	} else if (ioprio >> SC_IOPRIO_CLASS_SHIFT == SC_IOPRIO_CLASS_IDLE) {
		hint.wish = SC_WISH_BYPASS;
	} else if (!(traits & SC_IS_WRITE)) {
		hint.level = rules.untagged;
		hint.guessed = true;
	} else if (traits & SC_IS_SHORT_LIVED) {
		hint.level = SC_LEVEL_TEMP;
	} else {
		hint.wish = SC_WISH_BUFFER;
		hint.guessed = true;
	}
	return hint;
}

struct sc_hint sc_classify(union sc_tag_rules rules, u16 ioprio, unsigned int traits)
{
	struct sc_hint hint = { .wish = SC_WISH_BYPASS };
	int code = sc_tag_of(ioprio);

	if (code == SC_TAG_NONE || (code == SC_TAG_WRITE_BUFFER && !(traits & SC_IS_WRITE)))
		return classify_untagged(rules, ioprio, traits);

	if (code == SC_TAG_WRITE_BUFFER) {
		hint.wish = SC_WISH_BUFFER;
	} else if (code < rules.threshold) {
		hint.wish = SC_WISH_PRIORITY;
		hint.level = code;
	} else if (code == rules.levels || code == SC_TAG_EVICT) {
		hint.wish = SC_WISH_EVICT;
	}
	return hint;
}
