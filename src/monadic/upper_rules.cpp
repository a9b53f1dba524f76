#include "pg_ontology/monadic/upper_rules.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/rewrite/localize.hpp"

namespace ontology {

bool hasUncoveredTest(const Body& body, const Variables& harmful) {
  const auto uncovered = [&](const auto& test) {
    const Variables tested = intersect(harmful, variablesOf(test));
    return tested.size() > 1 && std::ranges::none_of(body.positive, [&](const Atom& atom) {
             return includes(variablesOf(atom), tested);
           });
  };
  return std::ranges::any_of(body.negative, uncovered) || std::ranges::any_of(body.conditions, uncovered);
}

std::optional<UpperRules> takeUpperRules(Program& program, const HarmfulVariables& harmful,
                                         const std::function<bool(const Rule&)>& isExit) {
  Graph readers(program.predicates.size());
  for (std::uint32_t r = 0; r < program.rules.size(); ++r) {
    forEachAtom(program.rules[r].body, [&](const Atom& atom) { readers[atom.predicate].push_back(r); });
  }
  std::vector<bool> taken = wideRules(program, harmful);
  std::vector<std::uint32_t> pending;
  for (std::uint32_t r = 0; r < taken.size(); ++r) {
    const Rule& rule = program.rules[r];
    taken[r] = taken[r] || (hasTests(rule.body) && hasUncoveredTest(rule.body, harmful(rule)));
    if (taken[r]) pending.push_back(r);
  }
  UpperRules upper;
  while (!pending.empty()) {
    poll();
    const Rule& rule = program.rules[pending.back()];
    pending.pop_back();
    if (invents(rule)) return std::nullopt;
    if (isExit(rule)) {
      upper.exits.push_back({rule, harmful(rule)});
      continue;
    }
    upper.byHead.emplace(rule.head[0].predicate, UpperRules::Entry{rule, harmful(rule)});
    for (const std::uint32_t reader : std::exchange(readers[rule.head[0].predicate], {})) {
      if (!taken[reader]) pending.push_back(reader);
      taken[reader] = true;
    }
  }
  std::vector<Rule> lower;
  for (std::size_t r = 0; r < taken.size(); ++r) {
    if (!taken[r]) lower.push_back(program.rules[r]);
  }
  program.rules = std::move(lower);
  return upper;
}

bool localizeEverywhere(Program& program) {
  // One rule that invents a value for every position makes all variables harmful.
  Rule everywhere{.variables = {"X"}};
  for (std::size_t p = 0; p < program.predicates.size(); ++p)
    everywhere.head.push_back(
        {PredicateId(p), std::vector<Term>(program.predicates[p].arity(), Variable(0))});
  program.rules.push_back(std::move(everywhere));
  const NullFlow flow(program);
  const NullFlow::Set all = flow.inventorsOf(std::vector<bool>(program.rules.size(), true));
  program.rules.pop_back();

  const bool local = !localize(program, flow, all);
  for (Rule& rule : program.rules) rule.body.restrictions.clear();  // they would keep pieces off constants
  return local;
}

}  // namespace ontology
