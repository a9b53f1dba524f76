#include "pg_ontology/containment/homomorphism.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "pg_ontology/base/supervision.hpp"

namespace ontology {
namespace {

/// Assumes that a pair is covered when a mapping first asks, and then withdraws those that are not.
class Covering {
 public:
  Covering(const PositiveQuery& wider, const PositiveQuery& narrower,
           const std::function<bool(PredicateId)>& isFact)
      : isFact_(isFact) {
    for (const Rule& rule : wider.rules) wider_[rule.head[0].predicate].push_back(&rule);
    for (const Rule& rule : narrower.rules) narrower_[rule.head[0].predicate].push_back(&rule);
  }

  bool holds(PredicateId wide, PredicateId narrow) {
    assume(wide, narrow);
    for (bool changed = true; std::exchange(changed, false) && pairs_[0]->second;) {
      for (std::size_t next = 0; next < pairs_.size(); ++next) {
        const auto pair = pairs_[next];
        if (!pair->second || coversRules(pair->first.first, pair->first.second)) continue;
        pair->second = false;
        changed = true;
      }
    }
    return pairs_[0]->second;
  }

 private:
  using Mapping = std::vector<std::optional<Term>>;
  using Pairs = std::map<std::pair<PredicateId, PredicateId>, bool>;

  bool assume(PredicateId wide, PredicateId narrow) {
    if (isFact_(wide) || isFact_(narrow)) return wide == narrow;
    const auto [entry, isNew] = covered_.try_emplace({wide, narrow}, true);
    if (isNew) pairs_.push_back(entry);
    return entry->second;
  }

  bool coversRules(PredicateId wide, PredicateId narrow) {
    return std::ranges::all_of(narrower_[narrow], [&](const Rule* image) {
      return std::ranges::any_of(wider_[wide], [&](const Rule* rule) {
        Mapping mapping(rule->variables.size());
        return mapTerms(rule->head[0], image->head[0], mapping) && mapBody(*rule, *image, 0, mapping);
      });
    });
  }

  static bool mapTerms(const Atom& atom, const Atom& image, Mapping& mapping) {
    return std::ranges::equal(atom.terms, image.terms, [&](Term term, Term target) {
      if (!term.isVariable()) return term == target;
      std::optional<Term>& known = mapping[term.variable()];
      if (!known) known = target;
      return known == target;
    });
  }

  bool mapBody(const Rule& rule, const Rule& image, std::size_t next, const Mapping& mapping) {
    poll();
    if (next == rule.body.positive.size()) return true;
    const Atom& atom = rule.body.positive[next];
    return std::ranges::any_of(image.body.positive, [&](const Atom& target) {
      Mapping more = mapping;
      return mapTerms(atom, target, more) && assume(atom.predicate, target.predicate) &&
             mapBody(rule, image, next + 1, more);
    });
  }

  const std::function<bool(PredicateId)>& isFact_;
  std::map<PredicateId, std::vector<const Rule*>> wider_;  // by head, as is the next
  std::map<PredicateId, std::vector<const Rule*>> narrower_;
  Pairs covered_;
  std::vector<Pairs::iterator> pairs_;
};

}  // namespace

bool hasHomomorphism(const PositiveQuery& wider, const PositiveQuery& narrower,
                     const std::function<bool(PredicateId)>& isFact) {
  return Covering(wider, narrower, isFact).holds(wider.goal, narrower.goal);
}

}  // namespace ontology
