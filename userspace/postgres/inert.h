/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PG_SEMCACHE_INERT_H
#define PG_SEMCACHE_INERT_H

#include "postgres.h"

#include "nodes/execnodes.h"

/* Whether nobody could tell if a function ran: it has no effect, and no value makes it fail. */
bool function_is_inert(Oid function);

/* The same of taking further rows from a node, once it has given its first. */
bool plan_is_inert(PlanState *node);

#endif
