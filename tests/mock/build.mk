# SPDX-License-Identifier: GPL-2.0
# semcache-mock: the tool's status and top on made-up volumes. The root Makefile includes this.

MOCK := $(BUILD)/tests/tools/semcache-mock
MOCK_PARTS := alloc args cmd-status cmd-top columns escape json-out show-* status tag-names \
	terminal top/* units
MOCK_OBJECTS := $(call sanitized,$(wildcard tests/mock/*.c $(MOCK_PARTS:%=userspace/%.c)))

$(MOCK_OBJECTS): override CFLAGS += $(TOOL_CFLAGS) -O0

$(MOCK): $(MOCK_OBJECTS) $(LIBRARY)
	@mkdir -p $(@D)
	$(CC) $(SANITIZERS) -o $@ $^ $(TOOL_LIBS) -Wl,-rpath,'$$ORIGIN/../..'

-include $(MOCK_OBJECTS:.o=.d)
