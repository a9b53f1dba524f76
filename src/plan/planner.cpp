#include "pg_ontology/plan/planner.hpp"

#include <algorithm>
#include <array>

#include "pg_ontology/plan/aggregates.hpp"
#include "pg_ontology/plan/strategy.hpp"

namespace ontology {
namespace {

enum class Promise {
  Direct,     // one run of one method decides the problem
  Final,      // if it leaves the problem undecided, so would those below
  Tentative,  // if it does, those below get their turn
};

struct Strategy {
  std::string_view name;
  Promise promise;
  Attempt (*attempt)(Planning&);
};

/// The first that takes a problem gets it. Each may rely on the refusal of those above.
constexpr auto kStrategies = std::to_array<Strategy>({
    {"undecided axioms", Promise::Final, watchUndecidedAxioms},
    {"aggregates", Promise::Final, settleAggregates},
    {"recursive aggregates", Promise::Final, solveRecursiveAggregates},
    {"aggregates over choices", Promise::Final, aggregateInEachModel},
    {"other aggregates", Promise::Final, refuseAggregates},
    {"look for NULLs", Promise::Final, lookForNulls},
    {"description logic", Promise::Tentative, reasonOnTypes},
    {"several names", Promise::Final, mergeNames},
    {"stable models", Promise::Final, solveStableModels},
    {"bag summaries", Promise::Direct, summarizeBags},
    {"parsimonious chase", Promise::Direct, chaseShyRules},
    {"sticky rules", Promise::Final, rewriteStickyRules},
    {"forced method", Promise::Final, obeyForcedMethod},
    {"finite chase", Promise::Direct, chaseToTheEnd},
    {"known parameters", Promise::Final, waitForParameters},
    {"harmless equalities", Promise::Tentative, mergeHarmlessly},
    {"oriented rules", Promise::Tentative, rewriteOrientedRules},
    {"description logic after all", Promise::Tentative, reasonOnTypesAfterAll},
    {"distant values", Promise::Final, placeDistantValues},
    {"piece unifiers", Promise::Final, rewriteByPieces},
    {"halves", Promise::Final, splitInHalves},
    {"layers", Promise::Final, settleNegatedLayer},
    {"two bounds", Promise::Final, searchBetweenBounds},
});

}  // namespace

Plan planFor(Problem problem, const Settings& settings) {
  return planFor(Request{std::move(problem), settings});
}

Plan planFor(Request request) {
  Problem& problem = request.problem;
  if (request.firstStrategy == 0)
    applyPasses(Stage::Narrow, problem.program, problem.goals, request.settings, {keepFor(problem)});
  Planning planning(std::move(request));
  std::vector<Trace::Node::PassedOver> passedOver;
  for (std::size_t row = planning.request.firstStrategy;; ++row) {
    const auto& [name, promise, attempt] = kStrategies.at(row);
    Attempt result = attempt(planning);
    if (auto* refusal = std::get_if<Refusal>(&result)) {
      if (!refusal->reason.empty()) passedOver.push_back({std::string(name), std::move(refusal->reason)});
      continue;
    }
    Plan& plan = std::get<Plan>(result);
    plan.strategy = name;
    plan.passedOver = std::move(passedOver);
    if (promise != Promise::Tentative || planning.isLastResort) return std::move(plan);
    // Planning the fallback may cost more than running the plan, so it waits until it is needed.
    planning.request.firstStrategy = row + 1;
    return {node::FirstOf{{subplan(std::move(plan)), subplan({node::Replan{std::move(planning.request)}})}}};
  }
}

Plan planForClashes(Problem problem, const Settings& settings) {
  require(problem.program.aggregates.empty(), "no aggregate below the strategy for them");
  const std::size_t names =
      std::ranges::find(kStrategies, &mergeNames, &Strategy::attempt) - kStrategies.begin();
  return planFor(Request{std::move(problem), settings, names + 1});
}

std::optional<Plan> directPlanFor(Problem problem, const Settings& settings) {
  if (!problem.program.aggregates.empty()) return std::nullopt;
  Planning planning({std::move(problem), settings});
  for (const Strategy& strategy : kStrategies) {
    if (strategy.promise != Promise::Direct) continue;
    if (Attempt result = strategy.attempt(planning); std::holds_alternative<Plan>(result)) {
      std::get<Plan>(result).strategy = strategy.name;
      return std::get<Plan>(std::move(result));
    }
  }
  return std::nullopt;
}

Plan groundingPlanFor(Problem problem, const Settings& settings) {
  checkAggregates(problem.program);
  Planning planning({std::move(problem), settings});
  Attempt nulls = lookForNulls(planning);
  return std::holds_alternative<Plan>(nulls) ? std::get<Plan>(std::move(nulls)) : groundChoices(planning);
}

}  // namespace ontology
