// What a subtree of a model does for the rest: it turns facts over the values that the two share into more
// such facts. That is a set of propositional Horn clauses.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <deque>
#include <vector>

#include "pg_ontology/engine/outcome.hpp"

namespace ontology {

using FactNumber = std::uint32_t;

struct Implication {
  FactNumber head;
  std::vector<FactNumber> body;  // sorted
  friend auto operator<=>(const Implication&, const Implication&) = default;
};

using Theory = std::vector<Implication>;

/// Numbers facts over constants and over the local values of a node. All nodes number their values from 0, so
/// they share one table.
class FactTable {
 public:
  FactNumber number(PredicateId predicate, std::vector<Value> values);
  /// The reference stays valid.
  const Fact& operator[](FactNumber fact) const { return facts_[fact]; }
  /// The fact with local value `i` replaced by `values[i]`.
  FactNumber renamed(FactNumber fact, const std::vector<Value>& values);
  /// For a positive rule without variables.
  Implication implication(const Rule& rule);

 private:
  std::deque<Fact> facts_;
  boost::unordered_flat_map<std::pair<PredicateId, std::vector<Value>>, FactNumber> numbers_;
};

/// What hideFacts() has to know of the facts.
class FactView {
 public:
  using Support = std::vector<FactNumber>;  // sorted

  virtual ~FactView() = default;
  /// Whether the rest of the tree can supply it.
  virtual bool isAssumed(FactNumber fact) const = 0;
  /// Whether its implications belong to the result.
  virtual bool isWanted(FactNumber fact) const = 0;
  /// May drop facts that the others imply. False if they cannot all hold.
  virtual bool tidy(Support& /*support*/) const { return true; }
  /// Whether all of `less` hold if all of `more` do.
  virtual bool asksNoMore(const Support& less, const Support& more) const;
};

/// For each wanted fact, the least sets of assumed facts from which it follows by way of the others. Sorted.
Theory hideFacts(const Theory& theory, const FactView& view);

}  // namespace ontology
