// SPDX-License-Identifier: GPL-2.0
#include "postgres.h"

#include "access/transam.h"
#include "nodes/nodeFuncs.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

#include "inert.h"

bool function_is_inert(Oid function)
{
	switch (function) {
	case F_NUMERIC_CMP:
	case F_NUMERIC_EQ:
	case F_NUMERIC_NE:
	case F_NUMERIC_LT:
	case F_NUMERIC_LE:
	case F_NUMERIC_GT:
	case F_NUMERIC_GE:
		return true;
	default:
		return function < FirstGenbkiObjectId && get_func_leakproof(function);
	}
}

/* LIKE fails only where it meets an escape at the end of its pattern. */
static bool is_plain_like(const OpExpr *call)
{
	const Const *pattern = llast(call->args);

	if (call->opfuncid != F_TEXTLIKE && call->opfuncid != F_TEXTNLIKE &&
	    call->opfuncid != F_BPCHARLIKE && call->opfuncid != F_BPCHARNLIKE)
		return false;
	return IsA(pattern, Const) && !pattern->constisnull &&
	       !strchr(TextDatumGetCString(pattern->constvalue), '\\');
}

/* A parameter may stand for a subplan that has yet to run. */
static bool has_value(const Param *parameter, const EState *estate)
{
	return parameter->paramkind == PARAM_EXTERN ||
	       (parameter->paramkind == PARAM_EXEC &&
		!estate->es_param_exec_vals[parameter->paramid].execPlan);
}

static bool step_is_inert(const Node *node, const EState *estate)
{
	switch (nodeTag(node)) {
	case T_BoolExpr:
	case T_BooleanTest:
	case T_Const:
	case T_List:
	case T_NullTest:
	case T_RelabelType:
	case T_TargetEntry:
	case T_Var:
		return true;
	case T_Param:
		return has_value((Param *)node, estate);
	case T_OpExpr:
		return function_is_inert(((OpExpr *)node)->opfuncid) ||
		       is_plain_like((OpExpr *)node);
	case T_ScalarArrayOpExpr:
		return function_is_inert(((ScalarArrayOpExpr *)node)->opfuncid);
	case T_FuncExpr:
		return function_is_inert(((FuncExpr *)node)->funcid);
	default:
		return false;
	}
}

static bool shows(void *expression, EState *estate)
{
	return expression && (!step_is_inert(expression, estate) ||
			      expression_tree_walker(expression, shows, estate));
}

static bool own_work_shows(const PlanState *node)
{
	const Plan *plan = node->plan;
	EState *estate = node->state;

	switch (nodeTag(plan)) {
	case T_BitmapAnd:
	case T_BitmapOr:
	case T_Hash:
	case T_Material:
	case T_SeqScan:
		return false;
	case T_Append:
		return ((Append *)plan)->part_prune_info;
	case T_IndexScan:
		return ((IndexScan *)plan)->indexorderby ||
		       shows(((IndexScan *)plan)->indexqualorig, estate);
	case T_IndexOnlyScan:
		return ((IndexOnlyScan *)plan)->indexorderby ||
		       shows(((IndexOnlyScan *)plan)->indexqual, estate);
	case T_BitmapHeapScan:
		return shows(((BitmapHeapScan *)plan)->bitmapqualorig, estate);
	case T_BitmapIndexScan:
		return shows(((BitmapIndexScan *)plan)->indexqualorig, estate);
	case T_Memoize:
		return shows(((Memoize *)plan)->param_exprs, estate);
	case T_NestLoop:
		return shows(((Join *)plan)->joinqual, estate);
	case T_HashJoin:
		return shows(((Join *)plan)->joinqual, estate) ||
		       shows(((HashJoin *)plan)->hashclauses, estate);
	default:
		return true;
	}
}

static bool plan_shows(PlanState *node, void *unused)
{
	if (shows(node->plan->targetlist, node->state) || shows(node->plan->qual, node->state))
		return true;
	return own_work_shows(node) || planstate_tree_walker(node, plan_shows, NULL);
}

/* By its first row, a sort has all its input, wherever that came from. */
bool plan_is_inert(PlanState *node)
{
	return IsA(node, SortState) || !plan_shows(node, NULL);
}
