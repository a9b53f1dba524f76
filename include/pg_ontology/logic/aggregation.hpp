// What an aggregate computes from the matches of one group.
#pragma once

#include "pg_ontology/logic/program.hpp"

namespace ontology {

struct Aggregation {
  enum class Function : std::uint8_t { Count, Sum, Min, Max, Avg, Host };

  Function function = Function::Count;
  bool distinct = false;
  /// Variable k is argument k of a match. A match for which one has no value is skipped. count(*) has none.
  std::vector<Expression> arguments;
  std::shared_ptr<const Routine> routine;  // for Host
  Type type;                               // of the value
};

}  // namespace ontology
