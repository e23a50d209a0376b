// SPDX-License-Identifier: GPL-2.0
#include "mapper.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <syslog.h>
#include <unistd.h>

#include "command.h"
#include "kernel-log.h"
#include "terminal.h"

/* The first error since the request began: later ones are its consequences. */
static char library_error[512];

static void __attribute__((format(printf, 5, 6)))
keep_library_error(int level, const char *file, int line, int error, const char *format, ...)
{
	va_list arguments;

	(void)file;
	(void)line;
	(void)error;
	if (LOG_PRI(level) > LOG_ERR || *library_error)
		return;
	va_start(arguments, format);
	vsnprintf(library_error, sizeof(library_error), format, arguments);
	va_end(arguments);
}

static struct dm_task *new_task(int type, dm_string_mangling_t mangling)
{
	struct dm_task *task;

	dm_log_with_errno_init(keep_library_error);
	dm_set_name_mangling_mode(mangling);
	*library_error = '\0';
	task = dm_task_create(type);
	if (task)
		return task;
	complain("cannot reach device-mapper: %s", library_error);
	if (geteuid())
		complain("this command needs root");
	exit(EXIT_FAILED);
}

struct dm_task *mapper_task(int type, const char *kernel_name)
{
	/* With mangling on, one oddly named device of any kind fails a whole listing. */
	struct dm_task *task = new_task(type, DM_STRING_MANGLING_NONE);

	if (!kernel_name || dm_task_set_name(task, kernel_name))
		return task;
	complain("cannot address '%s': %s", kernel_name, library_error);
	exit(EXIT_FAILED);
}

struct dm_task *mapper_task_for_new_name(int type, const char *name)
{
	struct dm_task *task = new_task(type, DM_STRING_MANGLING_AUTO);

	if (dm_task_set_name(task, name))
		return task;
	complain("'%s' cannot name a volume: %s", name, library_error);
	dm_task_destroy(task);
	return NULL;
}

bool mapper_run(struct dm_task *task, const char *action)
{
	int log = kernel_log_open();
	bool done = dm_task_run(task);

	if (!done && kernel_log_relay(log))
		complain("cannot %s", action);
	else if (!done)
		complain("cannot %s: %s", action, library_error);
	kernel_log_close(log);
	return done;
}

bool mapper_run_with_node(struct dm_task *task, const char *action)
{
	uint32_t cookie = 0;
	bool done;

	/* With no flags, the library looks after the node itself if udev does not. */
	if (!dm_task_set_cookie(task, &cookie, 0)) {
		complain("cannot %s: %s", action, library_error);
		return false;
	}
	done = mapper_run(task, action);
	dm_udev_wait(cookie);
	return done;
}
