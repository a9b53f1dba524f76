// Has the server's parser choose the function, operator, cast or aggregate for one call.
#pragma once

#include <span>

#include "pg_ontology/logic/routine.hpp"
#include "pg_ontology/postgres/server.hpp"

extern "C" {
#include "nodes/primnodes.h"
}

namespace ontology::postgres {

/// Operand k is the parameter $(k + 1) of the expression, unless it is a constant that is built in.
struct ParsedOperand {
  Oid type = UNKNOWNOID;
  const char* number = nullptr;  // the spelling of a constant number
  bool quoted = false;           // it is any other constant
  bool omitted = false;          // the operator is a prefix

  // What the parser has made of it:
  Param* parameter = nullptr;
  /// For a quoted constant that is no text: a NULL of its type, for the caller to fill in.
  Const* placeholder = nullptr;
  int32 modifier = -1;  // for reading that
};

/// It may ereport, as it does for a routine that is volatile or that the current user may not execute.
::Node* parseRoutine(Routine::Kind kind, const char* name, std::span<ParsedOperand> operands);

/// Of a call, an operator, an aggregate, `least` or `greatest`; none for a cast that takes no function.
List* argumentsOfCall(const ::Node* call);
/// Whether the call takes that operand in the type that it has.
bool takesAsItIs(const ::Node* call, const ParsedOperand& operand);

/// It may ereport.
void refuseVolatile(::Node* expression, const char* name);

}  // namespace ontology::postgres
