#pragma once

#include <functional>
#include <optional>

#include "pg_ontology/engine/context.hpp"
#include "pg_ontology/engine/parallel.hpp"
#include "pg_ontology/engine/relation.hpp"

namespace ontology {

/// Puts the rows of a scan into a relation. It works in batches, so that cache misses overlap; and once the
/// scan proves long, another thread stores one batch while the host reads the next.
class Loader final : public RowSink {
 public:
  /// A row with a NULL is dropped if it `cameBefore`, or its NULLs would get a second name.
  Loader(Relation& relation, Context& context, std::function<bool(Row)> cameBefore);

  void text(std::string_view text) override;
  void integer(std::int64_t integer) override;
  void value(Value value) override { filling_.cells.push_back(value); }
  void null() override;
  void endRow() override;
  /// From then on, all work stays on the caller's thread.
  Dictionary& dictionary() override;

  void finish();
  std::size_t rowsRead() const { return read_; }

  /// Before the first row. Then sawRepeats() tells, after finish(), whether two rows of this scan were equal.
  void watchForRepeats();
  bool sawRepeats() const { return sawRepeats_; }

 private:
  struct Text {
    std::size_t cell;
    std::size_t offset;
    std::uint32_t length;
    std::uint32_t hash = 0;
  };
  struct alignas(64) Batch {  // the two threads' batches share no cache line
    Buffer<Value> cells;
    Buffer<Text> texts;
    Buffer<char> bytes;
    std::size_t rows = 0;
    bool hasNulls = false;
  };

  void store(Batch& batch);
  void intern(Batch& batch);
  void nameNulls(Batch& batch);

  Relation& relation_;
  Dictionary& dictionary_;
  std::function<bool(Row)> cameBefore_;
  bool mayShare_;
  std::size_t read_ = 0;
  std::optional<Relation> own_;  // the rows of this scan, if they are watched and the relation has others
  bool sawRepeats_ = false;
  Batch filling_;
  Batch handed_;
  std::optional<Assistant> assistant_;  // last, so that it stops first
};

}  // namespace ontology
