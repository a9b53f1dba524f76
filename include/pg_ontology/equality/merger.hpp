#pragma once

#include <vector>

#include "pg_ontology/engine/outcome.hpp"
#include "pg_ontology/engine/store.hpp"
#include "pg_ontology/equality/merge_journal.hpp"

namespace ontology {

class NameGroups;

/// Applies the equalities of a store's program, in the form that separateEqualities() gives them, by
/// union-find. A class is represented by its constant, else by an SQL NULL, else by its oldest value.
class Merger {
 public:
  /// With a journal, apply() removes no row, and leaves it to the rules to renew their auxiliary facts.
  /// With `names`, which start empty, `==` unites two texts there, and a group is represented by its anchor.
  explicit Merger(Store& store, MergeJournal* journal = nullptr, NameGroups* names = nullptr);

  bool hasEqualities() const { return !equalities_.empty(); }
  Value find(Value value);
  /// Merges what the new facts demand, and adds the images of the facts that this changes. Returns whether
  /// the rules have to see them. A fact with a value that has been merged away may stay, as it is still true.
  bool apply();
  /// Removes those facts.
  void compact();
  /// How many values have been merged away.
  std::size_t merges() const { return merges_; }

  /// One for each equality and pair of constants that it would have merged.
  const std::vector<Conflict>& conflicts() const { return conflicts_; }

 private:
  struct Side {
    PredicateId predicate;
    Columns key;
    unsigned value = 0;
    Cursor cursor;
    /// By row: whether its value is known to equal those of all older rows with its key.
    std::vector<bool> gathered;
    std::size_t removed = 0;  // from the relation, when that was last true
  };
  struct KeyedEquality {
    OriginId origin;
    Side left;
    Side right;
    bool pairs = false;  // both sides are columns of one row
    bool mergesNames = false;
  };
  /// A relation that can hold values which get merged.
  struct Holder {
    PredicateId predicate;
    Columns columns;
    Cursor cursor;
    bool stale = false;
  };

  void addEquality(const Rule& rule);
  void addHolders();
  Value rootOf(Value value);
  Value parentOf(Value value) const;
  void applyEquality(KeyedEquality& equality);
  void uniteWithinGroups(const Side& side, Range fresh, OriginId origin);
  void uniteWithPartners(const Side& from, Range fresh, Side& to, OriginId origin);
  void queue(const Side& side, RowNumber row, const Side& other, RowNumber partner, OriginId origin);
  void uniteQueued();
  void unite(const MergeJournal::Link& link);
  void refresh(Holder& holder);
  void rewrite(Holder& holder);

  Store& store_;
  MergeJournal* journal_;
  NameGroups* names_;
  bool unitesNames_ = false;  // whether the queued links are those of `==`
  std::vector<KeyedEquality> equalities_;
  std::vector<Holder> holders_;
  bool firesRules_ = true;                  // whether a merge can give a body a new match
  std::vector<MergeJournal::Link> queued_;  // so that their cache misses overlap
  Buffer<Value> parents_;                   // by null; none() for a representative
  std::vector<Value> merged_;               // the values that lost their place in this round
  std::size_t merges_ = 0;
  std::vector<Conflict> conflicts_;
  TupleSet reported_{3};
};

}  // namespace ontology
