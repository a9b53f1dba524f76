#include "pg_ontology/postgres/routine_executor.hpp"

#include <array>
#include <new>

#include "pg_ontology/postgres/routine_parser.hpp"
#include "pg_ontology/postgres/types.hpp"

extern "C" {
#include "catalog/objectaccess.h"
#include "catalog/pg_aggregate.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "parser/parse_agg.h"
#include "utils/datum.h"
#include "utils/expandeddatum.h"
#include "utils/syscache.h"
}

namespace ontology::postgres {
namespace {

template <class T>
T* makeInContext() {
  return new (palloc(sizeof(T))) T{};
}

Oid ownerOfFunction(Oid function) {
  HeapTuple row = SearchSysCacheCopy1(PROCOID, ObjectIdGetDatum(function));
  if (row == nullptr) elog(ERROR, "cache lookup failed for function %u", function);
  return reinterpret_cast<Form_pg_proc>(GETSTRUCT(row))->proowner;
}

/// The owner of an aggregate needs the privilege on the functions behind it.
FunctionCallInfo prepareSupportCall(Expr* expression, const Aggref* aggregate, AggState* node) {
  const auto* described = reinterpret_cast<FuncExpr*>(expression);
  const Oid function = described->funcid;
  const AclResult result =
      compat::checkFunctionPrivilege(function, ACL_EXECUTE, ownerOfFunction(aggregate->aggfnoid));
  if (result != ACLCHECK_OK) aclcheck_error(result, OBJECT_FUNCTION, get_func_name(function));
  InvokeFunctionExecuteHook(function);

  auto* lookup = makeInContext<FmgrInfo>();
  fmgr_info(function, lookup);
  fmgr_info_set_expr(reinterpret_cast<::Node*>(expression), lookup);
  const int count = list_length(described->args);
  auto* call = static_cast<FunctionCallInfo>(palloc0(SizeForFunctionCallInfo(count)));
  InitFunctionCallInfoData(*call, lookup, static_cast<short>(count), aggregate->inputcollid,
                           reinterpret_cast<::Node*>(node), nullptr);
  for (int k = 0; k < count; ++k) call->args[k].isnull = true;
  return call;
}

bool skipsCall(FunctionCallInfo call, int firstArgument) {
  for (int k = firstArgument; call->flinfo->fn_strict && k < call->nargs; ++k) {
    if (call->args[k].isnull) return true;
  }
  return false;
}

NullableDatum invokeSupport(FunctionCallInfo call) {
  call->isnull = false;
  const Datum value = FunctionCallInvoke(call);
  return {value, call->isnull};
}

}  // namespace

/// The protocol of "User-Defined Aggregates" in the server's manual. A plan for each group would cost far
/// more.
struct RoutineExecutor::Transition {
  explicit Transition(Aggref* aggregate);

  MemoryContext memory() const { return node->curaggcontext->ecxt_per_tuple_memory; }
  void setState(NullableDatum next);

  AggState* node = nullptr;  // the functions ask it for the memory of the group
  List* inputs = NIL;        // of ExprState
  FunctionCallInfo step = nullptr;
  FunctionCallInfo last = nullptr;
  int16 length = 0;
  bool byValue = false;
  NullableDatum initial{0, true};
  NullableDatum state{0, true};
  bool awaitsFirst = false;  // a strict function without an initial value starts from the first input
};

RoutineExecutor::Transition::Transition(Aggref* aggregate) {
  InvokeFunctionExecuteHook(aggregate->aggfnoid);
  node = makeNode(AggState);
  node->curaggcontext = node->tmpcontext = CreateStandaloneExprContext();
  inputs = ExecInitExprList(argumentsOfCall(reinterpret_cast<::Node*>(aggregate)), nullptr);

  HeapTuple row = SearchSysCacheCopy1(AGGFNOID, ObjectIdGetDatum(aggregate->aggfnoid));
  if (row == nullptr) elog(ERROR, "cache lookup failed for aggregate %u", aggregate->aggfnoid);
  const auto* form = reinterpret_cast<Form_pg_aggregate>(GETSTRUCT(row));
  std::array<Oid, FUNC_MAX_ARGS> types{};
  const int count = get_aggregate_argtypes(aggregate, types.data());
  const Oid stateType =
      resolve_aggregate_transtype(aggregate->aggfnoid, form->aggtranstype, types.data(), count);
  get_typlenbyval(stateType, &length, &byValue);

  Expr* expression = nullptr;
  build_aggregate_transfn_expr(types.data(), count, 0, aggregate->aggvariadic, stateType,
                               aggregate->inputcollid, form->aggtransfn, InvalidOid, &expression, nullptr);
  step = prepareSupportCall(expression, aggregate, node);
  if (OidIsValid(form->aggfinalfn)) {
    build_aggregate_finalfn_expr(types.data(), form->aggfinalextra ? count + 1 : 1, stateType,
                                 aggregate->aggtype, aggregate->inputcollid, form->aggfinalfn, &expression);
    last = prepareSupportCall(expression, aggregate, node);
  }

  const Datum datum = SysCacheGetAttr(AGGFNOID, row, Anum_pg_aggregate_agginitval, &initial.isnull);
  if (!initial.isnull) initial.value = callInput(stateType, -1, text_to_cstring(DatumGetTextPP(datum)));
}

/// A function may change the state in place. Any other result has to outlive the input that it came with.
void RoutineExecutor::Transition::setState(NullableDatum next) {
  if (!byValue && (state.isnull || next.isnull || next.value != state.value)) {
    const bool inPlace = DatumIsReadWriteExpandedObject(next.value, next.isnull, length) &&
                         MemoryContextGetParent(DatumGetEOHP(next.value)->eoh_context) == memory();
    MemoryContext outer = MemoryContextSwitchTo(memory());
    if (!next.isnull && !inPlace) next.value = datumCopy(next.value, byValue, length);
    MemoryContextSwitchTo(outer);
    if (DatumIsReadWriteExpandedObject(state.value, state.isnull, length)) {
      DeleteExpandedObject(state.value);
    } else if (!state.isnull) {
      pfree(DatumGetPointer(state.value));
    }
  }
  state = next;
}

RoutineExecutor* RoutineExecutor::make(::Node* expression, const char* name, int parameters) {
  auto* executor = makeInContext<RoutineExecutor>();
  executor->context_ = CreateStandaloneExprContext();
  executor->context_->ecxt_param_list_info = makeParamList(parameters);
  // This fills in defaults, and inlines a function that is written in SQL.
  Expr* planned = expression_planner(reinterpret_cast<Expr*>(expression));
  refuseVolatile(reinterpret_cast<::Node*>(planned), name);
  if (IsA(planned, Aggref)) {
    executor->transition_ = new (palloc(sizeof(Transition))) Transition(reinterpret_cast<Aggref*>(planned));
  } else if (expression_returns_set(reinterpret_cast<::Node*>(planned))) {
    executor->set_ = ExecInitFunctionResultSet(planned, executor->context_, nullptr);
  } else {
    executor->scalar_ = ExecInitExpr(planned, nullptr);
  }
  return executor;
}

NullableDatum RoutineExecutor::evaluate() {
  NullableDatum result{};
  result.value = ExecEvalExpr(scalar_, context_, &result.isnull);
  return result;
}

bool RoutineExecutor::next(MemoryContext arguments, NullableDatum& value) {
  if (std::exchange(exhausted_, false)) return false;
  ExprDoneCond progress = ExprEndResult;
  value.value = ExecMakeFunctionResultSet(set_, context_, arguments, &value.isnull, &progress);
  exhausted_ = progress == ExprSingleResult;
  return progress != ExprEndResult;
}

void RoutineExecutor::startGroup() {
  ReScanExprContext(transition_->node->curaggcontext);
  transition_->state = {0, true};
  transition_->setState(transition_->initial);
  transition_->awaitsFirst = transition_->initial.isnull && transition_->step->flinfo->fn_strict;
}

void RoutineExecutor::advance() {
  Transition& transition = *transition_;
  FunctionCallInfo step = transition.step;
  for (int k = 0; k < list_length(transition.inputs); ++k) {
    NullableDatum& input = step->args[k + 1];
    input.value =
        ExecEvalExpr(static_cast<ExprState*>(list_nth(transition.inputs, k)), context_, &input.isnull);
  }
  if (skipsCall(step, 1)) return;
  if (std::exchange(transition.awaitsFirst, false)) return transition.setState(step->args[1]);
  step->args[0] = transition.state;
  if (!skipsCall(step, 0)) transition.setState(invokeSupport(step));
}

NullableDatum RoutineExecutor::finishGroup() {
  FunctionCallInfo last = transition_->last;
  if (last == nullptr) return transition_->state;
  last->args[0] = transition_->state;
  return skipsCall(last, 0) ? NullableDatum{0, true} : invokeSupport(last);
}

std::size_t RoutineExecutor::bytesOfGroup() const {
  return MemoryContextMemAllocated(transition_->memory(), true);
}

}  // namespace ontology::postgres
