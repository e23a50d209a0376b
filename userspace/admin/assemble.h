/* SPDX-License-Identifier: GPL-2.0 */
/* Starting a recorded volume from whatever devices are there. */
#ifndef SEMCACHE_ASSEMBLE_H
#define SEMCACHE_ASSEMBLE_H

#include "record.h"

enum assembly { STARTED, WAS_RUNNING, INCOMPLETE, REFUSED };

/*
 * Call with the lock. A slow device that is left without its cache is guarded.
 * For INCOMPLETE, @missing says what is lacking; REFUSED has told the user why.
 */
enum assembly assemble(const struct record *record, struct sc_error *missing);

#endif
