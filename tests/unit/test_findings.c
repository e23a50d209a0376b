// SPDX-License-Identifier: GPL-2.0
/* Each test is an input that once broke a rule of a fuzzer in tests/fuzz/. */
#include "rig.h"

static void stop_cleanly(struct rig *rig)
{
	rig_flush(rig);
	rig->super.generation++;
	rig->super.flags &= ~SC_SUPER_OPEN;
	for (unsigned int copy = 0; copy < SC_SUPER_COPIES; copy++)
		sc_super_encode(&rig->super, (void *)rig->metadata + SC_SUPER_OFFSET(copy));
	rig_crash(rig);
}

static void a_cleanly_stopped_superblock_older_than_the_ring_is_refused(void **state)
{
	static u8 old_header[SC_HEADER_SIZE];
	struct rig *rig = rig_new("", 0);
	struct sc_error error;
	int err;

	rig_write(rig, 0, 8, SC_TAG_TEMP, 1);
	stop_cleanly(rig);
	memcpy(old_header, rig->metadata, sizeof(old_header));

	assert_int_equal(rig_start(rig, &error), 0);
	rig_write(rig, 8, 8, SC_TAG_TEMP, 2);
	stop_cleanly(rig);

	memcpy(rig->metadata, old_header, sizeof(old_header));
	err = rig_start(rig, &error);
	rig_free(rig);
	assert_int_equal(err, -EUCLEAN);
	assert_mentions(error, "newer than the superblock");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_cleanly_stopped_superblock_older_than_the_ring_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
