/* SPDX-License-Identifier: GPL-2.0-only */
/* What every fuzzer provides and uses. */
#ifndef FUZZ_H
#define FUZZ_H

#include <stdint.h>

#include "core/text.h"

#define require(condition) ((condition) ? (void)0 : violated(#condition, __FILE__, __LINE__))

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Calls save_seed() with sound inputs, which core/ itself has written. */
void make_seeds(void);
void save_seed(const void *data, size_t size);

_Noreturn void violated(const char *condition, const char *file, int line);

/* A refusal must say why, and its reason must not have been cut short. */
void require_reason(const struct sc_error *error);

#endif /* FUZZ_H */
