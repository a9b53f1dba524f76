#include "pg_ontology/monadic/implications.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "pg_ontology/base/supervision.hpp"

namespace ontology {
namespace {

using Support = FactView::Support;

/// Finds for each fact the least sets of assumed facts from which it follows.
class SupportSearch {
 public:
  SupportSearch(const Theory& theory, const FactView& view) : view_(view) {
    clauses_.reserve(theory.size());
    for (const Implication& implication : theory) {
      poll();
      Clause& clause = clauses_.emplace_back(Clause{implication.head});
      for (const FactNumber fact : implication.body)
        (view.isAssumed(fact) ? clause.assumed : clause.hidden).push_back(fact);
      for (const FactNumber fact : clause.hidden) readers_[fact].push_back(clauses_.size() - 1);
    }
    for (Clause& clause : clauses_) {
      if (clause.hidden.empty() && view.tidy(clause.assumed)) add(clause.head, clause.assumed);
    }
  }

  Theory run() {
    for (; !pending_.empty(); pending_.pop_front()) {
      const auto& [fact, support] = pending_.front();
      if (std::ranges::count(supports_[fact], support) == 0) continue;  // a smaller one has come since
      for (const std::size_t reader : readers_[fact]) fire(clauses_[reader], fact, support);
    }
    Theory result;
    for (auto& [fact, supports] : supports_) {
      if (!view_.isWanted(fact)) continue;
      for (Support& support : supports) result.push_back({fact, std::move(support)});
    }
    std::sort(result.begin(), result.end());
    return result;
  }

 private:
  struct Clause {
    FactNumber head;
    Support assumed;
    std::vector<FactNumber> hidden;
  };

  bool addLeast(std::vector<Support>& supports, const Support& support) const {
    poll();
    if (std::ranges::any_of(supports, [&](const Support& known) { return view_.asksNoMore(known, support); }))
      return false;
    std::erase_if(supports, [&](const Support& known) { return view_.asksNoMore(support, known); });
    supports.push_back(support);
    return true;
  }

  void add(FactNumber fact, const Support& support) {
    if (std::ranges::binary_search(support, fact)) return;
    if (addLeast(supports_[fact], support) && readers_.contains(fact)) pending_.push_back({fact, support});
  }

  void fire(const Clause& clause, FactNumber newest, const Support& its) {
    if (!std::ranges::all_of(clause.hidden, [&](FactNumber fact) { return supports_.contains(fact); }))
      return;
    const std::vector<Support> only{its};
    std::vector<Support> partial{clause.assumed};
    for (const FactNumber fact : clause.hidden) {
      for (const Support& soFar : std::exchange(partial, {})) {
        for (const Support& more : fact == newest ? only : supports_[fact]) {
          Support both;
          std::ranges::set_union(soFar, more, std::back_inserter(both));
          if (view_.tidy(both)) addLeast(partial, both);
        }
      }
    }
    for (const Support& support : partial) add(clause.head, support);
  }

  const FactView& view_;
  std::vector<Clause> clauses_;
  boost::unordered_flat_map<FactNumber, std::vector<std::size_t>> readers_;
  boost::unordered_flat_map<FactNumber, std::vector<Support>> supports_;
  std::deque<Implication> pending_;
};

}  // namespace

FactNumber FactTable::number(PredicateId predicate, std::vector<Value> values) {
  const auto [entry, isNew] = numbers_.try_emplace({predicate, values}, facts_.size());
  if (isNew) facts_.push_back({predicate, std::move(values)});
  return entry->second;
}

FactNumber FactTable::renamed(FactNumber fact, const std::vector<Value>& values) {
  std::vector<Value> images = facts_[fact].values;
  for (Value& value : images) value = value.isLocal() ? values[value.index()] : value;
  return number(facts_[fact].predicate, std::move(images));
}

Implication FactTable::implication(const Rule& rule) {
  const auto numberOf = [&](const Atom& atom) {
    std::vector<Value> values;
    std::ranges::transform(atom.terms, std::back_inserter(values), &Term::value);
    return number(atom.predicate, std::move(values));
  };
  std::set<FactNumber> body;
  for (const Atom& atom : rule.body.positive) body.insert(numberOf(atom));
  return {numberOf(rule.head[0]), {body.begin(), body.end()}};
}

bool FactView::asksNoMore(const Support& less, const Support& more) const {
  return std::ranges::includes(more, less);
}

Theory hideFacts(const Theory& theory, const FactView& view) {
  return SupportSearch(theory, view).run();
}

}  // namespace ontology
