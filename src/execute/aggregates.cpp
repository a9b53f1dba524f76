// Computes aggregates from the result of one plan, for another. See plan/aggregates.hpp.
#include "pg_ontology/plan/aggregates.hpp"

#include "pg_ontology/aggregate/accumulator.hpp"
#include "pg_ontology/execute/executor.hpp"

namespace ontology {

Outcome runAggregates(const node::Aggregates& aggregates, Executor& executor) {
  Context& context = executor.context();
  shareCommonSources({aggregates.below.get(), aggregates.rest.get()}, *context.facts);
  Outcome outcome = executor.run(*aggregates.below);
  auto* below = std::get_if<Entailment>(&outcome);
  if (below == nullptr || !below->conflicts.empty()) return outcome;
  for (std::size_t f = 0; f < aggregates.plan->folds.size(); ++f) {
    const auto& [aggregate, groupArity, into] = aggregates.plan->folds[f];
    const Rows matches = std::move(below->facts[f]);
    context.facts->provide(into, aggregateRows(*aggregate.aggregation, matches, groupArity, context));
  }
  return executor.run(*aggregates.rest);
}

}  // namespace ontology
