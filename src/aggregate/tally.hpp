#pragma once

#include "monotonicity.hpp"
#include "numbering.hpp"
#include "pg_ontology/engine/calculator.hpp"
#include "pg_ontology/logic/aggregation.hpp"

namespace ontology {

/// The counts or sums of one aggregate, as they grow.
class Tally {
 public:
  /// `trends` are those of the arguments of its matches.
  Tally(const Aggregate& aggregate, std::size_t groupArity, const std::vector<Trend>& trends,
        Context& context);

  /// Takes new matches. Throws an Obstacle if one would make a sum smaller.
  void absorb(const Relation& matches, Range fresh);
  /// The facts of `result` for the groups that are new or have grown since the last call.
  Rows takeChanges();
  Rows finalValues() const;
  std::size_t groups() const { return groups_.size(); }

 private:
  struct Total {
    Value exact = Value::small(0);
    Value published = Value::none();
  };

  Value gainFrom(Row match);
  Value compute(Operator op, Value a, Value b);

  const Aggregate& aggregate_;
  const Aggregation& aggregation_;
  Context& context_;
  Calculator calculator_;
  std::size_t groupArity_;
  Numbering groups_;
  Buffer<Total> totals_;
  Buffer<std::uint32_t> touched_;  // with repeats
  /// Where a contributor can come again, with the same value or a better one: its arguments in a match.
  std::optional<Columns> contributorColumns_;
  std::optional<Numbering> contributors_;
  Buffer<Value> contributions_;
  std::vector<Value> key_;
};

}  // namespace ontology
