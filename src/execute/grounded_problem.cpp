#include "pg_ontology/execute/grounded_problem.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/engine/source_step.hpp"
#include "pg_ontology/execute/merge.hpp"
#include "pg_ontology/plan/planner.hpp"
#include "pg_ontology/stable/consequences.hpp"
#include "pg_ontology/stable/cores.hpp"
#include "pg_ontology/stable/failures.hpp"

namespace ontology {

GroundedProblem::GroundedProblem(const node::Stable& node, Executor& executor)
    : node_(node), problem_(node.problem) {
  std::optional<Problem> open = settle(executor);
  if (!open) return;
  grounding_ = stable::groundDespiteFailures(node.grounding, *std::move(open), executor.context());
  game_.emplace(grounding_->forest);
  shown_.resize(grounding_->root.atomCount());
  for (const stable::GroundFacts& goal : grounding_->goals) {
    for (std::size_t row = goal.certain; row < goal.rows.size(); ++row)
      shown_[goal.atomOf(row)] = isWanted(goal.rows[row]);
  }
}

// Returns the open part with its facts, unless the stratified part has no model.
std::optional<Problem> GroundedProblem::settle(Executor& executor) {
  Entailment result = decided(executor.run(*node_.settled));
  if (!result.conflicts.empty()) {
    adoptConflicts(std::move(result.conflicts));
    // Without a model there are no facts, and the open part may break constraints of its own.
    if (node_.unchecked == nullptr) return std::nullopt;
    result = decided(executor.run(*node_.unchecked));
    if (!result.conflicts.empty()) return std::nullopt;
  }
  Problem open = problem_;
  for (std::size_t i = 0; i < node_.handovers.size(); ++i)
    open.program.predicates[node_.handovers[i].to].facts = factsOf(std::exchange(result.facts[i], Rows()));
  return open;
}

void GroundedProblem::adoptConflicts(std::vector<Conflict> conflicts) {
  settledConflicts_ = std::move(conflicts);
  for (Conflict& conflict : settledConflicts_) {
    for (Fact& fact : conflict.witness) {
      if (node_.twins.contains(fact.predicate)) fact.predicate = node_.twins.at(fact.predicate);
    }
    std::erase_if(conflict.witness, [&](const Fact& fact) { return fact.predicate >= node_.predicates; });
  }
}

bool GroundedProblem::isWanted(Row fact) const {
  return std::ranges::all_of(fact, [&](Value value) {
    return value.isConstant() || problem_.keepInvented || (problem_.keepUnknowns && !value.isInvented());
  });
}

std::vector<Rows> GroundedProblem::facts(const stable::AtomSet& atoms) const {
  std::vector<Rows> result;
  for (const stable::GroundFacts& goal : grounding_->goals) {
    Rows& rows = result.emplace_back(goal.rows.arity());
    for (std::size_t row = 0; row < goal.rows.size(); ++row) {
      poll();
      if (row < goal.certain ? isWanted(goal.rows[row]) : atoms[goal.atomOf(row)])
        rows.append(goal.rows[row]);
    }
  }
  return result;
}

std::vector<Conflict> GroundedProblem::conflicts() const {
  std::vector<Conflict> conflicts = settledConflicts_;
  if (!grounding_) return conflicts;
  std::set<std::pair<OriginId, std::vector<Value>>> named;
  const auto wanted = problem_.allConflicts ? stable::Wanted::All : stable::Wanted::First;
  for (const stable::Core& core : findCores(grounding_->root, grounding_->forest, wanted)) {
    for (const auto* labels : {&core.atRoot, &core.inBags}) {
      for (const stable::Label label : *labels) {
        poll();
        Conflict conflict = conflictFor(label);
        std::vector<Value> values;
        for (const Fact& fact : conflict.witness)
          values.insert(values.end(), fact.values.begin(), fact.values.end());
        if (named.emplace(conflict.origin, std::move(values)).second)
          conflicts.push_back(std::move(conflict));
      }
    }
  }
  require(!conflicts.empty(), "a reason for having no model");
  return conflicts;
}

// The passes keep the variables of a constraint, so an instance of what is left of it binds the original.
Conflict GroundedProblem::conflictFor(stable::Label label) const {
  const stable::Provenance& source =
      *std::prev(std::ranges::upper_bound(grounding_->provenance, label, {}, &stable::Provenance::first));
  Conflict conflict{source.rule.origin};
  const Rule* stated = nullptr;
  for (const Rule& check : node_.checks) {
    if (check.origin != source.rule.origin || check.variables != source.rule.variables) continue;
    if (stated == nullptr || check.body == source.rule.body) stated = &check;
  }
  if (stated == nullptr || source.instances.empty()) return conflict;

  const Row instance = source.instances[label - source.first];
  const auto valueOf = [&](Term term) {
    if (!term.isVariable()) return term.value();
    const auto found = std::ranges::find(source.variables, term.variable());
    return found == source.variables.end() ? Value::none() : instance[found - source.variables.begin()];
  };
  for (const Atom& atom : stated->body.positive) {
    // The value of an aggregate may stand for others, and differs between the models that break it.
    if (std::ranges::count(problem_.program.aggregates, atom.predicate, &Aggregate::result) > 0) continue;
    Fact& fact = conflict.witness.emplace_back(Fact{atom.predicate});
    std::ranges::transform(atom.terms, std::back_inserter(fact.values), valueOf);
  }
  for (const auto& [left, right] : stated->equalities) {
    const std::vector<Value> sides{valueOf(left), valueOf(right)};
    if (sides[0] != sides[1] && std::ranges::all_of(sides, &Value::isConstant)) conflict.equated = sides;
  }
  return conflict;
}

Entailment runStable(const node::Stable& stable, Executor& executor) {
  const auto quantifier =
      stable.problem.mode == Mode::Certain ? stable::Quantifier::Every : stable::Quantifier::Some;
  GroundedProblem grounded(stable, executor);
  if (!grounded.failedEarly()) {
    if (const auto atoms =
            stable::consequences(grounded.program(), grounded.shown(), quantifier, grounded.referee()))
      return {.facts = grounded.facts(*atoms)};
  }
  return {.conflicts = grounded.conflicts()};
}

Plan planForModels(Problem problem, Context& context) {
  problem.mode = Mode::Possible;  // each model counts
  Plan plan = groundingPlanFor(std::move(problem), context.settings);
  if (auto* merge = std::get_if<node::Merge>(&plan.node)) {
    Problem& rest = merge->request.problem;
    Executor executor(context);
    const std::vector<Conflict> clashes = applyNonConflictingKeys(rest, executor);
    if (!clashes.empty()) rest.program.rules = {{.origin = clashes[0].origin, .observer = true}};
    return planForModels(std::move(rest), context);
  }
  auto* later = std::get_if<node::Replan>(&plan.node);
  if (later == nullptr) return plan;
  freezeInputs(later->request.problem.program, context);
  return planForModels(std::move(later->request.problem), context);
}

}  // namespace ontology
