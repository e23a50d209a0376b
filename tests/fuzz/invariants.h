/* SPDX-License-Identifier: GPL-2.0-only */
/* What holds for every cache with no I/O in flight, whatever it was loaded from. */
#ifndef FUZZ_INVARIANTS_H
#define FUZZ_INVARIANTS_H

#include "volume.h"

void check_invariants(const struct volume *volume);

#endif /* FUZZ_INVARIANTS_H */
