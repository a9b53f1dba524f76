// From matches to the values of their groups.
#pragma once

#include <vector>

#include "pg_ontology/aggregate/exact_sum.hpp"
#include "pg_ontology/engine/calculator.hpp"
#include "pg_ontology/engine/rows.hpp"
#include "pg_ontology/logic/aggregation.hpp"

namespace ontology {

/// Computes one group after another. The aggregation has to outlive it.
class Accumulator {
 public:
  Accumulator(const Aggregation& aggregation, Context& context);

  /// Takes a fact of `matches`. Each may come only once.
  void add(Row match);
  /// The value for the matches since the last call, or Value::none() if there is none.
  Value finish();

 private:
  void take(Row input);
  int order(Value a, Value b);
  void sortInputs();
  Value numberOf(const std::string& exact);

  const Aggregation& aggregation_;
  Context& context_;
  Calculator calculator_;
  std::vector<Value> input_;
  Rows kept_;  // the inputs that have to be sorted first
  std::int64_t count_ = 0;
  ExactSum sum_;
  Value best_ = Value::none();
};

/// The facts of `result`, for distinct facts of `matches` whose first `groupArity` arguments are the group.
Rows aggregateRows(const Aggregation& aggregation, const Rows& matches, std::size_t groupArity,
                   Context& context);

}  // namespace ontology
