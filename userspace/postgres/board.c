// SPDX-License-Identifier: GPL-2.0
#include "postgres.h"

#include "miscadmin.h"
#include "port/atomics.h"
#include "storage/backendid.h"
#include "storage/ipc.h"
#include "storage/lwlock.h"
#include "storage/shmem.h"

#include "board.h"

struct place {
	/* Odd while the post changes. */
	volatile uint32 changes;
	struct post post;
} pg_attribute_aligned(PG_CACHE_LINE_SIZE);

static struct board {
	/* No place from here on has ever been used. */
	pg_atomic_uint32 used;
	struct place places[FLEXIBLE_ARRAY_MEMBER];
} * board;

static struct place *own;
static shmem_request_hook_type next_request_hook;
static shmem_startup_hook_type next_startup_hook;

static Size board_size(void)
{
	return add_size(sizeof(*board), mul_size(MaxBackends, sizeof(struct place)));
}

static void request_memory(void)
{
	if (next_request_hook)
		next_request_hook();
	RequestAddinShmemSpace(board_size());
}

/* Runs again after a process has crashed, which so leaves no post behind. */
static void take_memory(void)
{
	bool found;

	if (next_startup_hook)
		next_startup_hook();
	LWLockAcquire(AddinShmemInitLock, LW_EXCLUSIVE);
	board = ShmemInitStruct("pg_semcache", board_size(), &found);
	if (!found) {
		memset(board, 0, board_size());
		pg_atomic_init_u32(&board->used, 0);
	}
	LWLockRelease(AddinShmemInitLock);
}

void board_init(void)
{
	next_request_hook = shmem_request_hook;
	shmem_request_hook = request_memory;
	next_startup_hook = shmem_startup_hook;
	shmem_startup_hook = take_memory;
}

/* Runs after the last transaction has ended, and before another process can take the place. */
static void leave(int code, Datum unused)
{
	board_begin();
	board_end();
}

static void take_place(void)
{
	uint32 used = pg_atomic_read_u32(&board->used);

	on_shmem_exit(leave, 0);
	own = &board->places[MyBackendId - 1];
	while (used < (uint32)MyBackendId &&
	       !pg_atomic_compare_exchange_u32(&board->used, &used, MyBackendId))
		continue;
}

struct post *board_begin(void)
{
	if (!own)
		take_place();
	own->changes++;
	pg_write_barrier();
	own->post.pid = MyProcPid;
	own->post.database = MyDatabaseId;
	own->post.user = GetAuthenticatedUserId();
	own->post.levels = NO_LEVELS;
	own->post.count = 0;
	return &own->post;
}

void board_end(void)
{
	pg_write_barrier();
	own->changes++;
}

static int level_in(const volatile struct post *post, Oid relation)
{
	int level = NO_LEVEL;

	for (int i = 0, count = post->count; i < count; i++)
		if (post->relations[i].id == relation)
			level = Min(level, post->relations[i].level);
	return level;
}

/* A post that changes meanwhile can mislead it for a moment, which a hint can afford. */
int board_priority(Oid database, Oid relation, int level)
{
	uint32 used = pg_atomic_read_u32(&board->used);
	struct levels all = NO_LEVELS;

	/* Level 0 has the highest priority, whatever else runs. */
	for (uint32 i = 0; i < used && level; i++) {
		const volatile struct post *post = &board->places[i].post;

		if (!post->count)
			continue;
		levels_widen(&all, post->levels);
		if (post->database == database) {
			int posted = level_in(post, relation);

			level = Min(level, posted);
		}
	}
	return priority_of_level(level, all.low == NO_LEVEL ? (struct levels){ 0 } : all);
}

bool board_copy(int number, struct post *copy)
{
	const struct place *place = &board->places[number];

	if ((uint32)number >= pg_atomic_read_u32(&board->used))
		return false;
	for (;;) {
		uint32 changes = place->changes;

		pg_read_barrier();
		*copy = place->post;
		pg_read_barrier();
		if (changes == place->changes && changes % 2 == 0)
			return true;
		CHECK_FOR_INTERRUPTS();
	}
}
