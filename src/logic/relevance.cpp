#include "pg_ontology/logic/relevance.hpp"

#include <algorithm>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/literals.hpp"

namespace ontology {

std::vector<bool> relevantPredicates(const Program& program, const Goals& goals) {
  std::vector<std::uint32_t> roots(goals.begin(), goals.end());
  bool negates = !program.definitions.empty();
  for (const Rule& rule : program.rules) {
    negates = negates || !rule.body.negative.empty();
    if (!alwaysMatters(rule)) continue;
    forEachAtom(rule.body, [&](const Atom& atom) { roots.push_back(atom.predicate); });
  }
  // An odd cycle removes models even if nothing else depends on it; a choice by `or` alone cannot.
  for (const Rule* choice : negates ? stratify(program).choices : std::vector<const Rule*>{}) {
    if (choice->body.negative.empty()) continue;
    for (const Atom& head : choice->head) roots.push_back(head.predicate);
  }
  return reachable(dependencyGraph(program), std::move(roots));
}

void keepOnly(Program& program, const std::vector<bool>& relevant) {
  const auto irrelevant = [&](const auto& part) { return !relevant[part.predicate]; };
  std::erase_if(program.rules, [&](const Rule& rule) {
    return !alwaysMatters(rule) && std::ranges::all_of(rule.head, irrelevant);
  });
  for (Rule& rule : program.rules) std::erase_if(rule.head, irrelevant);
  std::erase_if(program.paths, irrelevant);
  std::erase_if(program.definitions, irrelevant);
  std::erase_if(program.aggregates, [&](const Aggregate& each) { return !relevant[each.result]; });
  for (std::size_t p = 0; p < relevant.size(); ++p) {
    if (relevant[p]) continue;
    program.predicates[p].facts = nullptr;
    program.predicates[p].inputs.clear();
  }
}

std::vector<bool> fillablePredicates(const Program& program) {
  std::vector<PredicateId> pending;
  for (std::size_t p = 0; p < program.predicates.size(); ++p) {
    const Predicate& predicate = program.predicates[p];
    if (!predicate.inputs.empty() || (predicate.facts != nullptr && predicate.facts->count > 0))
      pending.emplace_back(p);
  }
  for (const PathDefinition& path : program.paths) pending.push_back(path.predicate);
  for (const MonadicDefinition& definition : program.definitions) pending.push_back(definition.predicate);
  for (const Aggregate& aggregate : program.aggregates) pending.push_back(aggregate.result);

  Graph readers(program.predicates.size());
  std::vector<std::size_t> missing;
  const auto fire = [&](std::size_t rule) {
    for (const Atom& head : program.rules[rule].head) pending.push_back(head.predicate);
  };
  for (std::size_t r = 0; r < program.rules.size(); ++r) {
    missing.push_back(program.rules[r].body.positive.size());
    for (const Atom& atom : program.rules[r].body.positive) readers[atom.predicate].push_back(r);
    if (missing[r] == 0) fire(r);
  }
  std::vector<bool> fillable(program.predicates.size());
  while (!pending.empty()) {
    poll();
    const PredicateId predicate = pending.back();
    pending.pop_back();
    if (fillable[predicate]) continue;
    fillable[predicate] = true;
    for (const std::uint32_t reader : readers[predicate]) {
      if (--missing[reader] == 0) fire(reader);
    }
  }
  return fillable;
}

void dropUnfillable(Program& program) {
  const std::vector<bool> fillable = fillablePredicates(program);
  const auto empty = [&](const Atom& atom) { return !fillable[atom.predicate]; };
  std::erase_if(program.rules,
                [&](const Rule& rule) { return std::ranges::any_of(rule.body.positive, empty); });
  for (Rule& rule : program.rules) std::erase_if(rule.body.negative, empty);
}

}  // namespace ontology
