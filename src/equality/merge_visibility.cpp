#include "pg_ontology/equality/merge_visibility.hpp"

#include <algorithm>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/dependencies.hpp"

namespace ontology {
namespace {

class MergeSensitivity {
 public:
  MergeSensitivity(const Program& program, const std::vector<Position>& unknowns)
      : flow_(program, unknowns, NullFlow::Merging::Follow) {}

  bool anyMerges() const { return flow_.mergeable().any(); }

  bool holdsMergeable(const Atom& atom, unsigned argument) const {
    return flow_.at({atom.predicate, argument}).intersects(flow_.mergeable());
  }

  bool canBeMergeable(const Rule& rule, Variable variable) const {
    return flow_.of(rule, variable).intersects(flow_.mergeable());
  }

  /// Whether a merge can give the body a match that is not the image of one it had.
  bool firesOnMerge(const Rule& rule) const {
    poll();
    std::vector<unsigned> uses(rule.variables.size());
    for (const Variable variable : variablesOf(Body{{}, {}, rule.body.conditions})) ++uses[variable];
    for (const Restriction& restriction : rule.body.restrictions) ++uses[restriction.variable];
    for (const Atom& atom : rule.body.positive) {
      for (const Term term : atom.terms) {
        if (term.isVariable()) ++uses[term.variable()];
      }
    }
    for (const Atom& atom : rule.body.positive) {
      for (unsigned k = 0; k < atom.terms.size(); ++k) {
        if (holdsMergeable(atom, k) && (!atom.terms[k].isVariable() || uses[atom.terms[k].variable()] > 1))
          return true;
      }
    }
    return false;
  }

  bool seesMergeable(const Rule& rule, const Atom& negated) const {
    for (unsigned k = 0; k < negated.terms.size(); ++k) {
      const Term term = negated.terms[k];
      if (holdsMergeable(negated, k) || (term.isVariable() && canBeMergeable(rule, term.variable())))
        return true;
    }
    return false;
  }

 private:
  NullFlow flow_;
};

}  // namespace

bool isIdleInequality(const Rule& rule, const Condition& condition) {
  return rule.equalities.size() == 1 && condition.left.isTerm() && condition.right.isTerm() &&
         std::minmax(condition.left.term, condition.right.term) ==
             std::minmax(rule.equalities[0].left, rule.equalities[0].right);
}

bool negatesOrDiffers(const Rule& rule) {
  return !rule.body.negative.empty() || std::ranges::any_of(rule.body.conditions, [&](const Condition& c) {
    return c.comparison == Comparison::NotEqual && !isIdleInequality(rule, c);
  });
}

bool isNonMonotone(const Rule& rule) {
  return !rule.observer && !rule.isConstraint() && negatesOrDiffers(rule);
}

std::vector<bool> aggregatesAbove(const Program& program, std::vector<std::uint32_t> changed) {
  const std::vector<bool> affected = reachable(reversed(dependencyGraph(program)), std::move(changed));
  std::vector<bool> above;
  for (const Aggregate& aggregate : program.aggregates) above.push_back(affected[aggregate.matches]);
  return above;
}

std::vector<bool> aggregatesThatSeeMerges(const Program& program, const std::vector<Position>& unknowns) {
  std::vector<std::uint32_t> changed;
  if (std::ranges::none_of(program.rules, equates)) return aggregatesAbove(program, changed);
  const MergeSensitivity sensitivity(program, unknowns);
  for (const Rule& rule : program.rules) {
    const auto sees = [&](const Atom& negated) { return sensitivity.seesMergeable(rule, negated); };
    if (!sensitivity.firesOnMerge(rule) && std::ranges::none_of(rule.body.negative, sees)) continue;
    for (const Atom& head : rule.head) changed.push_back(head.predicate);
  }
  for (const Aggregate& aggregate : program.aggregates) {
    for (unsigned k = 0; k < program.predicates[aggregate.matches].arity(); ++k) {
      if (sensitivity.holdsMergeable({aggregate.matches}, k)) changed.push_back(aggregate.matches);
    }
  }
  return aggregatesAbove(program, std::move(changed));
}

std::optional<std::string> whereMergingIsSeen(const Program& program, const std::vector<Position>& unknowns) {
  if (std::ranges::all_of(program.rules, [](const Rule& rule) { return rule.equalities.empty(); }))
    return std::nullopt;
  if (std::ranges::none_of(program.rules, isNonMonotone)) return std::nullopt;
  const MergeSensitivity sensitivity(program, unknowns);
  if (!sensitivity.anyMerges()) return std::nullopt;

  std::vector<std::uint32_t> fired;
  for (const Rule& rule : program.rules) {
    if (!sensitivity.firesOnMerge(rule)) continue;
    for (const Atom& head : rule.head) fired.push_back(head.predicate);
  }
  const std::vector<bool> affected = reachable(reversed(dependencyGraph(program)), std::move(fired));

  for (const Rule& rule : program.rules) {
    if (!isNonMonotone(rule)) continue;
    const auto blame = [&](const std::string& what) {
      return "In " + program.describe(rule.origin) + " " + what + ".";
    };
    for (const Atom& atom : rule.body.negative) {
      if (sensitivity.seesMergeable(rule, atom))
        return blame("a negated atom can hold a value that an equality may merge");
      if (affected[atom.predicate]) return blame("a negated atom depends on a rule that a merge may fire");
    }
    for (const Condition& condition : rule.body.conditions) {
      if (condition.comparison != Comparison::NotEqual || isIdleInequality(rule, condition)) continue;
      for (const Variable variable : variablesOf(condition)) {
        if (sensitivity.canBeMergeable(rule, variable))
          return blame("!= compares " + rule.variables[variable] + ", which an equality may merge");
      }
    }
  }
  return std::nullopt;
}

}  // namespace ontology
