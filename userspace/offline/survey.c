// SPDX-License-Identifier: GPL-2.0
#include "survey.h"

#include "search.h"
#include "stored.h"

/* A page gives a finding for each copy, and one for both. */
#define FINDINGS_OF_A_PAGE 3U

static void add_finding(struct survey *survey, unsigned int kind, unsigned int copy)
{
	struct finding finding = { .kind = kind, .copy = copy };

	g_array_append_val(survey->findings, finding);
}

static void note_flaw(struct sc_salvage *salvage, enum sc_flaw flaw, unsigned int copy,
		      u32 position)
{
	struct survey *survey = container_of(salvage, struct survey, salvage);
	struct finding finding = { .kind = flaw, .copy = copy, .position = position, .pages = 1 };
	unsigned int count = survey->findings->len;

	for (unsigned int i = count - min(count, FINDINGS_OF_A_PAGE); i < count; i++) {
		struct finding *run = finding_at(survey, i);

		if (run->kind == flaw && run->copy == copy &&
		    run->position + run->pages == position) {
			run->pages++;
			return;
		}
	}
	g_array_append_val(survey->findings, finding);
}

static void note_loss(struct sc_salvage *salvage, const struct sc_cache *cache, u32 n)
{
	extents_add_slot(container_of(salvage, struct survey, salvage)->losses, cache, n);
}

/* Returns how many superblocks are sound. */
static unsigned int check_supers(struct survey *survey, const void *header, u64 unreadable)
{
	unsigned int sound = 0;
	struct sc_error ignored;
	struct sc_super super;

	for (unsigned int copy = 0; copy < SC_SUPER_COPIES; copy++) {
		unsigned int at = SC_SUPER_OFFSET(copy);

		if (unreadable & BIT_ULL(at / SC_PAGE_SIZE))
			add_finding(survey, FOUND_SUPER_UNREADABLE, copy);
		else if (sc_super_decode(header + at, &super, &ignored))
			add_finding(survey, FOUND_SUPER_DAMAGED, copy);
		else
			sound++;
	}
	return sound;
}

/* Returns what sc_header_decode() does. */
static int check_header(struct survey *survey, struct sc_error *error)
{
	void *header = medium_buffer(SC_HEADER_SIZE);
	u64 unreadable =
		medium_read_pages(&survey->ledger.fast, 0, SC_HEADER_SIZE / SC_PAGE_SIZE, header);
	int err = sc_header_decode(header, &survey->ledger.super, error);
	struct sc_error ignored;

	if (check_supers(survey, header, unreadable) == SC_SUPER_COPIES && err == -EUCLEAN)
		add_finding(survey, FOUND_SUPERS_DIFFER, 0);
	survey->overwritten = sc_header_check_padding(header, &ignored);
	if (survey->overwritten)
		add_finding(survey, FOUND_OVERWRITTEN, 0);
	free(header);
	return err;
}

static int find_cache(struct survey *survey, u32 block_size, struct sc_error *error)
{
	const struct medium *fast = &survey->ledger.fast;
	struct sc_super *super = &survey->ledger.super;
	int verdict = stored_read_super(fast, super, error), err;
	struct sc_error ignored;
	char name[64];

	if (verdict == -EPROTO || (verdict && medium_has_signature(fast, name, sizeof(name))))
		return verdict;
	err = check_header(survey, &ignored);
	if (!err || err == -EEXIST)
		return 0;
	survey->super_lost = true;
	err = search_ring(fast, block_size, super, error);
	return err == -ENODATA ? verdict : err;
}

static int salvage(struct survey *survey, struct sc_error *error)
{
	struct ledger *ledger = &survey->ledger;
	struct medium_reader reader;
	int err;

	survey->salvage.flaw = note_flaw;
	survey->salvage.lose = note_loss;
	medium_reader_init(&reader, &ledger->fast);
	err = sc_salvage(&survey->salvage, &ledger->cache, &ledger->super, &reader.reader);
	medium_reader_destroy(&reader);
	if (err)
		return sc_fail(error, err, "out of memory");
	extents_sort(survey->losses);

	if (survey->salvage.outdated && !survey->super_lost)
		add_finding(survey, FOUND_SUPER_OUTDATED, 0);
	survey->super_lost |= survey->salvage.outdated;
	if (survey->super_lost)
		ledger->super.volume_sectors = SC_MAX_VOLUME_SECTORS;
	survey->trust_clean = !survey->super_lost && !survey->overwritten &&
			      sc_super_trusts_clean(ledger->super.flags);
	return stored_finish(&ledger->fast, &ledger->super, survey->trust_clean, &ledger->cache,
			     error);
}

int survey_run(struct survey *survey, u32 block_size, struct sc_error *error)
{
	struct ledger *ledger = &survey->ledger;
	int err;

	survey->findings = g_array_new(false, false, sizeof(struct finding));
	survey->losses = extents_new();
	err = find_cache(survey, block_size, error);
	if (!err)
		err = stored_new_cache(&ledger->fast, &ledger->super, &ledger->cache, error);
	if (!err)
		err = salvage(survey, error);
	survey->loaded = !err;
	return err;
}

void survey_end(struct survey *survey)
{
	g_clear_pointer(&survey->findings, g_array_unref);
	g_clear_pointer(&survey->losses, g_array_unref);
	sc_cache_destroy(&survey->ledger.cache);
	medium_close(&survey->ledger.fast);
}

bool survey_found(const struct survey *survey, unsigned int kind)
{
	for (unsigned int i = 0; i < survey->findings->len; i++) {
		if (finding_at(survey, i)->kind == kind)
			return true;
	}
	return false;
}

bool survey_found_damage(const struct survey *survey)
{
	for (unsigned int i = 0; i < survey->findings->len; i++) {
		if (finding_at(survey, i)->kind != SC_FLAW_TORN)
			return true;
	}
	return false;
}

bool survey_found_doubt(const struct survey *survey)
{
	return survey->super_lost || survey->overwritten || survey->salvage.doubtful_slots ||
	       survey->salvage.has_amendment;
}
