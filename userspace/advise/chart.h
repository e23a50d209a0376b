/* SPDX-License-Identifier: GPL-2.0 */
/* The curve as a picture. */
#ifndef SEMCACHE_ADVISE_CHART_H
#define SEMCACHE_ADVISE_CHART_H

#include "advice.h"

/* A bar for each size. */
void chart_print(const struct curve *curve);

/* Ends the program if it cannot write the file. */
void chart_write_svg(const struct advice *advice, const char *path);

#endif
