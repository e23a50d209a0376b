// SPDX-License-Identifier: GPL-2.0
#include "kernel-log.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <syslog.h>
#include <unistd.h>

#include "terminal.h"

#define DM_PREFIX "device-mapper: "
#define TARGET_PREFIX "semcache: "
/* A read fails if its buffer is shorter than the record. */
#define LONGEST_RECORD 8192

int kernel_log_open(void)
{
	int log = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);

	if (log >= 0)
		lseek(log, 0, SEEK_END);
	return log;
}

/* @record is "<priority>,<more fields>;<text>\n<more lines>". */
static const char *reason_in(char *record)
{
	char *text = strchr(record, ';');
	const char *from_target;

	if (!text || strncmp(++text, DM_PREFIX, strlen(DM_PREFIX)) != 0)
		return NULL;
	text[strcspn(text, "\n")] = '\0';
	if (LOG_PRI(strtol(record, NULL, 10)) > LOG_WARNING)
		return NULL;
	/* This follows every refused table and adds nothing to the reason. */
	if (strstr(text, "error adding target to table"))
		return NULL;
	from_target = strstr(text, TARGET_PREFIX);
	return from_target ? from_target + strlen(TARGET_PREFIX) : text + strlen(DM_PREFIX);
}

bool kernel_log_relay(int log)
{
	char record[LONGEST_RECORD + 1];
	bool relayed = false;

	for (;;) {
		ssize_t length = read(log, record, LONGEST_RECORD);
		const char *reason;

		/* Some records were overwritten; the later ones are still there. */
		if (length < 0 && errno == EPIPE)
			continue;
		if (length <= 0)
			return relayed;
		record[length] = '\0';
		reason = reason_in(record);
		if (reason) {
			complain("the kernel says: %s", reason);
			relayed = true;
		}
	}
}

void kernel_log_close(int log)
{
	if (log >= 0)
		close(log);
}
