// An aggregate is a stratum whose matches are the certain answers of a smaller problem. Its values are a
// source of the rest. So the methods below and above never see one.
#pragma once

#include <vector>

#include "pg_ontology/plan/plan.hpp"

namespace ontology {

/// What a node::Aggregates does between its two children.
struct AggregatePlan {
  /// Takes the facts of the goal with the same number.
  struct Fold {
    Aggregate aggregate;
    std::size_t groupArity;
    SourceId into;
  };
  std::vector<Fold> folds;
  std::shared_ptr<const std::vector<Origin>> origins;
};

/// Makes a computed source the input of the predicate.
SourceId supplyFromPlan(Program& program, PredicateId predicate, bool nullable);

}  // namespace ontology
