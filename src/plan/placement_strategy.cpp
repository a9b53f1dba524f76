// Stratified rules that compare distant invented values. See placement/placement.hpp.
#include <algorithm>

#include "pg_ontology/placement/placement.hpp"
#include "pg_ontology/plan/planner.hpp"
#include "pg_ontology/plan/strategy.hpp"
#include "pg_ontology/rewrite/answers.hpp"

namespace ontology {

Attempt placeDistantValues(Planning& planning) {
  if (whyNotReduced(planning) || planning.settings().method == Method::Bounds ||
      std::ranges::any_of(planning.problem().program.rules, equates))
    return Refusal{};
  Problem problem = planning.problem();
  auto& [program, goals, mode, allConflicts, keepUnknowns, keepInvented] = problem;
  keepUnknowns = keepUnknowns || allConflicts;
  ConstraintChecks checks(program, goals, allConflicts);
  shieldGoals(program, goals, keepUnknowns ? Restriction::Sort::NotInvented : Restriction::Sort::Constant);
  separateWitnesses(program, narrowestScope(program));
  if (std::optional<std::string> obstacle = placeVariables(program, goals)) {
    if (!obstacle->empty()) planning.request.obstacle = obstacle;
    return Refusal{*std::move(obstacle)};
  }
  std::optional<Plan> direct = directPlanFor(std::move(problem), planning.settings());
  if (!direct) return Refusal{"the other rules are not guarded"};
  return Plan{node::Sequence{{{subplan(*std::move(direct))}}}, kPlacementMethod, {std::move(checks)}};
}

}  // namespace ontology
