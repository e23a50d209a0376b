/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The popularity curve of Horspool, Bochmann and Saunders: the m most used blocks
 * get the share h ln(m / u + 1) + f0 of all references.
 */
#ifndef SEMCACHE_ADVISE_POPULARITY_H
#define SEMCACHE_ADVISE_POPULARITY_H

#include <stddef.h>

struct popularity {
	double h, u, f0;
};

/* From 0 to 1. */
double popularity_share(const struct popularity *popularity, double blocks);

/* The inverse. */
double popularity_blocks(const struct popularity *popularity, double share);

/* The formula with its figures, for the caller to free. */
char *popularity_text(const struct popularity *popularity);

/* By least squares, through @count points whose @blocks rise. */
struct popularity popularity_fit(const double *blocks, const double *shares, size_t count);

#endif
