# SPDX-License-Identifier: GPL-2.0
# The semcache tool. The root Makefile includes this.

TOOL_PACKAGES := devmapper blkid smartcols json-c glib-2.0 uuid
# Expanded late, because the packages may be installed only after make has started.
TOOL_CFLAGS = -D_GNU_SOURCE= \
	$(patsubst -I%,-isystem%,$(filter -I%,$(shell pkg-config --cflags $(TOOL_PACKAGES))))
TOOL_LIBS = $(shell pkg-config --libs $(TOOL_PACKAGES)) $(CORE_LIBS) -lm
# The simulator spends its time in small functions all over core/.
TOOL_LTO ?= -flto=auto
TOOL_SRCS := $(wildcard userspace/*.c userspace/*/*.c) $(CORE_SRCS)
TOOL_OBJECTS := $(patsubst %.c,$(BUILD)/tool/%.o,$(TOOL_SRCS))

# Across files, gcc 12 takes sc_fail() to return 0 and warns of what would follow.
$(BUILD)/semcache: $(TOOL_OBJECTS)
	$(CC) $(CFLAGS) $(TOOL_LTO) -Wno-maybe-uninitialized $(LDFLAGS) -o $@ $^ $(TOOL_LIBS)

$(BUILD)/tool/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(CFLAGS) $(TOOL_CFLAGS) $(TOOL_LTO) -MMD -MP -c -o $@ $<

-include $(TOOL_OBJECTS:.o=.d)
