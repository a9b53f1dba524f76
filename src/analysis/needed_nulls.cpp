#include "pg_ontology/analysis/needed_nulls.hpp"

#include <algorithm>
#include <numeric>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/literals.hpp"

namespace ontology {

NeededNulls::NeededNulls(const Program& program, const NullFlow& flow, const NullFlow::Set& nulls,
                         const Goals& wanted)
    : positions_(program), needed_(positions_.size()) {
  if (nulls.none()) return;
  std::vector<Rule> rules = program.rules;
  for (const Aggregate& aggregate : program.aggregates) rules.push_back(standInRule(program, aggregate));
  Graph writers(program.predicates.size());
  for (std::uint32_t r = 0; r < rules.size(); ++r) {
    for (const Atom& head : rules[r].head) writers[head.predicate].push_back(r);
  }
  std::vector<std::uint32_t> pending(rules.size());
  std::iota(pending.begin(), pending.end(), 0);
  const auto need = [&](Position position) {
    if (at(position) || !flow.at(position).intersects(nulls)) return;
    needed_[positions_.of(position)] = true;
    std::ranges::copy(writers[position.predicate], std::back_inserter(pending));
  };
  for (const PredicateId goal : wanted) {
    for (unsigned k = 0; k < program.predicates[goal].arity(); ++k) need({goal, k});
  }

  const std::vector<bool> open = stratify(program).open;
  // A fact that is made up could make a computation fail, or take a model away.
  const auto onlyHandsOn = [&](const Rule& rule, Term term) {
    if (rule.head.size() != 1 || open[rule.head[0].predicate] || mayFail(rule.body)) return false;
    for (unsigned k = 0; k < rule.head[0].terms.size(); ++k) {
      if (rule.head[0].terms[k] == term && !at({rule.head[0].predicate, k})) return true;
    }
    return false;
  };
  while (!pending.empty()) {
    const Rule& rule = rules[pending.back()];
    pending.pop_back();
    const Variables harmful = flow.harmful(rule, nulls);
    forEachAtom(rule.body, [&](const Atom& atom) {
      poll();
      for (unsigned k = 0; k < atom.terms.size(); ++k) {
        const Term term = atom.terms[k];
        if (term.isVariable() && contains(harmful, term.variable()) && !onlyHandsOn(rule, term))
          need({atom.predicate, k});
      }
    });
  }
}

}  // namespace ontology
