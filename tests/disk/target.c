// SPDX-License-Identifier: GPL-2.0-only
/*
 * The "testdisk" target: a sparse disk in memory that can be slow, stall, fail
 * and lose power. Unwritten and discarded sectors read as zeros. The contents
 * go with the table, so put a linear target on top to resize one.
 *
 * Table:
 *   testdisk ram|ssd|hdd [sector_size 512|4096] [discard on|off]
 *
 * Messages for one disk. <kinds> is "none", "all", or a list with commas of
 * reads, writes, flushes and discards; <range> is a first sector and a count.
 *   fail <kinds> [<range>]             fail these requests
 *   hold <kinds> [<range>]             stall them before they take effect
 *   hold_completion <kinds> [<range>]  stall them after they took effect
 *   release                            let all stalled requests go; stall no more
 *   track on|off                       keep writes volatile even if no cut is armed
 *   lose random|all|none               which unflushed sectors a power cut takes
 *   seed <number>                      make the random losses repeatable
 *   ignore_flushes on|off              complete flushes and FUA without effect
 *   reset                              zero the counters
 *
 * Messages that act on all disks, whichever receives them:
 *   cut <n>   cut the power after n more writes, discards and flushes; from
 *             then on every request fails, the stalled ones too
 *   power     restore the power; this is when unflushed sectors are lost
 *
 * Status: key=value words. The counts by kind are of requests that took effect.
 * "tagged" and "hint1" to "hint7" count all that arrived with a cache tag, or
 * with that value in the low three bits of their I/O priority hint.
 */
#include <linux/module.h>
#include <linux/sizes.h>
#include <linux/string.h>

#include "disk.h"

#define DM_MSG_PREFIX "testdisk"
#define MAX_DISCARD_SECTORS (SZ_2G >> SECTOR_SHIFT)

static const char *const model_names[] = {
	[TIMING_RAM] = "ram",
	[TIMING_SSD] = "ssd",
	[TIMING_HDD] = "hdd",
};

static const char *const kind_names[] = {
	[KIND_READ] = "reads",
	[KIND_WRITE] = "writes",
	[KIND_FLUSH] = "flushes",
	[KIND_DISCARD] = "discards",
};

static const char *const loss_names[] = {
	[STORE_LOSE_RANDOM] = "random",
	[STORE_LOSE_ALL] = "all",
	[STORE_LOSE_NONE] = "none",
};

static int parse_table_option(char **words, unsigned int *sector_size, bool *discards)
{
	if (!strcmp(words[0], "discard"))
		return kstrtobool(words[1], discards);
	if (strcmp(words[0], "sector_size") || kstrtouint(words[1], 10, sector_size))
		return -EINVAL;
	return *sector_size == 512 || *sector_size == 4096 ? 0 : -EINVAL;
}

static int testdisk_ctr(struct dm_target *ti, unsigned int argc, char **argv)
{
	unsigned int sector_size = SECTOR_SIZE;
	bool discards = true;
	struct disk *disk;
	unsigned int i;
	int model;

	model = argc % 2 ? match_string(model_names, ARRAY_SIZE(model_names), argv[0]) : -EINVAL;
	for (i = 1; model >= 0 && i < argc; i += 2)
		if (parse_table_option(argv + i, &sector_size, &discards))
			model = -EINVAL;
	if (model < 0) {
		ti->error = "Expected ram|ssd|hdd [sector_size 512|4096] [discard on|off]";
		return -EINVAL;
	}
	/* Sectors are used as they arrive, with no offset. */
	if (ti->begin) {
		ti->error = "Must be the first target of its table";
		return -EINVAL;
	}

	disk = disk_create(model, ti->len, sector_size);
	if (IS_ERR(disk)) {
		ti->error = "Cannot create the disk";
		return PTR_ERR(disk);
	}
	disk->takes_discards = discards;

	ti->private = disk;
	ti->per_io_data_size = sizeof(struct disk_request);
	ti->num_flush_bios = 1;
	ti->flush_supported = true;
	ti->num_discard_bios = discards;
	ti->discards_supported = discards;
	return 0;
}

static void testdisk_dtr(struct dm_target *ti)
{
	disk_destroy(ti->private);
}

static int testdisk_map(struct dm_target *ti, struct bio *bio)
{
	disk_submit(ti->private, bio);
	return DM_MAPIO_SUBMITTED;
}

/* A suspend waits for every bio, so it would hang on stalled ones. */
static void testdisk_presuspend(struct dm_target *ti)
{
	disks_lock();
	disk_release(ti->private);
	disks_unlock();
}

static int parse_kinds(char *list, unsigned long *kinds)
{
	char *name;

	*kinds = strcmp(list, "all") ? 0 : BIT(NR_KINDS) - 1;
	if (*kinds || !strcmp(list, "none"))
		return 0;
	while ((name = strsep(&list, ","))) {
		int kind = match_string(kind_names, ARRAY_SIZE(kind_names), name);

		if (kind < 0)
			return kind;
		*kinds |= BIT(kind);
	}
	return 0;
}

static int set_rule(struct rule *rule, unsigned int argc, char **argv)
{
	u64 start = 0, count = U64_MAX;
	unsigned long kinds;

	if ((argc != 1 && argc != 3) || parse_kinds(argv[0], &kinds))
		return -EINVAL;
	if (argc == 3 && (kstrtou64(argv[1], 10, &start) || kstrtou64(argv[2], 10, &count) ||
			  count > U64_MAX - start))
		return -EINVAL;
	*rule = (struct rule){ .kinds = kinds, .start = start, .end = start + count };
	return 0;
}

static int set_value(struct disk *disk, const char *name, const char *value)
{
	int loss = match_string(loss_names, ARRAY_SIZE(loss_names), value);
	u64 number;
	bool on;

	if (!strcmp(name, "cut") && !kstrtou64(value, 10, &number))
		disks_cut_power_after(number);
	else if (!strcmp(name, "seed") && !kstrtou64(value, 10, &number))
		prandom_seed_state(&disk->store.dice, number);
	else if (!strcmp(name, "lose") && loss >= 0)
		disk->loss = loss;
	else if (!strcmp(name, "track") && !kstrtobool(value, &on))
		disk_always_track(disk, on);
	else if (!strcmp(name, "ignore_flushes") && !kstrtobool(value, &on))
		disk->ignores_flushes = on;
	else
		return -EINVAL;
	return 0;
}

static int run_action(struct disk *disk, const char *name)
{
	if (!strcmp(name, "power"))
		disks_restore_power();
	else if (!strcmp(name, "release"))
		disk_release(disk);
	else if (!strcmp(name, "reset"))
		memset(&disk->count, 0, sizeof(disk->count));
	else
		return -EINVAL;
	return 0;
}

static int testdisk_message(struct dm_target *ti, unsigned int argc, char **argv, char *result,
			    unsigned int maxlen)
{
	struct disk *disk = ti->private;
	int err = -EINVAL;

	disks_lock();
	if (!strcmp(argv[0], "fail"))
		err = set_rule(&disk->fail, argc - 1, argv + 1);
	else if (!strcmp(argv[0], "hold"))
		err = set_rule(&disk->hold, argc - 1, argv + 1);
	else if (!strcmp(argv[0], "hold_completion"))
		err = set_rule(&disk->hold_completion, argc - 1, argv + 1);
	else if (argc == 2)
		err = set_value(disk, argv[0], argv[1]);
	else if (argc == 1)
		err = run_action(disk, argv[0]);
	disks_unlock();

	if (err)
		DMERR("unknown message, or wrong arguments to it: %s", argv[0]);
	return err;
}

static void emit_counters(struct disk *disk, char *result, unsigned int maxlen)
{
	const struct disk_counters *count = &disk->count;
	unsigned int sz = 0;
	unsigned int i;

	DMEMIT("power=%s held=%zu unflushed_sectors=%llu", disks_have_power() ? "on" : "off",
	       disk_count_held(disk), disk->store.unflushed_sectors);
	for (i = 0; i < NR_KINDS; i++)
		DMEMIT(" %s=%llu", kind_names[i], count->requests[i]);
	DMEMIT(" read_sectors=%llu written_sectors=%llu discarded_sectors=%llu",
	       count->sectors[KIND_READ], count->sectors[KIND_WRITE], count->sectors[KIND_DISCARD]);
	DMEMIT(" fua=%llu failed=%llu misaligned=%llu tagged=%llu", count->fua, count->failed,
	       count->misaligned, count->tagged);
	for (i = 1; i < NR_LOW_HINTS; i++)
		DMEMIT(" hint%u=%llu", i, count->low_hints[i]);
}

static void testdisk_status(struct dm_target *ti, status_type_t type, unsigned int flags,
			    char *result, unsigned int maxlen)
{
	struct disk *disk = ti->private;
	unsigned int sz = 0;

	switch (type) {
	case STATUSTYPE_INFO:
		disks_lock();
		emit_counters(disk, result, maxlen);
		disks_unlock();
		break;
	case STATUSTYPE_TABLE:
		DMEMIT("%s sector_size %u discard %s", model_names[disk->timing.model],
		       disk->store.sector_size, disk->takes_discards ? "on" : "off");
		break;
	case STATUSTYPE_IMA:
		*result = '\0';
		break;
	}
}

static void testdisk_io_hints(struct dm_target *ti, struct queue_limits *limits)
{
	struct disk *disk = ti->private;

	limits->logical_block_size = disk->store.sector_size;
	limits->physical_block_size = disk->store.sector_size;
	limits->io_min = disk->store.sector_size;
	if (disk->takes_discards) {
		limits->max_discard_sectors = MAX_DISCARD_SECTORS;
		limits->max_hw_discard_sectors = MAX_DISCARD_SECTORS;
		limits->discard_granularity = disk->store.sector_size;
	}
}

/* There is no device below, but without this method Linux 6.1 skips io_hints. */
static int testdisk_iterate_devices(struct dm_target *ti, iterate_devices_callout_fn fn, void *data)
{
	return 0;
}

static struct target_type testdisk_target = {
	.name = "testdisk",
	.version = { 1, 0, 0 },
	.module = THIS_MODULE,
	.ctr = testdisk_ctr,
	.dtr = testdisk_dtr,
	.map = testdisk_map,
	.presuspend = testdisk_presuspend,
	.message = testdisk_message,
	.status = testdisk_status,
	.io_hints = testdisk_io_hints,
	.iterate_devices = testdisk_iterate_devices,
};

static int __init testdisk_init(void)
{
	return dm_register_target(&testdisk_target);
}

static void __exit testdisk_exit(void)
{
	dm_unregister_target(&testdisk_target);
}

module_init(testdisk_init);
module_exit(testdisk_exit);

MODULE_DESCRIPTION("In-memory test disk with timing models, faults and power cuts");
MODULE_LICENSE("GPL");
