// The parser calls this file, so nothing here may throw or own anything.
#include "pg_ontology/postgres/routine_parser.hpp"

#include <cstring>

#include "pg_ontology/postgres/routine_names.hpp"

extern "C" {
#include "catalog/pg_collation.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "optimizer/tlist.h"
#include "parser/parse_coerce.h"
#include "parser/parse_collate.h"
#include "parser/parse_expr.h"
}

namespace ontology::postgres {
namespace {

template <class Specific>
::Node* asNode(Specific* node) {
  return reinterpret_cast<::Node*>(node);
}

ParsedOperand& operandNumbered(ParseState* state, int number) {
  return static_cast<ParsedOperand*>(state->p_ref_hook_state)[number - 1];
}

void setParameterType(Param* parameter, Oid type) {
  parameter->paramtype = type;
  parameter->paramcollid = get_typcollation(type);
}

::Node* makeOperandParameter(ParseState* state, ParamRef* reference) {
  ParsedOperand& operand = operandNumbered(state, reference->number);
  Param* parameter = operand.parameter = makeNode(Param);
  parameter->paramkind = PARAM_EXTERN;
  parameter->paramid = reference->number;
  parameter->paramtypmod = -1;
  parameter->location = -1;
  setParameterType(parameter, operand.type);
  return asNode(parameter);
}

void refusePseudoType(Oid type, const char* verb) {
  if (get_typtype(type) != TYPTYPE_PSEUDO) return;
  ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
          errmsg("a rule cannot %s a value of type %s", verb, format_type_be(type)),
          errhint("Wrap the call in a function of your own that has ordinary types."));
}

/// A constant is not read here, so that one which its type rejects fails only where the call is made.
::Node* typeUnknownOperand(ParseState* state, Param* parameter, Oid type, int32 modifier, int /*location*/) {
  if (parameter->paramtype != UNKNOWNOID) return nullptr;
  refusePseudoType(type, "pass");
  ParsedOperand& operand = operandNumbered(state, parameter->paramid);
  if (!operand.quoted || type == TEXTOID) {
    setParameterType(parameter, type);
    return asNode(parameter);
  }
  const Oid base = getBaseTypeAndTypmod(type, &modifier);
  operand.parameter = nullptr;
  operand.placeholder = makeNullConst(base, -1, get_typcollation(base));
  operand.modifier = base == INTERVALOID ? modifier : -1;  // it decides what '1' means
  return coerce_to_domain(asNode(operand.placeholder), base, modifier, type, COERCION_IMPLICIT,
                          COERCE_IMPLICIT_CAST, -1, false);
}

::Node* rawOperand(const ParsedOperand& operand, int number) {
  if (operand.number != nullptr) {
    // The parser gives a Float the type that its spelling has, also if that is an integer's.
    A_Const* constant = makeNode(A_Const);
    constant->val.fval = *makeFloat(pstrdup(operand.number));
    constant->location = -1;
    return asNode(constant);
  }
  ParamRef* reference = makeNode(ParamRef);
  reference->number = number;
  reference->location = -1;
  return asNode(reference);
}

::Node* rawCall(Routine::Kind kind, const char* name, List* operands) {
  const auto operand = [&](int k) { return static_cast<::Node*>(list_nth(operands, k)); };
  if (kind == Routine::Kind::Operator) {
    const bool prefix = list_length(operands) == 1;
    return asNode(makeSimpleA_Expr(AEXPR_OP, pstrdup(name), prefix ? nullptr : operand(0),
                                   operand(prefix ? 0 : 1), -1));
  }
  if (kind == Routine::Kind::Cast) {
    TypeCast* cast = makeNode(TypeCast);
    cast->arg = operand(0);
    cast->typeName = compat::parseTypeName(name);
    cast->location = -1;
    return asNode(cast);
  }
  if (selectionNamed(name) != Routine::Selects::No && operands != NIL) {
    MinMaxExpr* selection = makeNode(MinMaxExpr);
    selection->op = selectionNamed(name) == Routine::Selects::Least ? IS_LEAST : IS_GREATEST;
    selection->args = operands;
    selection->location = -1;
    return asNode(selection);
  }
  FuncCall* call = makeFuncCall(functionNameOf(name), operands, COERCE_EXPLICIT_CALL, -1);
  call->agg_star = kind == Routine::Kind::Aggregate && operands == NIL;
  return asNode(call);
}

/// The executor checks this too, but only if a match gets as far as the call.
bool requireExecute(::Node* node, void* context) {
  if (node == nullptr) return false;
  const auto check = [](Oid function, void* /*context*/) {
    const AclResult result = compat::checkFunctionPrivilege(function, ACL_EXECUTE);
    if (result != ACLCHECK_OK) aclcheck_error(result, OBJECT_FUNCTION, get_func_name(function));
    return false;
  };
  check_functions_in_node(node, check, nullptr);
  return expression_tree_walker(node, compat::asWalker(requireExecute), context);
}

void checkKind(Routine::Kind kind, const char* name, const ::Node* call) {
  if (IsA(call, Aggref) == (kind == Routine::Kind::Aggregate)) return;
  ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
          IsA(call, Aggref) ? errmsg("the aggregate %s needs braces", name)
                            : errmsg("%s is not an aggregate", name),
          errhint("An aggregate reads sum(Y) { p(X, Y) }, and a function lower(X)."));
}

}  // namespace

::Node* parseRoutine(Routine::Kind kind, const char* name, std::span<ParsedOperand> operands) {
  List* raw = NIL;
  for (ParsedOperand& operand : operands) {
    operand.parameter = nullptr;
    operand.placeholder = nullptr;
    if (!operand.omitted)
      raw = lappend(raw, rawOperand(operand, static_cast<int>(&operand - operands.data()) + 1));
  }
  ParseState* state = make_parsestate(nullptr);
  state->p_ref_hook_state = operands.data();
  state->p_paramref_hook = makeOperandParameter;
  state->p_coerce_param_hook = typeUnknownOperand;
  ::Node* call = transformExpr(state, rawCall(kind, name, raw), EXPR_KIND_SELECT_TARGET);
  for (const ParsedOperand& operand : operands) {
    // A function that takes any type has left it open.
    if (operand.parameter != nullptr && operand.parameter->paramtype == UNKNOWNOID)
      setParameterType(operand.parameter, TEXTOID);
  }
  assign_expr_collations(state, call);
  free_parsestate(state);
  // Rules order text by its bytes.
  if (auto* selection = reinterpret_cast<MinMaxExpr*>(call);
      IsA(call, MinMaxExpr) && OidIsValid(selection->inputcollid))
    selection->inputcollid = C_COLLATION_OID;

  checkKind(kind, name, call);
  refuseVolatile(call, name);
  refusePseudoType(exprType(call), "take");
  requireExecute(call, nullptr);
  return call;
}

List* argumentsOfCall(const ::Node* call) {
  switch (nodeTag(call)) {
    case T_FuncExpr:
      return reinterpret_cast<const FuncExpr*>(call)->args;
    case T_OpExpr:
      return reinterpret_cast<const OpExpr*>(call)->args;
    case T_MinMaxExpr:
      return reinterpret_cast<const MinMaxExpr*>(call)->args;
    case T_Aggref:
      return get_tlist_exprs(reinterpret_cast<const Aggref*>(call)->args, false);
    default:
      return NIL;
  }
}

bool takesAsItIs(const ::Node* call, const ParsedOperand& operand) {
  const List* arguments = argumentsOfCall(call);
  if (list_member_ptr(arguments, operand.parameter)) return true;
  const auto* last = arguments == NIL ? nullptr : static_cast<const ::Node*>(llast(arguments));
  return last != nullptr && IsA(last, ArrayExpr) &&
         list_member_ptr(reinterpret_cast<const ArrayExpr*>(last)->elements, operand.parameter);
}

void refuseVolatile(::Node* expression, const char* name) {
  if (!contain_volatile_functions(expression)) return;
  ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
          errmsg("a rule cannot call the volatile function %s", name),
          errhint("If it gives the same result throughout a statement, declare it STABLE or IMMUTABLE."));
}

}  // namespace ontology::postgres
