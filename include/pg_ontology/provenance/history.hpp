// A chase that can say afterwards where each fact came from. It stores no rule instance, only the sizes of
// the relations after each step: the instance is found again among the facts that were there before.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <vector>

#include "pg_ontology/chase/depth_policies.hpp"
#include "pg_ontology/provenance/aggregate_trace.hpp"
#include "pg_ontology/rewrite/definitions.hpp"

namespace ontology {

/// A program as Chase takes it, in which the user's predicates and rules can still be told.
struct TracedProgram {
  Program program;
  /// What became of its paths and definitions.
  StandIns monadic;
  /// The auxiliary predicate of each source, which one rule copies.
  std::map<PredicateId, SourceId> sources;
  /// Auxiliary predicates with stated facts that are negated in place of others.
  std::map<PredicateId, PredicateId> standIns;
  /// The predicates from this one on are demands, which narrow a rule and are no premise of it.
  std::size_t firstDemand = 0;
  /// The instances of `==`, if there is one. A rule that reads them puts one name for another.
  std::optional<PredicateId> nameLinks;
  FinalFacts finals;
  /// The results of the aggregates that may give interim values.
  std::set<PredicateId> interim;
  /// Gets the values that are merged away, before any aggregate runs that could see them.
  std::optional<PredicateId> replaced;
};

class History {
 public:
  /// A rule with a value for each variable, and the facts that its positive atoms match, but for those
  /// that only narrow it.
  struct Instance {
    const Rule* rule;
    std::vector<Value> values;
    std::vector<FactRef> premises;
  };
  enum class Cause { Given, Derived, Merged, Aggregated };

  /// The endless rules are cut at `depth`. No negated predicate may depend on them.
  History(const TracedProgram& traced, std::uint32_t depth, Context& context);

  /// Runs to the end, or merges no more once the goal has a fact. May throw SearchBudget::Exhausted.
  void run(std::optional<PredicateId> goal);
  /// Whether nothing was cut.
  bool isWhole() const { return !policy_.reachedDepth(); }

  const TracedProgram& traced() const { return traced_; }
  const Store& store() const { return store_; }
  MergeJournal& journal() { return journal_; }
  Row operator[](FactRef fact) const { return store_[fact.predicate][fact.row]; }

  Cause causeOf(FactRef fact) const { return eventOf(fact).cause; }
  /// For a derived fact. Its premises are older than it is.
  Instance instanceFor(FactRef fact);
  /// For an aggregated fact.
  const AggregateTrace& aggregateOf(FactRef fact) const { return aggregates_[eventOf(fact).rule]; }
  /// Whether it has a value that its recursion goes on to improve.
  bool isInterim(FactRef fact);

 private:
  class RecordedStep;
  struct Event {
    std::uint64_t time;
    RowNumber size;  // of the relation afterwards
    Cause cause;
    std::uint32_t rule;  // or aggregate
  };

  void listReplacedValues();
  void record(PredicateId predicate, Cause cause, std::size_t rule = 0);
  void recordAll(Cause cause);
  const Event& eventOf(FactRef fact) const;
  RowNumber sizeBefore(PredicateId predicate, std::uint64_t time) const;

  const TracedProgram& traced_;
  Context context_;
  Store store_;
  std::vector<bool> endless_;
  Cut policy_;
  MergeJournal journal_;
  Merger merger_;
  std::deque<AggregateTrace> aggregates_;
  Fixpoint fixpoint_;
  Fixpoint afterMerging_;                   // the aggregates that no equality needs, and all above them
  std::vector<std::vector<Event>> events_;  // by predicate
  std::uint64_t clock_ = 0;
};

}  // namespace ontology
