# SPDX-License-Identifier: GPL-2.0
# The semcache tool. The root Makefile includes this.

TOOL_PACKAGES := devmapper blkid smartcols json-c
# Expanded late, because the packages may be installed only after make has started.
TOOL_CFLAGS = -D_GNU_SOURCE= \
	$(patsubst -I%,-isystem%,$(filter -I%,$(shell pkg-config --cflags $(TOOL_PACKAGES))))
TOOL_LIBS = $(shell pkg-config --libs $(TOOL_PACKAGES)) $(CORE_LIBS)
TOOL_OBJECTS := $(patsubst %.c,$(BUILD)/tool/%.o,$(wildcard userspace/*.c) $(CORE_SRCS))

$(BUILD)/semcache: $(TOOL_OBJECTS)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(TOOL_LIBS)

$(BUILD)/tool/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(CFLAGS) $(TOOL_CFLAGS) -MMD -MP -c -o $@ $<

-include $(TOOL_OBJECTS:.o=.d)
