// SPDX-License-Identifier: GPL-2.0-only
#include "device.h"
#include "fuzz.h"

#define MAX_PAGES (DEVICE_MAX_MIB * (1 << 20) / SC_PAGE_SIZE)

static u8 pages[MAX_PAGES][SC_PAGE_SIZE];
static bool unreadable[MAX_PAGES];
static sector_t device_sectors;

/* Clearing only the pages that were used keeps a run short. */
static bool is_written[MAX_PAGES];
static u32 written[MAX_PAGES], nr_written;

static u32 page_number(sector_t sector)
{
	require(sector % SC_PAGE_SECTORS == 0 && sector + SC_PAGE_SECTORS <= device_sectors);
	return sector / SC_PAGE_SECTORS;
}

void device_reset(sector_t sectors)
{
	require(sectors / SC_PAGE_SECTORS <= MAX_PAGES);
	device_sectors = sectors;
	while (nr_written) {
		u32 n = written[--nr_written];

		memset(pages[n], 0, SC_PAGE_SIZE);
		is_written[n] = false;
	}
	memset(unreadable, 0, sizeof(unreadable));
}

struct sc_disk_page *device_page(sector_t sector)
{
	u32 n = page_number(sector);

	if (!is_written[n])
		written[nr_written++] = n;
	is_written[n] = true;
	return (struct sc_disk_page *)pages[n];
}

void device_make_unreadable(sector_t sector)
{
	unreadable[page_number(sector)] = true;
}

static int read_pages(struct sc_reader *reader, sector_t sector, u32 first, u32 count)
{
	bool fits = sector + (sector_t)count * SC_PAGE_SECTORS <= device_sectors;
	u32 n;

	/* Only summed data may lie beyond a device that has shrunk. */
	if (!fits && first == 2 * SC_REPLAY_PAGES)
		return -EIO;
	require(count && fits && first + count <= SC_READER_PAGES);
	n = page_number(sector);
	if (memchr(&unreadable[n], true, count))
		return -EIO;
	memcpy(reader->buffer + (size_t)first * SC_PAGE_SIZE, pages[n],
	       (size_t)count * SC_PAGE_SIZE);
	return 0;
}

static u8 read_buffer[SC_READER_PAGES][SC_PAGE_SIZE];

struct sc_reader device_reader = { read_pages, read_buffer };
