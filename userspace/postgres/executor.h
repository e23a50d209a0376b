/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PG_SEMCACHE_EXECUTOR_H
#define PG_SEMCACHE_EXECUTOR_H

void executor_init(void);

#endif
