// Rules that relate invented values of different bags have no guard. Where they are oriented or transitive,
// they are rewritten into the bodies that read them; what is still wide after that is answered by marks.
#include <algorithm>
#include <map>

#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/plan/planner.hpp"
#include "pg_ontology/plan/strategy.hpp"
#include "pg_ontology/rewrite/answers.hpp"
#include "pg_ontology/rewrite/oriented.hpp"
#include "pg_ontology/rewrite/terms.hpp"

namespace ontology {
namespace {

Restriction::Sort wantedSort(const Problem& problem) {
  return problem.keepUnknowns ? Restriction::Sort::NotInvented : Restriction::Sort::Constant;
}

/// Tells the variables that can hold a value of the endless part of the chase.
class EndlessValues {
 public:
  explicit EndlessValues(const Program& program)
      : flow_(program), endless_(flow_.inventorsOf(analyzeTermination(program, flow_).endless)) {}

  Variables operator()(const Rule& rule) const { return flow_.harmful(rule, endless_); }
  const NullFlow& flow() const { return flow_; }

 private:
  NullFlow flow_;
  NullFlow::Set endless_;
};

/// The tests on constants stay in the program, where they may span any atoms.
std::optional<node::Marks::Exit> separateExit(Program& program, UpperRules::Entry entry,
                                              const UpperRules& upper, const NullFlow& flow) {
  Rule rest = entry.rule;
  Body& asked = entry.rule.body;
  const Variables invented = flow.harmful(rest);
  const auto onConstants = [&](const auto& test) { return intersect(invented, variablesOf(test)).empty(); };
  const auto stays = [&](const Atom& atom) {
    return onConstants(atom) && !upper.byHead.contains(atom.predicate);
  };
  std::erase_if(asked.negative, stays);
  std::erase_if(asked.conditions, onConstants);
  std::erase_if(rest.body.negative, std::not_fn(stays));
  std::erase_if(rest.body.conditions, std::not_fn(onConstants));
  if (variablesOf(asked) != variablesOf(asked.positive)) return std::nullopt;

  rest.body.positive.clear();
  const Variables passed = intersect(variablesOf(asked), unite(headVariables(rest), variablesOf(rest.body)));
  const PredicateId matches = program.addAuxiliary("matches", passed.size());
  rest.body.positive.push_back(atomOver(matches, passed));
  restrictLike(rest.body, asked.restrictions);
  program.rules.push_back(std::move(rest));
  std::erase_if(asked.restrictions, [&](const Restriction& r) { return contains(passed, r.variable); });
  restrictLike(asked, asked.restrictions);
  entry.rule.head = {atomOver(program.addAuxiliary("question", passed.size()), passed)};
  return node::Marks::Exit{std::move(entry), matches};
}

std::optional<node::Marks> marksFor(Problem problem, const Settings& settings) {
  Program& program = problem.program;
  if (std::ranges::any_of(program.rules, equates)) return std::nullopt;
  dropUnfillable(program);
  separateWitnesses(program, narrowestScope(program));
  const EndlessValues endless(program);
  const auto isExit = [&](const Rule& rule) {
    return intersect(endless.flow().harmful(rule), headVariables(rule)).empty();
  };
  std::optional<UpperRules> upper = takeUpperRules(program, std::cref(endless), isExit);
  if (!upper || upper->exits.empty()) return std::nullopt;
  std::vector<node::Marks::Exit> exits;
  for (const UpperRules::Entry& entry : upper->exits) {
    std::optional<node::Marks::Exit> exit = separateExit(program, entry, *upper, endless.flow());
    if (!exit) return std::nullopt;
    exits.push_back(*std::move(exit));
  }
  return node::Marks{{std::move(problem), settings}, *std::move(upper), std::move(exits)};
}

/// Nothing if that leaves a cycle through negation.
std::optional<Problem> rewrittenIntoReaders(Problem problem, const std::vector<bool>& rules) {
  defineRules(problem.program, problem.goals, rules);
  expandMonadic(problem.program, problem.goals, {wantedSort(problem)});
  keepRelevant(problem.program, problem.goals);
  return stratify(problem.program).stratified() ? std::optional(std::move(problem)) : std::nullopt;
}

/// Each use of a marked predicate would get a copy of its rules, and of those below them.
bool unfoldsToFewRules(const Program& program, const std::vector<bool>& marked) {
  constexpr std::size_t kFew = 100;
  const Components components = stronglyConnected(dependencyGraph(program));
  std::multimap<std::uint32_t, const Rule*> lowestFirst;
  for (std::size_t r = 0; r < marked.size(); ++r) {
    if (marked[r]) lowestFirst.emplace(components.of[program.rules[r].head[0].predicate], &program.rules[r]);
  }
  std::vector<std::size_t> sizes(components.cyclic.size());
  for (const auto& [component, rule] : lowestFirst) {
    ++sizes[component];
    for (const Atom& atom : rule->body.positive) {
      if (components.of[atom.predicate] != component)
        sizes[component] += sizes[components.of[atom.predicate]];
    }
    if (sizes[component] > kFew) return false;
  }
  // The uses in one body may be expanded in each order.
  const auto isMarked = [&](const Atom& atom) { return sizes[components.of[atom.predicate]] > 0; };
  return std::ranges::all_of(program.rules, [&](const Rule& rule) {
    return std::ranges::count_if(rule.body.positive, isMarked) <= 2;
  });
}

/// For a problem without constraints.
Attempt withoutWideRules(Problem problem, const Settings& settings) {
  Program& program = problem.program;
  shieldGoals(program, problem.goals, wantedSort(problem));
  splitHeads(program);
  // A chase that would end with fewer witnesses is endless if a negation can tell them apart.
  Program witnessed = program;
  separateWitnesses(witnessed, narrowestScope(witnessed));
  const EndlessValues endless(witnessed);
  const std::vector<bool> wide = wideRules(program, std::cref(endless));
  const auto testSpansBags = [&](const Rule& rule) { return hasUncoveredTest(rule.body, endless(rule)); };
  if (std::ranges::count(wide, true) == 0 && std::ranges::none_of(program.rules, testSpansBags))
    return Refusal{"no oriented or transitive rule spans bags"};

  // The rules that came from definitions may do without marks on a second try, which is worth a little work.
  const std::vector<bool> users = amongUsersRules(program, wide);
  const bool triesAll = users != wide && unfoldsToFewRules(program, wide);
  const std::optional<Problem> rewritten = rewrittenIntoReaders(problem, triesAll ? wide : users);
  if (std::optional<Plan> direct = rewritten ? directPlanFor(*rewritten, settings) : std::nullopt)
    return Plan{node::Sequence{{{subplan(*std::move(direct))}}},
                "Oriented and transitive rules are rewritten into the bodies that read them."};

  node::FirstOf ways;
  const auto tryMarks = [&](std::optional<Problem> candidate) {
    if (std::optional<node::Marks> marks =
            candidate ? marksFor(*std::move(candidate), settings) : std::nullopt)
      ways.alternatives.push_back(subplan({*std::move(marks)}));
  };
  // Rules that came from definitions nest less deeply as they are.
  if (triesAll) tryMarks(rewrittenIntoReaders(std::move(problem), users));
  tryMarks(rewritten);
  if (ways.alternatives.empty()) return Refusal{"the facts that span bags are merged or invent values"};
  return Plan{std::move(ways)};
}

}  // namespace

Attempt rewriteOrientedRules(Planning& planning) {
  if (auto refusal = whyNotReduced(planning)) return *refusal;
  if (planning.settings().method == Method::Bounds) return Refusal{kAnotherIsForced};
  Problem problem = planning.problem();
  problem.keepUnknowns = problem.keepUnknowns || problem.allConflicts;
  ConstraintChecks checks(problem.program, problem.goals, problem.allConflicts);
  Attempt attempt = withoutWideRules(std::move(problem), planning.settings());
  if (auto* plan = std::get_if<Plan>(&attempt)) plan->checks.push_back(std::move(checks));
  return attempt;
}

}  // namespace ontology
