#include "pg_ontology/rewrite/copies.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/literals.hpp"

namespace ontology {
namespace {

struct Usage {
  unsigned derivations = 0;
  unsigned readings = 0;
};

std::vector<Usage> usageOf(const Program& program, const Goals& goals) {
  std::vector<Usage> usage(program.predicates.size());
  for (const PredicateId goal : goals) ++usage[goal].readings;
  for (const Rule& rule : program.rules) {
    for (const Atom& atom : rule.head) ++usage[atom.predicate].derivations;
    forEachAtom(rule.body, [&](const Atom& atom) { ++usage[atom.predicate].readings; });
  }
  return usage;
}

/// The head takes some of the arguments of the one body atom, in any order.
bool selectsColumns(const Rule& rule) {
  return rule.head.size() == 1 && isSingleAtom(rule.body) && hasDistinctVariables(rule.body.positive[0]) &&
         hasDistinctVariables(rule.head[0]) && !invents(rule);
}

void loadIntoHeads(Program& program, const Goals& goals) {
  const std::vector<Usage> usage = usageOf(program, goals);
  std::erase_if(program.rules, [&](const Rule& rule) {
    poll();
    if (!selectsColumns(rule)) return false;
    const Atom& from = rule.body.positive[0];
    Predicate& source = program.predicates[from.predicate];
    if (source.role == Predicate::Role::Parameter) return false;  // or it would pass for a table
    // A second reader would give the NULLs of the source a second name.
    if (usage[from.predicate].derivations > 0 || usage[from.predicate].readings > 1 ||
        source.facts != nullptr)
      return false;
    if (std::ranges::any_of(source.inputs, [](const Input& input) { return !input.demands.empty(); }))
      return false;
    for (const Input& input : std::exchange(source.inputs, {})) {
      Input& moved = program.predicates[rule.head[0].predicate].inputs.emplace_back(Input{input.source});

      for (const Term term : rule.head[0].terms) {
        moved.columns.push_back(input.columns[std::ranges::find(from.terms, term) - from.terms.begin()]);
      }
    }
    return true;
  });
}

void replaceAliases(Program& program, Goals& goals) {
  const std::vector<Usage> usage = usageOf(program, goals);
  std::vector<std::uint32_t> original(program.predicates.size());
  std::iota(original.begin(), original.end(), 0);
  const auto resolve = [&](PredicateId predicate) {
    std::size_t p = predicate;
    while (original[p] != p) p = original[p] = original[original[p]];
    return PredicateId(p);
  };
  std::erase_if(program.rules, [&](const Rule& rule) {
    poll();
    if (rule.head.size() != 1 || !isSingleAtom(rule.body) ||
        rule.head[0].terms != rule.body.positive[0].terms)
      return false;
    const PredicateId alias = rule.head[0].predicate;
    const Predicate& predicate = program.predicates[alias];
    if (usage[alias].derivations > 1 || predicate.facts != nullptr || !predicate.inputs.empty()) return false;
    if (!hasDistinctVariables(rule.head[0]) || rule.unless) return false;
    original[alias] = resolve(rule.body.positive[0].predicate);
    return true;
  });

  for (PredicateId& goal : goals) goal = resolve(goal);
  for (Rule& rule : program.rules) {
    forEachAtom(rule.body, [&](Atom& atom) { atom.predicate = resolve(atom.predicate); });
  }
  for (Predicate& predicate : program.predicates) {
    for (Input& input : predicate.inputs) {
      for (Input::Demand& demand : input.demands) demand.keys = resolve(demand.keys);
    }
  }
}

}  // namespace

void removeCopies(Program& program, Goals& goals) {
  loadIntoHeads(program, goals);
  replaceAliases(program, goals);
}

}  // namespace ontology
