// SPDX-License-Identifier: GPL-2.0
#include "preflight.h"

#include "core/cache.h"
#include "core/format.h"
#include "terminal.h"
#include "units.h"

#define AVAILABLE_KEY "MemAvailable:"

static bool check_geometry(const struct device *fast, const struct device *slow)
{
	if (slow->bytes >> SECTOR_SHIFT > SC_MAX_VOLUME_SECTORS) {
		complain("the slow device has %s; the limit is %s", size_text(slow->bytes).text,
			 size_text(SC_MAX_VOLUME_SECTORS << SECTOR_SHIFT).text);
		return false;
	}
	if (slow->sector_size > SC_MIN_BLOCK_SIZE) {
		complain("the slow device has sectors of %u bytes; the limit is %u",
			 slow->sector_size, SC_MIN_BLOCK_SIZE);
		return false;
	}
	if (fast->sector_size > slow->sector_size) {
		complain(
			"the fast device has sectors of %u bytes; they may not be larger than the slow device's %u",
			fast->sector_size, slow->sector_size);
		return false;
	}
	return true;
}

/* Without /proc there seems to be no limit, and the kernel decides. */
static uint64_t available_ram(void)
{
	FILE *meminfo = fopen("/proc/meminfo", "re");
	uint64_t bytes = UINT64_MAX;
	char line[128];

	if (!meminfo)
		return bytes;
	while (fgets(line, sizeof(line), meminfo)) {
		if (!strncmp(line, AVAILABLE_KEY, strlen(AVAILABLE_KEY)))
			bytes = strtoull(line + strlen(AVAILABLE_KEY), NULL, 10) << 10;
	}
	fclose(meminfo);
	return bytes;
}

static bool check_ram(const struct sc_layout *layout)
{
	uint64_t needed = sc_cache_bytes(layout->slots, layout->block_shift);
	uint64_t available = available_ram();
	/* The target leaves an eighth to the rest of the machine. */
	uint64_t spare = available - available / 8;

	if (needed <= spare)
		return true;
	complain(
		"the cache needs %s of RAM, and %s can be spared; use a larger --block-size or a smaller fast device",
		size_text(needed).text, size_text(spare).text);
	return false;
}

bool preflight_format(const struct device *fast, const struct device *slow,
		      const struct sc_options *options)
{
	u32 block_size = options->block_size ?: SC_MIN_BLOCK_SIZE;
	struct sc_layout layout;
	struct sc_error error;

	if (sc_layout_new(&layout, block_size, fast->bytes >> SECTOR_SHIFT, &error)) {
		complain("%s", error.text);
		return false;
	}
	return check_geometry(fast, slow) && check_ram(&layout);
}
