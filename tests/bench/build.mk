# SPDX-License-Identifier: GPL-2.0-only
# The benchmark of core/'s lookup path. The root Makefile includes this.

$(BUILD)/tests/bench/lookup: tests/bench/lookup.c $(CORE_SRCS) $(wildcard core/*.h)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -D_GNU_SOURCE= -pthread -o $@ $< $(CORE_SRCS) $(CORE_LIBS)
