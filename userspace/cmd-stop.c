// SPDX-License-Identifier: GPL-2.0
/* semcache stop: removes a volume and says what the slow device lacks. */
#include <libdevmapper.h>
#include <stdlib.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "args.h"
#include "device.h"
#include "terminal.h"
#include "units.h"
#include "volume.h"

#define UDEV_PATIENCE_MS 5000
#define POLL_MS 100

/* Returns NULL if nothing is known to hold the volume for long. */
static const char *lasting_use(const struct volume *volume)
{
	unsigned int major = major(volume->number), minor = minor(volume->number);

	if (!volume->openers)
		return NULL;
	if (dm_device_has_mounted_fs(major, minor))
		return "it is mounted; unmount it first";
	if (dm_device_has_holders(major, minor))
		return "another block device is built on it; stop that first";
	return NULL;
}

/*
 * udev opens a device for a moment each time that a writer closes it. Waiting
 * here, not in the removal, keeps the dirty count that is reported the final one.
 */
static bool outwait_udev(struct volume *volume)
{
	if (!dm_udev_get_sync_support())
		return true;
	for (int waited = 0; volume->openers && waited < UDEV_PATIENCE_MS; waited += POLL_MS) {
		usleep(POLL_MS * 1000);
		if (!volume_refresh(volume))
			return false;
	}
	return true;
}

static enum exit_code refuse_in_use(const struct volume *volume, const char *use)
{
	complain("'%s' is in use: %s", volume->name, use);
	return EXIT_IN_USE;
}

static void report_stopped(const struct volume *volume)
{
	char *fast = device_path(volume->fast), *slow = device_path(volume->slow);

	if (volume->status.count[COUNT_DIRTY]) {
		say("Stopped '%s'.", volume->name);
		complain("%s of dirty data stays in the cache on %s, so %s alone is not whole",
			 size_text(status_bytes(&volume->status, COUNT_DIRTY)).text, fast, slow);
		complain("before you use %s by itself, create the volume again and drain it", slow);
	} else {
		say("Stopped '%s'. Nothing is dirty: %s holds all of its data.", volume->name,
		    slow);
	}
	free(fast);
	free(slow);
}

static enum exit_code stop(char **words)
{
	const struct syntax syntax = { .command = &stop_command, .max_operands = 1 };
	const char *name = args_parse(&syntax, words)[0];
	struct volume volume;
	const char *use;

	if (!name)
		args_refuse(&stop_command, "the volume's name is missing");
	if (!volume_find(name, &volume))
		return EXIT_FAILED;
	use = lasting_use(&volume);
	if (use)
		return refuse_in_use(&volume, use);
	if (!outwait_udev(&volume))
		return EXIT_FAILED;
	if (volume.openers)
		return refuse_in_use(&volume, "a program has it open, or it is a swap device");
	if (!mapping_remove(volume.kernel_name))
		return EXIT_FAILED;
	report_stopped(&volume);
	return EXIT_OK;
}

const struct command stop_command = {
	.name = "stop",
	.summary = "remove a volume and keep its cache",
	.synopsis = "NAME",
	.help = "Remove a volume that nothing uses. The cache stays on the fast device, dirty data\n"
		"included, and 'semcache create' on the same devices opens it again.\n"
		"To use the slow device by itself afterwards, drain first.\n\n"
		"Example:\n"
		"  umount /srv && semcache drain data && semcache stop data\n",
	.run = stop,
};
