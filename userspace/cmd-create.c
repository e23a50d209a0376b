// SPDX-License-Identifier: GPL-2.0
/* semcache create: checks all that it can, wipes only on consent, starts the volume. */
#include <inttypes.h>
#include <stdlib.h>

#include "args.h"
#include "content.h"
#include "mapper.h"
#include "preflight.h"
#include "table.h"
#include "terminal.h"
#include "units.h"
#include "volume.h"

struct request {
	const char *name;
	struct device fast;
	struct device slow;
	struct sc_options options;
	bool dry_run;
	bool yes;
};

static void take_option(void *options, const char *flag, const char *value)
{
	table_take_option(&create_command, options, flag, value);
}

static void parse_request(char **words, struct request *request)
{
	const struct flag flags[] = {
		{ .name = "fast", .value = &request->fast.path },
		{ .name = "slow", .value = &request->slow.path },
		{ .name = "dry-run", .given = &request->dry_run },
		{ .name = "yes", .given = &request->yes },
		{ 0 },
	};
	const struct syntax syntax = {
		.command = &create_command,
		.flags = flags,
		.max_operands = 1,
		.other_flag = take_option,
		.context = &request->options,
	};

	sc_options_init(&request->options);
	request->name = args_parse(&syntax, words)[0];
	table_check_options(&create_command, &request->options);
	if (!request->name)
		args_refuse(&create_command, "the volume's name is missing");
	if (!volume_name_is_valid(request->name))
		args_refuse(
			&create_command,
			"'%s' cannot name a volume: it needs a file name of 1 to %d bytes other than 'control'",
			request->name, VOLUME_NAME_SIZE - 1);
	if (!request->fast.path || !request->slow.path)
		args_refuse(&create_command, "--%s is missing",
			    request->fast.path ? "slow" : "fast");
}

static void explain_how_to_give_up(const struct device *fast)
{
	complain(
		"create leaves that as it is; to give it up for good, zero the first and the last MiB of %s",
		fast->path);
}

static void warn_of_swap(const struct request *request)
{
	complain(
		"the fast device (%s) is larger than the slow one (%s): are --fast and --slow swapped?",
		size_text(request->fast.bytes).text, size_text(request->slow.bytes).text);
}

static bool check_contents(const struct request *request, struct content *fast)
{
	struct content slow;

	if (!content_examine(&request->slow, &slow) || !content_examine(&request->fast, fast))
		return false;
	if (slow.kind == CONTENT_CACHE || slow.kind == CONTENT_UNUSABLE_CACHE) {
		complain("the slow device %s holds a cache: are --fast and --slow swapped?",
			 request->slow.path);
		return false;
	}
	if (fast->kind == CONTENT_CACHE)
		return true;
	if (!preflight_format(&request->fast, &request->slow, &request->options))
		return false;
	if (fast->kind == CONTENT_BLANK)
		return true;

	complain("the fast device %s holds %s", request->fast.path, fast->description);
	if (fast->kind == CONTENT_FOREIGN && request->fast.bytes <= request->slow.bytes)
		return true;
	/* Not even with --yes: a script with its devices swapped would wipe the user's data. */
	if (fast->kind == CONTENT_FOREIGN)
		warn_of_swap(request);
	explain_how_to_give_up(&request->fast);
	return false;
}

static bool consents(const struct request *request, const char *question)
{
	if (request->yes)
		return true;
	if (request->dry_run) {
		complain("without --dry-run, create would ask: %s", question);
		return true;
	}
	if (ask_consent(question))
		return true;
	complain("nothing was changed");
	return false;
}

static enum exit_code prepare_fast_device(const struct request *request, enum content_kind kind)
{
	if (kind == CONTENT_BLANK && request->fast.bytes > request->slow.bytes) {
		warn_of_swap(request);
		return consents(request, "Use them as given?") ? EXIT_OK : EXIT_NO_CONSENT;
	}
	if (kind != CONTENT_FOREIGN)
		return EXIT_OK;
	if (!consents(request, "Wipe the fast device and lose what it holds?"))
		return EXIT_NO_CONSENT;
	if (request->dry_run)
		return EXIT_OK;
	if (!content_wipe(&request->fast))
		return EXIT_FAILED;
	say("Wiped %s.", request->fast.path);
	return EXIT_OK;
}

static bool report_created(const struct request *request, bool reopened)
{
	struct volume volume;
	const struct status *status = &volume.status;

	if (!volume_find(request->name, &volume))
		return false;
	say("Created %s/%s: %s on %s, in %s mode.", dm_dir(), volume.kernel_name,
	    size_text(volume.bytes).text, request->slow.path, status->mode);
	if (reopened)
		say("Reopened the cache of %s on %s: %s used, %s dirty.",
		    size_text(status_bytes(status, COUNT_BLOCKS)).text, request->fast.path,
		    size_text(status_bytes(status, COUNT_USED)).text,
		    size_text(status_bytes(status, COUNT_DIRTY)).text);
	else
		say("Formatted a cache of %s on %s.",
		    size_text(status_bytes(status, COUNT_BLOCKS)).text, request->fast.path);
	return true;
}

static bool start(const struct request *request, bool reopened)
{
	char *parameters = table_parameters(&request->fast, &request->slow, &request->options);
	uint64_t sectors = request->slow.bytes >> SECTOR_SHIFT;
	struct table_line line = { 0, sectors, TARGET_NAME, parameters };
	bool started = true;

	if (request->dry_run)
		say("0 %" PRIu64 " " TARGET_NAME " %s", sectors, parameters);
	else
		started = mapping_create(mapper_kernel_name(request->name), "",
					 &(struct table){ &line, 1 }) &&
			  report_created(request, reopened);
	free(parameters);
	return started;
}

static enum exit_code prepare(struct request *request, struct content *content)
{
	enum exit_code code = device_claim_pair(&request->fast, &request->slow);

	if (code)
		return code;
	if (!request->dry_run && mapping_find(request->name, &(struct mapping){})) {
		complain("a device named '%s' exists already", request->name);
		return EXIT_FAILED;
	}
	if (!request->dry_run && !volume_target_is_available())
		return EXIT_FAILED;
	if (!check_contents(request, content))
		return EXIT_FAILED;
	return prepare_fast_device(request, content->kind);
}

static enum exit_code create(char **words)
{
	struct request request = { .fast.role = "fast", .slow.role = "slow" };
	struct content content;
	enum exit_code code;

	parse_request(words, &request);
	code = prepare(&request, &content);
	/* The kernel is about to claim them itself. */
	device_release(&request.fast);
	device_release(&request.slow);
	if (code)
		return code;
	return start(&request, content.kind == CONTENT_CACHE) ? EXIT_OK : EXIT_FAILED;
}

const struct command create_command = {
	.name = "create",
	.summary = "put a cache on a slow device, or open its cache again",
	.synopsis = "NAME --fast DEVICE --slow DEVICE [--OPTION VALUE]... [--dry-run] [--yes]",
	.help = "Start /dev/mapper/NAME: the slow device, with its data as it is, cached on the fast\n"
		"one. A blank fast device is formatted; one that holds a cache is opened again; any\n"
		"other content is named, and wiped only with your consent.\n\n"
		"  --fast DEVICE   holds the cache; 16 MiB or more\n"
		"  --slow DEVICE   holds the data\n"
		"  --dry-run       check the options and the devices, print the table, change nothing\n"
		"  --yes           consent without being asked\n\n"
		"Options of the table. Only the block size is stored; give the others each time.\n"
		"  --mode MODE               writeback, writethrough, writearound or passthrough\n"
		"  --levels N                the number of priorities\n"
		"  --threshold PRIORITY      the first priority that is not cached\n"
		"  --untagged PRIORITY       the priority of untagged random I/O\n"
		"  --write-buffer PERCENT    the share of the cache that may hold dirty updates\n"
		"  --max-share PRIORITY:PERCENT   the most that one level may hold; repeatable\n"
		"  --block-size SIZE         4K to 64K, a power of two\n"
		"  --sequential-cutoff SIZE  a longer untagged stream bypasses; 0 for never\n"
		"  --read-around WHEN        auto or off: also cache the neighbours of a miss\n"
		"  --policy NAME             replacement within a level\n"
		"  --demote-after SECONDS    a block unused this long sinks a level; 0 for never\n"
		"  --on-fast-error ACTION    protect or continue\n\n"
		"Example:\n"
		"  semcache create data --fast /dev/nvme0n1 --slow /dev/sdb --block-size 16K\n",
	.run = create,
};
