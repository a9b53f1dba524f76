#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "pg_ontology/engine/index.hpp"
#include "pg_ontology/engine/tuple_set.hpp"

namespace ontology {

struct Range {
  RowNumber begin = 0;
  RowNumber end = 0;

  std::size_t size() const { return end - begin; }
  bool empty() const { return begin == end; }
};

/// Distinct rows in the order they came, so that "what is new" is a range of row numbers.
class Relation {
 public:
  explicit Relation(std::size_t arity);
  Relation(Relation&&) noexcept;
  Relation& operator=(Relation&&) noexcept;
  ~Relation();

  std::size_t arity() const { return rows_.arity(); }
  std::size_t size() const { return rows_.size(); }
  bool empty() const { return rows_.empty(); }
  Row operator[](std::size_t row) const { return rows_[row]; }
  const Rows& rows() const { return rows_; }
  /// Leaves the relation empty.
  Rows takeRows();

  /// Whether the row is new. It must not point into this relation.
  bool insert(Row row);
  void insert(const Value* rows, std::size_t count);

  /// Takes distinct rows that begin with its own. The others enter the set only when something needs it.
  void growTo(Rows rows);
  /// The same, given only the new rows.
  void appendNew(Rows rows);
  /// Keeps the memory.
  void clear();
  /// From now on a Writer appends its rows without looking for them first. For a caller that knows them to be
  /// new, or does not mind repeats.
  void acceptUnchecked() { unchecked_ = true; }
  /// Drops all rows, which its readers have seen. Their cursors stay valid.
  void forget() {
    removed_ += size();
    clear();
  }

  /// After those two, the first call of contains() does this, so threads that share it need it done before.
  void completeSet() const {
    if (unhashed_ > 0) [[unlikely]]
      hashAppended();
  }
  bool contains(Row row) const {
    completeSet();
    const std::uint64_t hash = hashRow(row.data(), arity());
    return setFor(hash).contains(row.data(), hash);
  }
  void prefetch(std::uint64_t hash) const { setFor(hash).prefetch(hash); }

  /// Built on first use and brought up to date. The reference stays valid.
  const Index& index(const Columns& columns);
  /// How many rows index() would have to add.
  std::size_t unindexed(const Columns& columns) const;
  /// An estimate of the number of values in a column, at least 1.
  double distinct(unsigned column);

  /// Applies a map to every value. Rows that change are removed, and their images come last as new rows.
  void rewrite(const std::function<Value(Value)>& map);
  /// How many rows rewrite() and forget() have removed so far.
  std::size_t removed() const { return removed_; }

  class Writer;
  /// Splits the set into shards with a lock each, so that several writers can work at once.
  void share();

 private:
  struct Shard;
  struct Statistic {
    std::size_t rows = 0;  // when it was taken
    double distinct = 1;
  };

  const TupleSet& setFor(std::uint64_t hash) const;
  void checkSize() const;
  void hashAppended() const;

  Rows rows_;
  mutable TupleSet set_;              // unused once there are shards
  mutable std::size_t unhashed_ = 0;  // the last rows, which the set lacks
  std::vector<Shard> shards_;
  std::vector<std::unique_ptr<Index>> indexes_;
  std::vector<Statistic> statistics_;
  std::size_t removed_ = 0;
  bool unchecked_ = false;
};

/// Adds to a relation that joins are reading: new rows stay aside until publish(). One for each thread.
class Relation::Writer {
 public:
  /// Writers that work at once pass the same lock, for a relation that share() has left in one piece.
  explicit Writer(Relation& relation, std::mutex* lock = nullptr);

  void write(const Value* rows, std::size_t count);
  /// Hands over what write() has buffered. Safe beside other writers.
  void flush();
  /// Appends the new rows. No other thread may be using the relation.
  void publish();

 private:
  void drain(std::size_t shard);

  Relation* relation_;
  std::mutex* lock_;
  Rows fresh_;
  std::vector<Rows> queues_;  // by shard, so that one lock serves many rows
};

/// Remembers how much of a relation a step has handled.
class Cursor {
 public:
  /// The rows added since the last call; after a rewrite, maybe some older ones too.
  Range advance(const Relation& relation) {
    const std::size_t shift = relation.removed() - std::exchange(removed_, relation.removed());
    const auto begin = static_cast<RowNumber>(seen_ - std::min<std::size_t>(seen_, shift));
    seen_ = static_cast<RowNumber>(relation.size());
    return {begin, seen_};
  }

 private:
  RowNumber seen_ = 0;
  std::size_t removed_ = 0;
};

}  // namespace ontology
