#include "pg_ontology/postgres/routine_sql.hpp"

#include "pg_ontology/base/error.hpp"
#include "pg_ontology/postgres/constants.hpp"
#include "pg_ontology/postgres/guard.hpp"
#include "pg_ontology/postgres/routine_parser.hpp"
#include "pg_ontology/postgres/text.hpp"

extern "C" {
#include "catalog/pg_collation.h"
#include "nodes/nodeFuncs.h"
}

namespace ontology::postgres {
namespace {

class RoutineWriter {
 public:
  RoutineWriter(std::span<const std::string> arguments, std::string_view order)
      : arguments_(arguments), order_(order) {}

  std::string write(const ::Node* node) const {
    switch (nodeTag(node)) {
      case T_Param:
        return parameter(as<Param>(node));
      case T_Const:
        return constant(as<Const>(node));
      case T_FuncExpr:
        if (as<FuncExpr>(node).funcformat != COERCE_EXPLICIT_CALL)
          return cast(linitial(as<FuncExpr>(node).args), node);
        return call(as<FuncExpr>(node).funcid, node, as<FuncExpr>(node).funcvariadic) + ")";
      case T_Aggref:
        return call(as<Aggref>(node).aggfnoid, node, as<Aggref>(node).aggvariadic) +
               (order_.empty() ? "" : " ") + std::string(order_) + ")";
      case T_OpExpr:
        return operation(node);
      case T_MinMaxExpr:
        return selection(node);
      case T_ArrayExpr:
        return "ARRAY[" + list(as<ArrayExpr>(node).elements) + "]";
      case T_RelabelType:
        return cast(as<RelabelType>(node).arg, node);
      case T_CoerceViaIO:
        return cast(as<CoerceViaIO>(node).arg, node);
      case T_ArrayCoerceExpr:
        return cast(as<ArrayCoerceExpr>(node).arg, node);
      case T_CoerceToDomain:
        return cast(as<CoerceToDomain>(node).arg, node);
      default:
        throw refusal("a call needs a conversion that is not written as SQL");
    }
  }

 private:
  template <class Specific>
  static const Specific& as(const ::Node* node) {
    return *reinterpret_cast<const Specific*>(node);
  }

  static Error refusal(const std::string& reason) {
    return {ErrorCode::Unsupported,
            "the query has no SQL rewriting: " + reason,
            {},
            "Use the target 'datalog', or leave the query to the engine."};
  }

  static std::string typed(const std::string& sql, Oid type, int32 modifier = -1) {
    const std::string name = fromServer(pg([&] {
      return format_type_extended(type, modifier, FORMAT_TYPE_TYPEMOD_GIVEN | FORMAT_TYPE_FORCE_QUALIFY);
    }));
    // See qualified_names.hpp, which looks such a type up without its modifier.
    if (modifier >= 0 && type >= FirstNormalObjectId) throw refusal("it casts to " + name);
    return sql + "::" + name;
  }

  std::string parameter(const Param& parameter) const {
    const std::string sql = typed("(" + arguments_[parameter.paramid - 1] + ")", parameter.paramtype);
    return parameter.paramcollid == DEFAULT_COLLATION_OID ? "(" + sql + " COLLATE pg_catalog.\"default\")"
                                                          : sql;
  }

  static std::string constant(const Const& constant) {
    if (constant.constisnull) throw refusal("a constant is not a value of its type");
    const char* text = pg([&] { return portableText(constant.consttype, constant.constvalue); });
    return typed(quoteLiteral(fromServer(text)), constant.consttype);
  }

  std::string cast(const void* operand, const ::Node* result) const {
    return typed(write(static_cast<const ::Node*>(operand)), exprType(result), exprTypmod(result));
  }

  std::string list(const List* nodes, bool variadic = false, std::string_view suffix = {}) const {
    std::string sql;
    for (int k = 0; k < list_length(nodes); ++k) {
      sql.append(k > 0 ? ", " : "").append(variadic && k + 1 == list_length(nodes) ? "VARIADIC " : "");
      sql.append(write(static_cast<const ::Node*>(list_nth(nodes, k)))).append(suffix);
    }
    return sql;
  }

  /// Without its closing parenthesis.
  std::string call(Oid function, const ::Node* node, bool variadic) const {
    const char* name = pg([&] {
      return quote_qualified_identifier(get_namespace_name(get_func_namespace(function)),
                                        get_func_name(function));
    });
    const List* operands = pg([&] { return argumentsOfCall(node); });
    return fromServer(name) + "(" + (operands == NIL && IsA(node, Aggref) ? "*" : list(operands, variadic));
  }

  /// Generated SQL names no operator outside pg_catalog but the comparisons of a type with itself.
  std::string operation(const ::Node* node) const {
    const auto& applied = as<OpExpr>(node);
    if (applied.opno >= FirstUnpinnedObjectId) return call(applied.opfuncid, node, false) + ")";
    const std::string left =
        list_length(applied.args) == 2 ? write(static_cast<const ::Node*>(linitial(applied.args))) + " " : "";
    return "(" + left + "OPERATOR(pg_catalog." + pg([&] { return get_opname(applied.opno); }) + ") " +
           write(static_cast<const ::Node*>(llast(applied.args))) + ")";
  }

  std::string selection(const ::Node* node) const {
    const auto& selects = as<MinMaxExpr>(node);
    return (selects.op == IS_LEAST ? "LEAST(" : "GREATEST(") +
           list(selects.args, false, OidIsValid(selects.inputcollid) ? " COLLATE pg_catalog.\"C\"" : "") +
           ")";
  }

  std::span<const std::string> arguments_;
  std::string_view order_;
};

}  // namespace

std::string routineAsSql(const ::Node* expression, std::span<const std::string> arguments,
                         std::string_view order) {
  return RoutineWriter(arguments, order).write(expression);
}

}  // namespace ontology::postgres
