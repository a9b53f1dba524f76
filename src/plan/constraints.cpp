#include "pg_ontology/plan/constraints.hpp"

#include <algorithm>

#include "pg_ontology/analysis/null_flow.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/engine/tuple_set.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/undecided.hpp"

namespace ontology {
namespace {

Value valueIn(Term term, const Variables& view, Row row) {
  if (!term.isVariable()) return term.value();
  const auto found = std::ranges::find(view, term.variable());
  return found == view.end() ? Value::none() : row[found - view.begin()];
}

Conflict conflictFor(const Rule& constraint, const Variables& view, Row row) {
  Conflict conflict{constraint.origin};
  for (const Atom& atom : constraint.body.positive) {
    Fact& fact = conflict.witness.emplace_back(Fact{atom.predicate});
    for (const Term term : atom.terms) fact.values.push_back(valueIn(term, view, row));
  }
  return conflict;
}

}  // namespace

ConstraintChecks::ConstraintChecks(Program& program, Goals& goals, bool withWitnesses)
    : withWitnesses_(withWitnesses) {
  std::optional<NullFlow> flow;
  if (withWitnesses) flow.emplace(program, std::vector<Position>{}, NullFlow::Merging::Follow);
  for (const Rule& rule : program.rules) {
    if (!rule.isConstraint()) continue;
    Check& check =
        checks_.emplace_back(Check{rule, {withWitnesses ? variablesOf(rule.body.positive) : Variables{}}});
    const Variables harmful = flow ? flow->harmful(rule) : Variables{};
    if (!harmful.empty()) check.views.push_back(subtract(check.views[0], harmful));
  }
  std::erase_if(program.rules, std::mem_fn(&Rule::isConstraint));
  for (const auto& [constraint, views] : checks_) {
    for (const Variables& view : views) {
      goals.push_back(program.addAuxiliary("violation", view.size()));
      program.rules.push_back(derivedRule(constraint, atomOver(goals.back(), view), constraint.body));
      program.rules.back().observer = true;
      ++goals_;
    }
  }
}

void ConstraintChecks::report(Entailment& result) const {
  std::span<const Rows> facts = std::span(result.facts).last(goals_);
  for (const Check& check : checks_) {
    if (withWitnesses_) {
      report(check, facts, result.conflicts);
    } else if (!facts[0].empty()) {
      result.conflicts.push_back({check.constraint.origin});
    }
    facts = facts.subspan(check.views.size());
  }
  result.facts.resize(result.facts.size() - goals_);
}

void ConstraintChecks::report(const Check& check, std::span<const Rows> facts,
                              std::vector<Conflict>& conflicts) {
  const Variables& partial = check.views.back();
  TupleSet shown(partial.size());
  std::vector<Value> projected(partial.size());
  for (const Row row : facts[0]) {
    poll();
    conflicts.push_back(conflictFor(check.constraint, check.views[0], row));
    std::ranges::transform(partial, projected.begin(),
                           [&](Variable variable) { return valueIn(variable, check.views[0], row); });
    shown.insert(projected);
  }
  if (check.views.size() == 1) return;
  for (const Row row : facts[1]) {
    poll();
    if (!shown.contains(row)) conflicts.push_back(conflictFor(check.constraint, partial, row));
  }
}

void dropIdleConstraints(Program& program) {
  if (std::ranges::none_of(program.rules, [](const Rule& rule) { return rule.head.empty(); })) return;
  const std::vector<bool> open = stratify(program).open;
  // The flow cannot see through paths and definitions.
  const bool opaque = !program.paths.empty() || !program.definitions.empty();
  const NullFlow flow(program, unknownPositions(program), NullFlow::Merging::Follow);
  std::erase_if(program.rules, [&](const Rule& rule) {
    if (rule.mergesNames || standsInForAxiom(program, rule)) return false;
    const auto isOpen = [&](const Atom& atom) { return open[atom.predicate]; };
    if (!rule.head.empty() || std::ranges::any_of(rule.body.positive, isOpen) ||
        std::ranges::any_of(rule.body.negative, isOpen))
      return false;
    return rule.isConstraint() || (!opaque && intersect(flow.harmful(rule), headVariables(rule)).empty());
  });
}

}  // namespace ontology
