#include "pg_ontology/stable/planning.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/analysis/termination.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/placement/placement.hpp"
#include "pg_ontology/rewrite/group_rules.hpp"
#include "pg_ontology/rewrite/subgoals.hpp"
#include "pg_ontology/stable/division.hpp"
#include "pg_ontology/stable/tally_rules.hpp"

namespace ontology::stable {
namespace {

// Parts of a body that share no variable would have as many instances together as their product.
void separateProducts(Program& program, bool keepConstraints) {
  for (Rule& rule : std::exchange(program.rules, {})) {
    poll();
    if (!keepConstraints || !rule.isConstraint()) {
      const Variables all = variablesOf(rule.body);
      extractSubgoals(program, rule, all, [&](const Body& subgoal) { return variablesOf(subgoal) != all; });
    }
    program.rules.push_back(std::move(rule));
  }
}

Bagging tryBags(const Program& program, const Termination& termination, bool preferAll) {
  // With fewer bags, fewer variables need a guard; but the other witnesses are then spelled out.
  if (preferAll) {
    Bagging bagging = withBags(program, std::vector<bool>(program.rules.size(), true));
    if (bagging.blueprint || termination.ends()) return bagging;
  }
  return termination.ends() ? Bagging{} : withBags(program, termination.endless);
}

/// For rules that compare distant invented values. `whyNot` is the reason that they do not fit as they are.
Bagging tryPlacedBags(Program program, const Goals& goals, bool preferAll, std::string whyNot) {
  if (std::optional<std::string> obstacle = placeVariables(program, goals))
    return {.whyNot = obstacle->empty() ? std::move(whyNot) : *std::move(obstacle)};
  return tryBags(program, analyzeTermination(program, NullFlow(program)), preferAll);
}

}  // namespace

std::string GroundingPlan::method() const {
  switch (way) {
    case Way::Game:
      return "Stable models by a game over bags: exact because each rule that sees a choice and an invented "
             "value "
             "matches within one bag, and every proof has to be finite.";
    case Way::Finite:
      return "Stable models by a SAT solver: exact because the rules that see a choice have finitely many "
             "instances.";
    case Way::Search:
      break;
  }
  return "Stable models by a SAT solver: exact if the chase ends on this data, and refused if not.";
}

GroundingPlan planGrounding(const Problem& open, const Settings& settings) {
  // Past this, a chase that ends is still better played as a game.
  constexpr double kMostGrowth = 16;
  Program program = open.program;
  separateWitnesses(program, open.keepInvented ? WitnessScope::Body : witnessScopeFor(program));
  separateProducts(program, open.allConflicts);
  const Termination termination = analyzeTermination(program, NullFlow(program));
  const bool forced = settings.method == Method::Game;

  Bagging bagging{.whyNot = "Facts with invented values can be listed only if the chase ends."};
  if (!program.aggregates.empty()) {
    bagging.whyNot = "An aggregate is taken in each model only if the chase ends: " +
                     program.describe(program.aggregates[0].origin);
  }
  const bool mayBag = !open.keepInvented && program.aggregates.empty();
  if (mayBag) bagging = tryBags(program, termination, forced || termination.growth > kMostGrowth);
  const bool places = mayBag && !bagging.blueprint && (forced || !termination.ends());
  if (places) bagging = tryPlacedBags(program, open.goals, forced, std::move(bagging.whyNot));
  if (bagging.blueprint) return {GroundingPlan::Way::Game, *std::move(bagging.blueprint), "", places};
  if (forced) {
    throw Error(ErrorCode::LimitExceeded, "the method that pg_ontology.method forces cannot decide this call",
                bagging.whyNot, "Reset pg_ontology.method.");
  }
  dropGroupRules(program);
  auto thresholds = addThresholds(program, open.goals);
  Blueprint blueprint = withoutBags(std::move(program));
  blueprint.thresholds = std::move(thresholds);
  return {termination.ends() ? GroundingPlan::Way::Finite : GroundingPlan::Way::Search, std::move(blueprint),
          std::move(bagging.whyNot)};
}

Grounding groundAsPlanned(GroundingPlan plan, const Problem& open, Context& context) {
  for (std::size_t p = 0; p < open.program.predicates.size(); ++p)
    plan.blueprint.program.predicates[p].facts = open.program.predicates[p].facts;
  if (plan.placed) context.note(kPlacementMethod);
  context.note(plan.method());
  if (!plan.blueprint.program.aggregates.empty()) {
    context.note(
        "Aggregates in each model, by totalizers: exact because no recursion passes through them, so a model "
        "settles their inputs first.");
  }
  if (plan.way != GroundingPlan::Way::Search) return ground(plan.blueprint, open.goals, Metered::No, context);
  try {
    return ground(plan.blueprint, open.goals, Metered::Yes, context);
  } catch (const SearchBudget::Exhausted&) {
    throw Error(
        ErrorCode::LimitExceeded, "the stable models could not be decided within pg_ontology.search_limit",
        "The rules kept inventing values. " + plan.obstacle,
        "Give the rule a positive atom with all its invented values, make the rules that invent values "
        "acyclic, or raise pg_ontology.search_limit.");
  }
}

}  // namespace ontology::stable
