#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <string>

#include "pg_ontology/engine/calculator.hpp"
#include "pg_ontology/logic/display.hpp"

namespace ontology {

/// Spells the statements of one derivation, with its nulls numbered from 1 as they appear.
class Wording {
 public:
  /// `stated` is the program as it was lowered, which knows what its helpers stand for.
  Wording(const Program& stated, Context& context)
      : stated_(stated), calculator_(context), display_(stated, context.database, context.dictionary) {}

  std::string fact(PredicateId predicate, Row row);
  std::string absence(PredicateId predicate, Row row);
  std::string equation(Value left, Value right);
  /// `sum(A) = 25`
  std::string aggregate(const Aggregate& aggregate, Value value);
  /// For each side of the condition that has a call: `length(ann) = 3`, or a pattern that matches. `values`
  /// are by variable.
  std::vector<std::string> calls(const Condition& condition, std::span<const Value> values);
  /// The same for an argument of an aggregate. Nothing if it has no call, or no value.
  std::optional<std::string> call(const Expression& argument, Row match);

 private:
  Value renumbered(Value value);
  std::string withValues(Expression expression, std::span<const Value> values) const;

  const Program& stated_;
  Calculator calculator_;
  Display display_;
  boost::unordered_flat_map<Value, Value> numbers_;
  boost::unordered_flat_map<std::size_t, const Rule*> projections_;  // by the predicate of its head
};

}  // namespace ontology
