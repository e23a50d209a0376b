/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The processes of a run: the jobs' commands, and the loaders, which are processes
 * because only a fatal signal ends a pin. None outlives its parent.
 */
#ifndef SEMCACHE_STAGE_CHILDREN_H
#define SEMCACHE_STAGE_CHILDREN_H

#include "joblist.h"
#include "pins.h"

/* From now on, a signal that would end the program is only told by children_wait(). */
void children_prepare(void);

/* Each returns a process, or -1 after saying why. */
pid_t children_load(const struct pins *pins, const GArray *runs);
pid_t children_run(const struct job *job);

/* A signal that asks for the end, or 0. If @patient, waits a second for one or for a child. */
int children_wait(bool patient);

/* Ends the program as that signal would have. */
void children_raise(int signal);

#endif
