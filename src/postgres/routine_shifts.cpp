// Which of the server's + and - keep the order of their operands.
#include "pg_ontology/postgres/routines.hpp"

extern "C" {
#include "access/transam.h"
#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "pgtime.h"
#include "utils/timestamp.h"
}

namespace ontology::postgres {
namespace {

/// Not so a time of day, which wraps round.
bool liesOnLine(Oid type) {
  return type == DATEOID || type == TIMESTAMPOID || type == TIMESTAMPTZOID || type == INTERVALOID ||
         type == INT2OID || type == INT4OID || type == INT8OID || type == NUMERICOID || type == FLOAT4OID ||
         type == FLOAT8OID || type == MONEYOID;
}

}  // namespace

bool ServerRoutines::shiftsEvenly(const Routine& routine, std::size_t operand, Value value,
                                  const Dictionary& dictionary) {
  if (routine.result.kind == Type::Kind::Unknown) return true;  // it has no value
  const ::Node* expression = prepared_.at(routine.handle).expression;
  if (!IsA(expression, OpExpr)) return false;
  const auto& call = *reinterpret_cast<const OpExpr*>(expression);
  const auto* argument = static_cast<const ::Node*>(list_nth(call.args, static_cast<int>(operand)));
  const Oid type = pg([&] { return exprType(argument); });
  if (call.opno >= FirstNormalObjectId || !liesOnLine(call.opresulttype) || !liesOnLine(type)) return false;
  if (type != INTERVALOID || call.opresulttype == INTERVALOID) return true;

  const Scratch::Use use(perCall_);
  const auto* constant = IsA(argument, Const) ? reinterpret_cast<const Const*>(argument) : nullptr;
  if (constant != nullptr
          ? constant->constisnull
          : routine.operands[operand].constant || oidOf(routine.arguments[operand]) != INTERVALOID)
    return false;
  const Interval& interval = *DatumGetIntervalP(
      constant != nullptr ? constant->constvalue
                          : values_.argumentOf(routine.arguments[operand], value, dictionary));
  long offset = 0;
  const bool daysAreAlike =
      call.opresulttype != TIMESTAMPTZOID || pg_get_timezone_offset(session_timezone, &offset);
  return interval.month == 0 && (interval.day == 0 || daysAreAlike);
}

}  // namespace ontology::postgres
