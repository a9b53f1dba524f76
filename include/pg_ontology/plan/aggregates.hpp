// An aggregate is a stratum whose matches are the certain answers of a smaller problem. Its values are a
// source of the rest. So the methods below and above never see one.
#pragma once

#include <optional>
#include <vector>

#include "pg_ontology/aggregate/grouped_scan.hpp"
#include "pg_ontology/plan/plan.hpp"

namespace ontology {

/// What a node::Aggregates does with the result of each plan below.
struct AggregatePlan {
  /// One aggregate.
  struct Fold {
    OriginId origin;
    std::size_t goal = 0;                            // has its matches
    std::vector<unsigned> group;                     // arguments of that goal
    std::shared_ptr<const Aggregation> aggregation;  // on those too
    /// A goal with all groups, if some may have only invented inputs and still get a 0.
    std::optional<std::size_t> groups;
    /// A goal that holds if a group that is invented has an input. The plan relies on there being none.
    std::optional<std::size_t> inventedGroups;
    bool keepsNulls = false;  // whether a group that is no constant matters
    std::optional<GroupedScan> scan;
    SourceId into;
  };
  /// Aggregates that take their matches from one plan.
  struct Layer {
    std::vector<Fold> folds;
    /// Each run of a chase names its values anew. So where one is a group, the layer also hands on all other
    /// facts that are needed above it, which are its last goals. There they pass for SQL NULLs.
    std::vector<SourceId> handedOn;
    bool ownsEqualities = false;  // the rest no longer has them
    bool keepsInvented = false;
    bool selective = false;  // it may need few rows of its sources
  };

  std::vector<Layer> layers;
  std::shared_ptr<const std::vector<Origin>> origins;
  std::shared_ptr<const std::vector<Source>> sources;
  bool allConflicts = false;
  bool keepInvented = false;
};

/// Makes a computed source the input of the predicate. Its NULLs may be those of any other source.
SourceId supplyFromPlan(Program& program, PredicateId predicate, bool nullable);

/// Throws Unsupported for an aggregate that would count invented values. Marks the sources whose rows are
/// counted. The program has no paths or definitions.
void checkAggregates(Program& program);

/// Throws Unsupported if an equality or a rule that invents depends on one of the aggregates that `see` a
/// merge.
void refuseAggregatesBelowMerges(const Program& program, const std::vector<bool>& see);

}  // namespace ontology
