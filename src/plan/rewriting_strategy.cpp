// Sticky rules, and any others for which the rewriting by piece unifiers ends. See compile/pieces.hpp.
//
// A rewriting can be exponentially large, or endless outside the class, where another method might answer at
// once. So it first gets a short try, and all that it may take only after the two bounds have failed.
#include <algorithm>

#include "pg_ontology/compile/pieces.hpp"
#include "pg_ontology/plan/planner.hpp"
#include "pg_ontology/plan/strategy.hpp"

namespace ontology {
namespace {

std::size_t shortTry(const Program& program) {
  return 10'000 + 20 * program.rules.size();
}

/// Sticky rules are no search that may not end, so they get far more.
std::size_t wholeTry(const Request& request) {
  return request.settings.searchLimit + (readsOnlyStickyRules(request.problem.program) ? kStepsIfFinite : 0);
}

std::optional<Refusal> whyNotRewritable(const Problem& problem) {
  if (problem.keepInvented) return Refusal{"the invented values are wanted"};
  if (std::ranges::any_of(problem.program.rules, equates)) return Refusal{"there are equalities"};
  return std::nullopt;
}

Attempt answerByRewriting(const Request& request, std::size_t steps) {
  if (auto refusal = whyNotRewritable(request.problem)) return *refusal;
  Problem problem = request.problem;
  problem.keepUnknowns = problem.keepUnknowns || problem.allConflicts;
  ConstraintChecks checks(problem.program, problem.goals, problem.allConflicts);
  auto rewriting = unifyPieces(std::move(problem.program), problem.goals, steps);
  if (auto* failure = std::get_if<NoRewriting>(&rewriting)) return Refusal{std::move(failure->reason)};
  problem.program = std::get<Program>(std::move(rewriting));
  Settings settings = request.settings;
  settings.method = Method::Auto;
  return Plan{
      node::Sequence{{{subplan(directPlanFor(std::move(problem), settings).value())}}},
      "Rewriting by piece unifiers: exact because every further query is subsumed by one that it has.",
      {std::move(checks)}};
}

}  // namespace

Attempt rewriteStickyRules(Planning& planning) {
  constexpr std::size_t kPatience = 30;
  // The chase takes what invents nothing, and the normal form may have used that problem up.
  if (std::ranges::none_of(planning.problem().program.rules, invents)) return Refusal{};
  const Method method = planning.settings().method;
  if (method != Method::Rewriting && (method != Method::Auto || planning.normalForm().ends)) return Refusal{};
  if (auto refusal = whyNotRewritable(planning.problem())) return *refusal;
  if (method == Method::Rewriting) {
    Attempt attempt = answerByRewriting(planning.request, wholeTry(planning.request));
    if (const auto* refusal = std::get_if<Refusal>(&attempt)) planning.request.obstacle = refusal->reason;
    return attempt;
  }
  if (!readsOnlyStickyRules(planning.problem().program)) return Refusal{"the rules are not sticky"};
  return answerByRewriting(planning.request, kPatience * shortTry(planning.problem().program));
}

Attempt rewriteByPieces(Planning& planning) {
  if (planning.settings().method != Method::Auto) return Refusal{kAnotherIsForced};
  return answerByRewriting(planning.request, std::min<std::size_t>(shortTry(planning.problem().program),
                                                                   planning.settings().searchLimit));
}

std::optional<Plan> planAfterSearch(const Request& request) {
  if (request.settings.method != Method::Auto) return std::nullopt;
  Attempt attempt = answerByRewriting(request, wholeTry(request));
  auto* plan = std::get_if<Plan>(&attempt);
  if (plan == nullptr) return std::nullopt;
  plan->strategy = "piece unifiers after all";
  return std::move(*plan);
}

}  // namespace ontology
