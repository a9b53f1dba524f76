#include "pg_ontology/equality/key_collisions.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/base/supervision.hpp"

namespace ontology {

KeyCollisions::KeyCollisions(const Program& program, NullFlow flow)
    : program_(program),
      flow_(std::move(flow)),
      invented_(flow_.inventorsOf(std::vector<bool>(program.rules.size(), true))),
      mergeableUnknowns_(invented_.size()),
      heads_(program.predicates.size()) {
  for (auto i = invented_.find_first(); i != NullFlow::Set::npos; i = invented_.find_next(i))
    inventors_[{flow_.inventors()[i].rule.value(), flow_.inventors()[i].variable}] = i;
  for (std::size_t r = 0; r < program.rules.size(); ++r) {
    poll();
    const Rule& rule = program.rules[r];
    for (const Atom& atom : rule.head) heads_[atom.predicate].push_back({r, &atom});
    for (const Variable equated : equates(rule) ? headVariables(rule) : Variables{})
      mergeableUnknowns_ |= flow_.of(rule, equated) - invented_;
  }
}

bool KeyCollisions::holdsInvented(const Rule& rule, const Atom& head) const {
  return !intersect(variablesOf(head), unite(existentials(rule), flow_.harmful(rule, invented_))).empty();
}

bool KeyCollisions::mayCollide(const FunctionalDependency& key) const {
  const auto isMerged = [&](unsigned k) {
    return flow_.at({key.predicate, k}).intersects(flow_.mergeable());
  };
  if (std::ranges::any_of(key.determining, isMerged)) return true;
  const Predicate& predicate = program_.predicates[key.predicate];
  bool hasGroundFacts = predicate.facts != nullptr || !predicate.inputs.empty();
  std::vector<Head> inventing;
  std::vector<Head> others;
  for (const Head head : headsOf(key.predicate)) {
    poll();
    if (!holdsInvented(program_.rules[head.rule], *head.atom)) {
      hasGroundFacts = true;
    } else {
      (inventsKey(head, key) ? inventing : others).push_back(head);
    }
  }
  for (auto first = inventing.begin(); first != inventing.end(); ++first) {
    for (auto second = first + 1; second != inventing.end() && second->rule == first->rule; ++second) {
      poll();
      const auto differs = [&](unsigned k) {
        return first->atom->terms[k] != second->atom->terms[k] &&
               (inventorAt(*first, k) || inventorAt(*second, k));
      };
      if (std::ranges::none_of(key.determining, differs)) return true;
    }
  }
  if (others.empty()) return false;
  return hasGroundFacts || others.size() > 1 || !hasOneFactPerKey(others[0], key) ||
         !std::ranges::all_of(inventing, [&](Head head) { return keysDiffer(head, others[0], key); });
}

NullFlow::Set KeyCollisions::fillers(const FunctionalDependency& key) const {
  NullFlow::Set result(invented_.size());
  for (const Head head : headsOf(key.predicate)) {
    poll();
    if (inventsKey(head, key)) continue;
    for (unsigned k = 0; k < head.atom->terms.size(); ++k) {
      if (const auto inventor = inventorAt(head, k)) result.set(*inventor);
    }
  }
  return result;
}

std::optional<std::size_t> KeyCollisions::inventorAt(Head head, unsigned argument) const {
  const Term term = head.atom->terms[argument];
  const auto found = term.isVariable() ? inventors_.find({head.rule, term.variable()}) : inventors_.end();
  return found == inventors_.end() ? std::nullopt : std::optional(found->second);
}

bool KeyCollisions::inventsKey(Head head, const FunctionalDependency& key) const {
  return std::ranges::any_of(key.determining, [&](unsigned k) { return inventorAt(head, k).has_value(); });
}

bool KeyCollisions::keysDiffer(Head inventing, Head other, const FunctionalDependency& key) const {
  return std::ranges::any_of(key.determining, [&](unsigned k) {
    const std::optional<std::size_t> inventor = inventorAt(inventing, k);
    const Term term = other.atom->terms[k];
    return inventor &&
           (!term.isVariable() || !flow_.of(program_.rules[other.rule], term.variable())[*inventor]);
  });
}

// An invented value is a function of all the body's variables.
bool KeyCollisions::hasOneFactPerKey(Head head, const FunctionalDependency& key) const {
  const Rule& rule = program_.rules[head.rule];
  const Variables given = variablesOf(projected(key.predicate, *head.atom, key.determining));
  const Variables rest = variablesOf(projected(key.predicate, *head.atom, key.determined));
  const Variables matched = variablesOf(rule.body);
  return includes(given, includes(matched, rest) ? rest : matched) &&
         intersect(given, flow_.harmful(rule, mergeableUnknowns_)).empty();
}

}  // namespace ontology
