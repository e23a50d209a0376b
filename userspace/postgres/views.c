// SPDX-License-Identifier: GPL-2.0
/* The functions behind the views. */
#include "postgres.h"

#include "catalog/pg_authid.h"
#include "miscadmin.h"
#include "utils/acl.h"

#include "board.h"
#include "prefetch.h"
#include "result.h"
#include "semcache.h"
#include "tag.h"

/* The rule of pg_stat_activity for the text of a query. */
static bool may_see(const struct post *post)
{
	return has_privs_of_role(GetUserId(), ROLE_PG_READ_ALL_STATS) ||
	       has_privs_of_role(GetUserId(), post->user);
}

static void show_use(FunctionCallInfo fcinfo, const struct post *post, Oid relation, int level)
{
	struct result_row row = { 0 };
	int tag = SEMCACHE_TAG_BYPASS;

	if (level != NO_LEVEL)
		tag = board_priority(post->database, relation, level);
	result_add(&row, Int32GetDatum(post->pid), true);
	result_add(&row, ObjectIdGetDatum(post->database), true);
	result_add(&row, ObjectIdGetDatum(relation), true);
	result_add(&row, Int32GetDatum(level), level != NO_LEVEL);
	result_add_text(&row, tag_name(tag));
	result_put(fcinfo, &row);
}

static void show_post(FunctionCallInfo fcinfo, const struct post *post)
{
	for (int i = 0; i < post->count; i++) {
		const struct posted_relation *relation = &post->relations[i];

		if (relation->level != NO_LEVEL)
			show_use(fcinfo, post, relation->id, relation->level);
		if (relation->sequential)
			show_use(fcinfo, post, relation->id, NO_LEVEL);
	}
}

PG_FUNCTION_INFO_V1(pg_semcache_running);
Datum pg_semcache_running(PG_FUNCTION_ARGS)
{
	struct post post;

	InitMaterializedSRF(fcinfo, 0);
	for (int i = 0; board_copy(i, &post); i++)
		if (post.count && may_see(&post))
			show_post(fcinfo, &post);
	return 0;
}

PG_FUNCTION_INFO_V1(pg_semcache_prefetched);
Datum pg_semcache_prefetched(PG_FUNCTION_ARGS)
{
	struct result_row row = { 0 };

	InitMaterializedSRF(fcinfo, 0);
	result_add(&row, Int64GetDatum(prefetch_counts.table_pages), true);
	result_add(&row, Int64GetDatum(prefetch_counts.index_pages), true);
	result_add(&row, Int64GetDatum(prefetch_counts.outer_rows), true);
	result_put(fcinfo, &row);
	return 0;
}
