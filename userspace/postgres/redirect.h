/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PG_SEMCACHE_REDIRECT_H
#define PG_SEMCACHE_REDIRECT_H

#include "postgres.h"

/*
 * Makes the server's program call @replacement where it called the C library's function @name.
 * Libraries, this one too, go on calling the original. Returns false if that cannot be done.
 */
bool redirect(const char *name, void *replacement);

#endif
