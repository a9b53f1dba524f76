#include "branches.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/rewrite/take_literals.hpp"
#include "pg_ontology/rewrite/terms.hpp"

namespace ontology {
namespace {

/// The variables that literals join to `start` without passing through `cut`.
Variables reachedFrom(Variable start, const Body& body, const Variables& cut) {
  Variables reached{start};
  for (std::size_t before = 0; std::exchange(before, reached.size()) != reached.size();) {
    poll();
    forEachLiteral(body, [&](const auto& literal) {
      const Variables variables = subtract(variablesOf(literal), cut);
      if (!intersect(variables, reached).empty()) reached = unite(reached, variables);
    });
  }
  return reached;
}

class BranchCutter {
 public:
  BranchCutter(Program& program, const std::function<bool(const Atom&)>& isCall)
      : program_(program), isCall_(isCall) {}

  std::vector<Rule> run(Rule rule) {
    pending_.push_back(std::move(rule));
    std::vector<Rule> result;
    while (!pending_.empty()) {
      Rule next = std::move(pending_.back());
      pending_.pop_back();
      cutAt(next, {});
      for (const Variable variable : variablesOf(next.body)) cutAt(next, {variable});
      cutTests(next);
      result.push_back(instantiate(next, {}, {}));
    }
    return result;
  }

 private:
  void cutAt(Rule& rule, const Variables& cut) {
    const Variables head = headVariables(rule);
    if (!cut.empty() && !contains(variablesOf(rule.body), cut[0])) return;
    for (Variables left = subtract(variablesOf(rule.body), cut); !left.empty();) {
      const Variables branch = reachedFrom(left[0], rule.body, cut);
      left = subtract(left, branch);
      // A rule that is just this branch would come back for ever, and a guarded one needs no cut.
      const Variables all = unite(head, variablesOf(rule.body));
      const auto guards = [&](const Atom& atom) { return !isCall_(atom) && variablesOf(atom) == all; };
      if (!intersect(branch, head).empty() || std::ranges::any_of(rule.body.positive, guards) ||
          (subtract(all, branch).size() <= cut.size() && isWhole(rule, branch)))
        continue;
      fold(rule, cut, [&](const Variables& variables) { return !intersect(variables, branch).empty(); });
    }
  }

  static bool isWhole(const Rule& rule, const Variables& branch) {
    Body rest = rule.body;
    takeLiterals(rest, [&](const Variables& variables) { return !intersect(variables, branch).empty(); });
    return rest == Body{};
  }

  /// So that a rule whose other literals are facts leaves nothing open in a bag.
  void cutTests(Rule& rule) {
    if (unite(headVariables(rule), variablesOf(rule.body)).size() < 2) return;
    Body facts;
    const auto isFact = [&](const Atom& atom) { return !isCall_(atom); };
    std::ranges::copy_if(rule.body.positive, std::back_inserter(facts.positive), isFact);
    std::erase_if(rule.body.positive, isFact);
    for (const Variable variable : variablesOf(rule.body)) {
      const auto alone = [&](const Variables& variables) { return variables == Variables{variable}; };
      if (Body copy = rule.body; takeLiterals(copy, alone) == Body{}) continue;
      fold(rule, {variable}, alone);
    }
    append(rule.body, facts);
  }

  template <class Choice>
  void fold(Rule& rule, const Variables& cut, Choice take) {
    const Atom head = atomOver(program_.addAuxiliary("branch", cut.size()), cut);
    pending_.push_back(derivedRule(rule, head, takeLiterals(rule.body, take)));
    rule.body.positive.push_back(head);
  }

  Program& program_;
  const std::function<bool(const Atom&)>& isCall_;
  std::vector<Rule> pending_;
};

}  // namespace

std::vector<Rule> withoutBranches(Program& program, Rule rule,
                                  const std::function<bool(const Atom&)>& isCall) {
  return BranchCutter(program, isCall).run(std::move(rule));
}

}  // namespace ontology
