#include "extent.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/rewrite/oriented.hpp"

namespace ontology::placement {

Extent::Extent(const Program& program) : flow_(program), wide_(program.predicates.size()) {
  const std::vector<bool> rules = wideRules(program, [&](const Rule& rule) { return flow_.harmful(rule); });
  for (std::size_t r = 0; r < rules.size(); ++r) {
    if (rules[r]) wide_[program.rules[r].head[0].predicate] = true;
  }
}

bool Extent::readsWide(const Body& body) const {
  const auto wide = [&](const Atom& atom) { return isWide(atom.predicate); };
  return std::ranges::any_of(body.positive, wide) || std::ranges::any_of(body.negative, wide);
}

const Atom* Extent::guardOf(const Body& body, const Variables& variables) const {
  const auto guard = std::ranges::find_if(body.positive, [&](const Atom& atom) {
    return !isWide(atom.predicate) && includes(variablesOf(atom), variables);
  });
  return guard == body.positive.end() ? nullptr : &*guard;
}

bool Extent::spansBags(const Rule& rule) const {
  if (derivesWide(rule)) return false;
  const Variables harmful = flow_.harmful(rule);
  const auto uncovered = [&](const auto& test) {
    const Variables invented = intersect(harmful, variablesOf(test));
    return invented.size() > 1 && guardOf(rule.body, invented) == nullptr;
  };
  return readsWide(rule.body) || std::ranges::any_of(rule.body.negative, uncovered) ||
         std::ranges::any_of(rule.body.conditions, uncovered);
}

// A bag imports its constants from its parent. So one that the bag of a fact's youngest value has imported is
// in the bags of the older values too, and stays at home in any fact that a guard passes them on to.
Foreigners::Foreigners(const Program& program, const Extent& extent) {
  for (bool grew = true; std::exchange(grew, false);) {
    for (const Rule& rule : program.rules) {
      if (extent.derivesWide(rule)) continue;
      for (const Atom& head : rule.head) grew = addFrom(rule, head, extent) || grew;
    }
  }
}

Foreigners::Values Foreigners::at(PredicateId predicate, std::size_t argument) const {
  const auto found = values_.find({predicate, argument});
  return found == values_.end() ? std::set<Value>{} : found->second;
}

bool Foreigners::addFrom(const Rule& rule, const Atom& head, const Extent& extent) {
  const Variables invented = intersect(extent.flow().harmful(rule), variablesOf(head));
  const Variables fresh = existentials(rule);
  bool grew = false;
  for (std::size_t k = 0; k < head.terms.size(); ++k) {
    const Term term = head.terms[k];
    const Variables beside = term.isVariable() ? subtract(invented, {term.variable()}) : invented;
    if (beside.empty() || (term.isVariable() && contains(fresh, term.variable()))) continue;
    Values all = term.isVariable() ? of(rule.body, term.variable(), beside, extent) : std::set{term.value()};
    const Values known = at(head.predicate, k);
    if (!known) continue;
    if (all) all->insert(known->begin(), known->end());
    grew = grew || all != known;
    values_[{head.predicate, k}] = std::move(all);
  }
  return grew;
}

Foreigners::Values Foreigners::of(const Body& body, Variable variable, const Variables& beside,
                                  const Extent& extent) const {
  Values common;
  for (const Atom& atom : body.positive) {
    if (extent.isWide(atom.predicate) || !includes(variablesOf(atom), beside)) continue;
    for (std::size_t k = 0; k < atom.terms.size(); ++k) {
      const Values here = atom.terms[k] == Term(variable) ? at(atom.predicate, k) : std::nullopt;
      if (!common) {
        common = here;
      } else if (here) {
        std::erase_if(*common, [&](Value value) { return !here->contains(value); });
      }
    }
  }
  return common;
}

}  // namespace ontology::placement
