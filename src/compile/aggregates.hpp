// Aggregates on their way through passes that know only rules.
#pragma once

#include <functional>

#include "pg_ontology/compile/datalog.hpp"
#include "pg_ontology/logic/aggregation.hpp"

namespace ontology {

/// Whether a group has a value even if all its matches are skipped.
inline bool hasZero(const Aggregation& aggregation) {
  return aggregation.function == Aggregation::Function::Count ||
         aggregation.function == Aggregation::Function::Sum;
}

/// Replaces the aggregates of the program by their group rules. Afterwards no invented value matters to one.
/// Throws Unsupported if that cannot be.
void standInForAggregates(DatalogQuery& query);

/// Runs a pass with each result as a source, and with it and its matches among the goals. So the pass keeps
/// every input, and is right whatever the values are.
void besideAggregates(DatalogQuery& query, const std::function<void(const Goals&)>& pass);

/// The group rule of an aggregate that a recursion passes through.
const Rule* findRecursiveAggregate(const DatalogQuery& query);

/// The rule of these matches, if they have just one, and it joins sources and keeps all their values. Then
/// each way to pick their facts is another match.
const Rule* joinOfSources(const Program& program, const std::vector<const Rule*>& rules);

}  // namespace ontology
