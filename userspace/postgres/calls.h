/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PG_SEMCACHE_CALLS_H
#define PG_SEMCACHE_CALLS_H

void calls_init(void);

#endif
