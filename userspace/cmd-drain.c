// SPDX-License-Identifier: GPL-2.0
/* semcache drain: waits until the slow device holds all of the data. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "args.h"
#include "progress.h"
#include "terminal.h"
#include "units.h"
#include "volume.h"

static const struct timespec poll_interval = { .tv_nsec = 100L * 1000 * 1000 };

enum outcome {
	UNDER_WAY,
	DRAINED,
	CACHE_FAILED,
	STUCK,
	CANCELLED,
	SUSPENDED,
	INTERRUPTED,
	VOLUME_LOST,
};

static enum outcome judge(const struct volume *volume)
{
	const struct status *status = &volume->status;

	if (!strcmp(status->state, "failed"))
		return CACHE_FAILED;
	if (!status->draining)
		return CANCELLED;
	if (!status->count[COUNT_DIRTY])
		return DRAINED;
	if (status->count[COUNT_STUCK] >= status->count[COUNT_DIRTY])
		return STUCK;
	return volume->suspended ? SUSPENDED : UNDER_WAY;
}

/* Holds back the signals that would end the tool before it has restored the mode. */
static void hold_signals(sigset_t *held)
{
	static const int endings[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, 0 };

	sigemptyset(held);
	for (const int *ending = endings; *ending; ending++) {
		struct sigaction action;

		/* A held signal arrives even if it is ignored, which would defeat nohup. */
		if (!sigaction(*ending, NULL, &action) && action.sa_handler != SIG_IGN)
			sigaddset(held, *ending);
	}
	sigprocmask(SIG_BLOCK, held, NULL);
}

/* A signal that cuts the wait short is left pending. */
static enum outcome wait_for_outcome(struct volume *volume, const sigset_t *held)
{
	struct progress progress;
	enum outcome outcome;

	progress_start(&progress);
	for (;;) {
		int signal;

		outcome = volume_refresh(volume) ? judge(volume) : VOLUME_LOST;
		if (outcome != UNDER_WAY)
			break;
		progress_show(&progress, status_bytes(&volume->status, COUNT_DIRTY));
		signal = sigtimedwait(held, NULL, &poll_interval);
		if (signal > 0) {
			raise(signal);
			outcome = volume_refresh(volume) ? INTERRUPTED : VOLUME_LOST;
			break;
		}
	}
	progress_end(&progress);
	return outcome;
}

static const char *const reasons[] = {
	[CACHE_FAILED] = "its fast device has failed",
	[STUCK] = "the write-back of every block that is left has failed; see the kernel's log",
	[CANCELLED] = "a change of mode or a reload has ended the drain",
	[SUSPENDED] = "it is suspended",
	[INTERRUPTED] = "interrupted",
};

static void report(const struct volume *volume, enum outcome outcome)
{
	if (outcome == DRAINED) {
		say("Drained '%s': nothing is dirty.", volume->name);
		return;
	}
	complain("'%s' is not drained: %s", volume->name, reasons[outcome]);
	complain("%s of dirty data is not on the slow device",
		 size_text(status_bytes(&volume->status, COUNT_DIRTY)).text);
}

/* A drain leaves the mode's name as it is; setting the mode again ends the drain. */
static bool restore_mode(const struct volume *volume)
{
	char *message = format_string("set mode %s", volume->status.mode);
	bool done = volume_message(volume, message);

	if (done)
		say("The mode is %s again.", volume->status.mode);
	free(message);
	return done;
}

static bool drain_volume(struct volume *volume, bool keep, const sigset_t *held)
{
	enum outcome outcome;

	if (!volume_message(volume, "drain"))
		return false;
	outcome = wait_for_outcome(volume, held);
	if (outcome == VOLUME_LOST)
		return false;
	report(volume, outcome);
	if (volume->status.draining && keep)
		say("Nothing new becomes dirty until a drain without --keep, or a reload.");
	else if (volume->status.draining && !restore_mode(volume))
		return false;
	return outcome == DRAINED;
}

static enum exit_code drain(char **words)
{
	bool keep = false;
	const struct flag flags[] = { { .name = "keep", .given = &keep }, { 0 } };
	const struct syntax syntax = { .command = &drain_command,
				       .flags = flags,
				       .max_operands = 1 };
	const char *name = args_parse(&syntax, words)[0];
	struct volume volume;
	sigset_t held;
	bool drained;

	if (!name)
		args_refuse(&drain_command, "the volume's name is missing");
	if (!volume_find(name, &volume))
		return EXIT_FAILED;
	hold_signals(&held);
	drained = drain_volume(&volume, keep, &held);
	/* A pending signal ends the tool here, so that a calling shell stops too. */
	fflush(stdout);
	sigprocmask(SIG_UNBLOCK, &held, NULL);
	return drained ? EXIT_OK : EXIT_FAILED;
}

const struct command drain_command = {
	.name = "drain",
	.summary = "write all dirty data to the slow device",
	.synopsis = "NAME [--keep]",
	.help = "Write every dirty block to the slow device, wait for that, then restore the mode.\n"
		"The volume stays in use and the cache stays warm. Ctrl-C is safe.\n\n"
		"  --keep   do not restore the mode: nothing new becomes dirty until a drain\n"
		"           without --keep, a 'set mode' message or a reload\n\n"
		"Example:\n"
		"  semcache drain data --keep\n",
	.run = drain,
};
