// Runs the expression of a routine as the server's executor does. Everything here may ereport, so it is
// called within pg(), and all its memory is that of the context in which it was made.
#pragma once

#include "pg_ontology/postgres/server.hpp"

extern "C" {
#include "nodes/execnodes.h"
}

namespace ontology::postgres {

class RoutineExecutor {
 public:
  static RoutineExecutor* make(::Node* expression, const char* name, int parameters);

  void bind(int parameter, Oid type, Datum value) {
    context_->ecxt_param_list_info->params[parameter] = {value, false, 0, type};
  }

  /// The results of these are in the current memory context.
  NullableDatum evaluate();
  /// For a set: its next value, or false. The arguments are computed in `arguments`, which has to last till
  /// then.
  bool next(MemoryContext arguments, NullableDatum& value);

  // For an aggregate:
  void startGroup();
  /// Takes the bound parameters as an input.
  void advance();
  NullableDatum finishGroup();
  std::size_t bytesOfGroup() const;

 private:
  struct Transition;

  ExprContext* context_;
  ExprState* scalar_;
  SetExprState* set_;
  Transition* transition_;
  bool exhausted_;  // the function has given its only value
};

}  // namespace ontology::postgres
