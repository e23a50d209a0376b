/* SPDX-License-Identifier: GPL-2.0 */
/*
 * libsemcache: tell a dm-semcache volume what matters. See library.rst in its manual.
 *
 * Every function may be called from any thread, and none prints or exits. A negative
 * result is an errno value, and semcache_error() then has the reason in words.
 */
#ifndef SEMCACHE_H
#define SEMCACHE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Why the calling thread's last failed call failed. Its next failure replaces the text. */
const char *semcache_error(void);

/* Tags need no privilege, and other storage ignores them. */

#define SEMCACHE_TAG_WRITE_BUFFER 0
#define SEMCACHE_TAG_TEMP 1
/* The priorities from here on rank ever lower. By default a volume caches those up to 6. */
#define SEMCACHE_TAG_HIGHEST 2
#define SEMCACHE_TAG_BYPASS 62
#define SEMCACHE_TAG_EVICT 63

/*
 * Tags the calling thread, and the threads and processes that it starts from now on.
 * Returns a number, 0 or more, that stands for the thread's state before.
 */
int semcache_tag_thread(int tag);

/*
 * Each takes what semcache_tag_thread() returned, any number of times, and makes one
 * system call. If @saved is an error, each returns it and does nothing.
 */
int semcache_retag_thread(int saved, int tag);
int semcache_restore_thread(int saved);

/* Fails if the kernel would refuse or drop the tags of the calling thread. */
int semcache_check_tags(void);

struct iocb;
struct io_uring_sqe;

/*
 * Each tags one prepared read or write of a file that is open with O_DIRECT. After a
 * failure the request is unchanged, and can be submitted all the same.
 */
int semcache_tag_iocb(struct iocb *iocb, int tag);
int semcache_tag_sqe(struct io_uring_sqe *sqe, int tag);

#ifdef __cplusplus
}
#endif

#endif
