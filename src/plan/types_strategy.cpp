// Rules that have the shapes of a description logic. See description/theory.hpp.
//
// It reads all the data that matters, so it comes first only where the other methods fail or take too long:
// for large ontologies, and for choices or equalities among endlessly invented values.
#include <algorithm>

#include "pg_ontology/description/theory.hpp"
#include "pg_ontology/equality/merge_visibility.hpp"
#include "pg_ontology/logic/disjuncts.hpp"
#include "pg_ontology/logic/parameters.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/plan/strategy.hpp"

namespace ontology {
namespace {

/// Past so many rules that invent, analysing them for another method takes longer than this one runs.
constexpr std::ptrdiff_t kMostInventors = 1000;

std::ptrdiff_t countInventors(const std::vector<Rule>& rules) {
  const auto isClassOrRole = [](const Atom& atom) { return atom.terms.size() <= 2; };
  return std::ranges::count_if(rules, [&](const Rule& rule) {
    return std::ranges::all_of(rule.head, isClassOrRole) && invents(rule);
  });
}

bool outdoesOthers(const Problem& problem) {
  const std::vector<Rule>& rules = problem.program.rules;
  const std::ptrdiff_t inventors = countInventors(rules);
  if (inventors > kMostInventors) return true;
  const bool chooses = std::ranges::any_of(rules, &Rule::disjunctive);
  const bool merges = std::ranges::any_of(rules, equates);
  if (chooses && merges) return inventors > 0 || std::ranges::any_of(rules, &Rule::mergesNames);
  // Types cannot tell which models are minimal.
  const auto negates = [](const Rule& rule) { return !rule.body.negative.empty(); };
  if (chooses && (problem.mode != Mode::Certain || std::ranges::any_of(rules, negates))) return false;
  // The others give every conflict its witness.
  if (inventors == 0 || !(chooses || merges) || problem.allConflicts) return false;
  return !analyzeTermination(problem.program, NullFlow(problem.program, {}, NullFlow::Merging::Follow))
              .ends();
}

Attempt planTypes(Planning& planning) {
  if (planning.problem().keepInvented) return Refusal{"the invented values are wanted"};
  Problem problem = planning.problem();
  Program& program = problem.program;
  if (std::ranges::count(program.predicates, Predicate::Role::Type, &Predicate::role) > 0)
    return Refusal{"the rules spell out its own model"};
  dropUnfillable(program);
  keepRelevant(program, problem.goals);
  // A disjunct that invents becomes a class, whose members have those values.
  if (problem.mode == Mode::Certain && std::ranges::any_of(program.rules, &Rule::disjunctive) &&
      std::ranges::none_of(program.rules, negatesOrDiffers))
    inventInDisjunctsByFrontier(program);
  std::variant<description::Theory, std::string> recognized = description::recognize(problem);
  auto* theory = std::get_if<description::Theory>(&recognized);
  if (readsParameters(program) && (theory == nullptr || theory->reach.spans))
    return waitForParameters(planning);
  if (theory == nullptr) return Refusal{std::get<std::string>(std::move(recognized))};
  planning.isLastResort = countInventors(program.rules) > kMostInventors;
  const bool mayYield = !planning.isLastResort && planning.settings().method == Method::Auto &&
                        std::ranges::none_of(program.rules, equates);
  if (!problem.allConflicts && !mayYield) program.rules.clear();
  return Plan{node::Types{{std::move(problem), planning.settings()},
                          std::make_shared<const description::Theory>(std::move(*theory)),
                          mayYield}};
}

}  // namespace

Attempt reasonOnTypes(Planning& planning) {
  if (planning.settings().method == Method::Types) {
    Attempt attempt = planTypes(planning);
    planning.isLastResort = true;
    const auto* refusal = std::get_if<Refusal>(&attempt);
    if (refusal == nullptr) return attempt;
    return Plan{node::Refuse{{ErrorCode::LimitExceeded,
                              "the method that pg_ontology.method forces cannot decide this call",
                              "It does not apply: " + refusal->reason, "Reset pg_ontology.method."}}};
  }
  if (planning.settings().method != Method::Auto) return Refusal{kAnotherIsForced};
  return outdoesOthers(planning.problem()) ? planTypes(planning)
                                           : Refusal{"the other methods suit the rules"};
}

Attempt reasonOnTypesAfterAll(Planning& planning) {
  if (planning.settings().method != Method::Auto) return Refusal{kAnotherIsForced};
  return outdoesOthers(planning.problem()) ? Refusal{"it has had its turn"} : planTypes(planning);
}

}  // namespace ontology
