// Rules with `or`, or with a cycle through negation. Only what depends on a choice is grounded.
#include <algorithm>

#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/parameters.hpp"
#include "pg_ontology/plan/planner.hpp"
#include "pg_ontology/plan/strategy.hpp"
#include "pg_ontology/rewrite/answers.hpp"

namespace ontology {
namespace {

bool leavesChoices(const Program& program) {
  const auto mayChoose = [](const Rule& rule) { return rule.disjunctive || !rule.body.negative.empty(); };
  return std::ranges::any_of(program.rules, mayChoose) && !stratify(program).stratified();
}

stable::Division divideAtChoices(const Problem& problem, const Settings& settings, stable::Opening opening) {
  const bool everything = settings.method == Method::Game || problem.keepInvented;
  Program program = problem.program;
  if (!problem.keepInvented) restrictAnswers(program, problem.goals, Restriction::Sort::NotInvented);
  return stable::divide(std::move(program), problem.goals,
                        everything ? stable::Opening::Everything : opening);
}

Error cannotAggregate(const Program& program, const std::string& where, OriginId obstacle) {
  return {ErrorCode::Unsupported, "an aggregate cannot be taken in each stable model where " + where,
          "The aggregate is in: " + program.describe(program.aggregates[0].origin) +
              "\nIt meets: " + program.describe(obstacle),
          "Aggregate the answers in SQL, or keep that statement in an ontology of its own."};
}

/// The axioms for equality keep a fact under each of its values, and an aggregate would see them all.
void refuseMergedInputs(const Program& program) {
  if (program.aggregates.empty()) return;
  if (NullFlow(program, unknownPositions(program), NullFlow::Merging::Follow).mergeable().none()) return;
  throw cannotAggregate(program, "models may merge values differently",
                        std::ranges::find_if(program.rules, equates)->origin);
}

/// For equalities that meet the choices. They stay with the stratified part if they can, since it has more
/// ways to decide them.
stable::Division divideWithEqualities(node::Stable& stable, const Settings& settings) {
  Problem& problem = stable.problem;
  refuseMergedInputs(problem.program);
  stable.twins = inventOncePerKey(problem.program);
  if (!stable.twins.empty()) {
    refuseVisibleMerging(problem.program, unknownPositions(problem.program));
    if (stable::Division division = divideAtChoices(problem, settings, stable::Opening::Least);
        !division.mergesAcross)
      return division;
  }
  axiomatizeEqualities(problem.program, problem.goals);
  return divideAtChoices(problem, settings, stable::Opening::Constraints);
}

void planSettledPart(node::Stable& stable, Program program, Settings settings) {
  if (settings.method == Method::Game) settings.method = Method::Auto;
  Problem settled{
      .program = std::move(program), .allConflicts = stable.problem.allConflicts, .keepUnknowns = true};
  for (const auto& handover : stable.handovers) settled.goals.push_back(handover.from);
  if (settled.allConflicts) {
    Problem unchecked = settled;
    if (std::erase_if(unchecked.program.rules, std::mem_fn(&Rule::isConstraint)) > 0)
      stable.unchecked = subplan(planFor(std::move(unchecked), settings));
  }
  stable.settled = subplan(planFor(std::move(settled), settings));
}

}  // namespace

Plan groundChoices(Planning& planning) {
  const Problem& problem = planning.problem();
  const Program& program = problem.program;
  stable::Division division = divideAtChoices(problem, planning.settings(), stable::Opening::Least);
  if (division.mergesAcross && problem.keepInvented) {
    throw Error(ErrorCode::Unsupported,
                "facts with invented values cannot be listed when models may merge them differently",
                "This equality may merge them: " +
                    program.describe(std::ranges::find_if(program.rules, equates)->origin),
                "Leave out the facts with invented values.");
  }
  if (std::optional<Plan> later = division.mergesAcross ? planning.afterReading() : std::nullopt)
    return *std::move(later);

  node::Stable stable{.predicates = program.predicates.size()};
  std::ranges::copy_if(program.rules, std::back_inserter(stable.checks),
                       [](const Rule& rule) { return rule.head.empty(); });
  stable.problem = std::move(planning.request.problem);
  if (division.mergesAcross) division = divideWithEqualities(stable, planning.settings());
  stable.problem.program = std::move(division.open);
  stable.grounding = stable::planGrounding(stable.problem, planning.settings());
  stable.handovers = std::move(division.handovers);
  planSettledPart(stable, std::move(division.settled), planning.settings());
  return {std::move(stable)};
}

bool groundsWithoutSearch(const Problem& problem, const Settings& settings) {
  Problem open = problem;
  open.program = divideAtChoices(problem, settings, stable::Opening::Least).open;
  return stable::planGrounding(open, settings).way != stable::GroundingPlan::Way::Search;
}

Attempt solveStableModels(Planning& planning) {
  if (planning.settings().method != Method::Game && !leavesChoices(planning.problem().program))
    return Refusal{"the rules are stratified"};
  const Program& program = planning.problem().program;
  if (readsParameters(program) && std::ranges::any_of(program.rules, invents))
    return waitForParameters(planning);
  return groundChoices(planning);
}

Attempt aggregateInEachModel(Planning& planning) {
  const Program& program = planning.problem().program;
  if (program.aggregates.empty()) return Refusal{};
  const std::vector<bool> open = stratify(program).open;
  if (std::ranges::none_of(program.aggregates, [&](const Aggregate& each) { return open[each.result]; }))
    return Refusal{};
  if (const auto names = std::ranges::find_if(program.rules, &Rule::mergesNames);
      names != program.rules.end())
    throw cannotAggregate(program, "== may merge names", names->origin);
  Attempt nulls = lookForNulls(planning);
  return std::holds_alternative<Plan>(nulls) ? std::move(nulls) : solveStableModels(planning);
}

}  // namespace ontology
