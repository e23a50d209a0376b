/* SPDX-License-Identifier: GPL-2.0 */
/* Rows for a function that has called InitMaterializedSRF(). */
#ifndef PG_SEMCACHE_RESULT_H
#define PG_SEMCACHE_RESULT_H

#include "postgres.h"

#include "funcapi.h"
#include "utils/builtins.h"

#define MAX_RESULT_COLUMNS 8

struct result_row {
	Datum values[MAX_RESULT_COLUMNS];
	bool nulls[MAX_RESULT_COLUMNS];
	int count;
};

static inline void result_add(struct result_row *row, Datum value, bool is_known)
{
	row->values[row->count] = value;
	row->nulls[row->count++] = !is_known;
}

static inline void result_add_text(struct result_row *row, const char *text)
{
	result_add(row, text ? CStringGetTextDatum(text) : 0, text);
}

static inline void result_put(FunctionCallInfo fcinfo, struct result_row *row)
{
	const ReturnSetInfo *set = (ReturnSetInfo *)fcinfo->resultinfo;

	tuplestore_putvalues(set->setResult, set->setDesc, row->values, row->nulls);
}

#endif
