// Derives the values of one aggregate in a history, and remembers the inputs of each.
//
// Most aggregates run when all their inputs are there. One in a recursion, or above a chase that is cut, is
// told its *final* facts by a complete method, and gives a group its value once the inputs so far yield that.
// So a value is younger than its inputs, and no derivation has a cycle.
//
// A monotone sum may have inputs that follow only from its passing a threshold. When nothing else can be
// derived, it gives *interim* values. They are lower bounds, and the recursion only tests that they are
// large.
#pragma once

#include <map>
#include <set>

#include "pg_ontology/engine/fixpoint.hpp"
#include "pg_ontology/equality/merger.hpp"

namespace ontology {

/// For a predicate, the one that states its final facts.
using FinalFacts = std::map<PredicateId, PredicateId>;

class AggregateTrace {
 public:
  /// All arguments must outlive it.
  AggregateTrace(const Aggregate& aggregate, const FinalFacts& finals, Merger& merger)
      : aggregate_(aggregate), finals_(finals), merger_(merger) {}

  std::unique_ptr<Step> finalStep();
  std::unique_ptr<Step> interimStep();

  const Aggregate& aggregate() const { return aggregate_; }
  /// The rows of the matches that give a row of the result. For min and max that is one.
  const std::vector<RowNumber>& inputsOf(RowNumber result) const { return inputs_[result]; }

 private:
  class Runner;
  using Key = std::vector<Value>;
  struct Group {
    std::vector<RowNumber> rows;
    bool settled = false;
  };

  void settle(Store& store);
  void giveInterimValues(Store& store);
  std::set<Key> takeNewMatches(Store& store);
  std::size_t finalMatches(const Key& key, Store& store) const;
  Value valueOf(std::span<const RowNumber> rows, Store& store) const;
  void derive(Key fact, Value value, std::vector<RowNumber> rows, Store& store);

  const Aggregate& aggregate_;
  const FinalFacts& finals_;
  Merger& merger_;
  RowNumber seen_ = 0;
  std::map<Key, Group> groups_;
  std::set<Key> waiting_;  // the groups that have got inputs since their last value
  std::vector<std::vector<RowNumber>> inputs_;
};

}  // namespace ontology
