// Takes the lowest aggregates out of a problem. See plan/aggregates.hpp.
#include <algorithm>

#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/parameters.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/plan/aggregates.hpp"
#include "pg_ontology/plan/planner.hpp"
#include "pg_ontology/plan/strategy.hpp"

namespace ontology {

SourceId supplyFromPlan(Program& program, PredicateId predicate, bool nullable) {
  const Predicate supplied = program.predicates[predicate];
  const Input input =
      program.predicates[addComputed(program, supplied.name, supplied.types, nullable)].inputs[0];
  program.predicates.pop_back();
  program.predicates[predicate].inputs.push_back(input);
  return input.source;
}

Attempt settleAggregates(Planning& planning) {
  if (planning.problem().program.aggregates.empty()) return Refusal{};
  Problem rest = planning.problem();
  Program& program = rest.program;
  const Graph graph = dependencyGraph(program);
  std::vector<std::uint32_t> results;
  for (const Aggregate& aggregate : program.aggregates) results.push_back(aggregate.result);
  const std::vector<bool> above = reachable(reversed(graph), std::move(results));
  const std::vector<bool> open = stratify(program).open;
  const auto isLowest = [&](const Aggregate& each) { return !above[each.matches] && !open[each.matches]; };
  if (std::ranges::none_of(program.aggregates, isLowest)) return Refusal{};

  Problem below{.program = program, .keepUnknowns = true};
  AggregatePlan plan{.origins = program.origins};
  for (const Aggregate& aggregate : below.program.aggregates) {
    if (!isLowest(aggregate)) continue;
    below.goals.push_back(aggregate.matches);
    plan.folds.push_back({aggregate, groupArity(program, aggregate),
                          supplyFromPlan(program, aggregate.result, !unknownPositions(program).empty())});
  }
  std::erase_if(program.aggregates, isLowest);
  std::erase_if(below.program.rules, std::mem_fn(&Rule::isConstraint));
  std::vector<bool> lower = above;
  for (std::size_t p = 0; p < lower.size(); ++p) lower[p] = !above[p] && !open[p];
  keepOnly(below.program, lower);
  return Plan{node::Aggregates{std::make_shared<const AggregatePlan>(std::move(plan)),
                               subplan(planFor(std::move(below), planning.settings())),
                               subplan(planFor(std::move(rest), planning.settings()))}};
}

Attempt refuseAggregates(Planning& planning) {
  const Program& program = planning.problem().program;
  if (program.aggregates.empty()) return Refusal{};
  throw Error(ErrorCode::Unsupported,
              "an aggregate depends on a recursion through an aggregate, or on a choice",
              "In: " + program.describe(program.aggregates.front().origin));
}

}  // namespace ontology
