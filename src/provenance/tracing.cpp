#include "pg_ontology/provenance/tracing.hpp"

#include <algorithm>

#include "pg_ontology/engine/source_step.hpp"
#include "pg_ontology/equality/equalities.hpp"
#include "pg_ontology/equality/key_removal.hpp"
#include "pg_ontology/equality/merge_visibility.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/plan/constraints.hpp"
#include "pg_ontology/provenance/cut_negation.hpp"
#include "pg_ontology/provenance/final_facts.hpp"
#include "pg_ontology/rewrite/magic_sets.hpp"
#include "pg_ontology/rewrite/witnesses.hpp"

namespace ontology {
namespace {

/// Gives each source a predicate of its own, so that a fact is known to be a row of it.
void separateSources(TracedProgram& traced) {
  Program& program = traced.program;
  for (std::size_t p = 0, count = program.predicates.size(); p < count; ++p) {
    for (Input& input : std::exchange(program.predicates[p].inputs, {})) {
      const PredicateId rows = program.addAuxiliary("source", program.predicates[p].types);
      traced.sources.emplace(rows, input.source);
      program.predicates[rows].inputs = {std::move(input)};
      Rule& copy = program.rules.emplace_back();
      Variables columns;
      while (columns.size() < program.predicates[p].arity()) columns.push_back(copy.addVariable("X"));
      copy.head = {atomOver(PredicateId(p), columns)};
      copy.body.positive = {atomOver(rows, columns)};
    }
  }
}

void narrowToGoal(TracedProgram& traced, std::optional<PredicateId> goal, const Passes& passes) {
  Program& program = traced.program;
  traced.firstDemand = program.predicates.size();
  const bool merges = std::ranges::any_of(program.rules, [](const Rule& rule) { return rule.head.empty(); });
  if (goal && !merges && program.aggregates.empty() && passes.magicSets) applyMagicSets(program, {*goal});
}

/// A history merges as it goes, so it could take a negation for true that fails once the keys are applied.
void refuseEarlyNegation(const Program& program, Context& context) {
  if (!whereMergingIsSeen(program, unknownPositions(program))) return;
  Problem read{program};
  freezeInputs(read.program, context);
  const std::vector<Position> unknowns = unknownPositions(read.program);
  const std::optional<std::string> where = whereMergingIsSeen(read.program, unknowns);
  if (!where || (unknowns.empty() && !showsSurplusValues(read))) return;
  throw Error(ErrorCode::Unsupported,
              "the fact holds, but its derivation cannot be traced where a negation sees what a key merges",
              *where, "Ask for the facts that it is derived from.");
}

}  // namespace

TracedProgram traceableRules(Program lowered, std::optional<PredicateId> goal) {
  std::erase_if(lowered.rules, std::mem_fn(&Rule::isConstraint));
  for (Rule& rule : lowered.rules) rule.observer = false;
  StandIns standIns = expandMonadic(lowered, goal ? Goals{*goal} : Goals{},
                                    {.answers = std::nullopt, .shown = ExpansionOptions::Shown::All});
  std::vector<std::uint32_t> roots;
  if (goal) {
    roots.push_back(*goal);
    dropIdleConstraints(lowered);
  }
  for (const Rule& rule : lowered.rules) {
    if (rule.equalities.empty()) continue;
    forEachAtom(rule.body, [&](const Atom& atom) { roots.push_back(atom.predicate); });
  }
  keepOnly(lowered, reachable(dependencyGraph(lowered), std::move(roots)));
  return {std::move(lowered), std::move(standIns)};
}

std::optional<OriginId> dropChoices(Program& program) {
  const std::vector<bool> open = stratify(program).open;
  std::optional<OriginId> dropped;
  std::erase_if(program.rules, [&](const Rule& rule) {
    const bool chooses = rule.disjunctive || std::ranges::any_of(rule.body.negative, [&](const Atom& atom) {
                           return open[atom.predicate];
                         });
    if (chooses && !dropped) dropped = rule.origin;
    return chooses;
  });
  std::erase_if(program.aggregates, [&](const Aggregate& aggregate) {
    if (open[aggregate.result] && !dropped) dropped = aggregate.origin;
    return open[aggregate.result];
  });
  return dropped;
}

bool searchHistories(TracedProgram whole, std::optional<PredicateId> goal, Context& context,
                     const std::function<bool(History&)>& accept) {
  if (goal) refuseEarlyNegation(whole.program, context);
  separateWitnesses(whole.program, narrowestScope(whole.program));
  separateEqualities(whole.program);
  separateSources(whole);
  guardZeros(whole);
  Goals negated = addFinalFacts(whole, context);
  if (negated.empty()) negated = negatedAboveEndlessRules(whole.program);
  if (!negated.empty()) freezeInputs(whole.program, context);
  try {
    for (std::uint32_t depth = 1;; depth += depth / 2 + 1) {
      TracedProgram traced = whole;
      const bool cut = !negated.empty() && settleNegations(traced, negated, depth, context);
      narrowToGoal(traced, goal, context.settings.passes);
      History history(traced, depth, context);
      history.run(goal);
      if (accept(history)) return true;
      if (!cut && history.isWhole()) return false;
    }
  } catch (const SearchBudget::Exhausted&) {
    return false;
  }
}

}  // namespace ontology
