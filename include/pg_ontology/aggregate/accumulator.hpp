// From matches to the values of their groups.
#pragma once

#include <optional>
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
  /// The same in two steps: the values of the arguments, or nothing if the match is skipped; and taking
  /// those.
  std::optional<Row> inputOf(Row match);
  void addInput(Row input);
  /// The value for the matches since the last call, or Value::none() if there is none.
  Value finish();

 private:
  void take(Row input);
  int order(Value a, Value b);
  void sortInputs();
  Value askHost(const Rows& inputs);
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

/// What becomes of the groups that have a value other than a constant.
enum class NullGroups : bool { Drop, Keep };

/// Each group with its value, for distinct matches that have the group at these arguments.
Rows aggregateRows(const Aggregation& aggregation, const Rows& matches, const std::vector<unsigned>& group,
                   NullGroups nullGroups, Context& context);

}  // namespace ontology
