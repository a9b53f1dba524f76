// The host's data, as the core sees it.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "pg_ontology/base/dictionary.hpp"
#include "pg_ontology/engine/rows.hpp"
#include "pg_ontology/logic/source.hpp"

namespace ontology {

struct GroupedScan;

/// Takes the cells of a scan: one call a column, then endRow(). Bytes are copied at once.
class RowSink {
 public:
  virtual ~RowSink() = default;
  virtual void text(std::string_view text) = 0;
  virtual void integer(std::int64_t integer) = 0;
  /// A constant that the caller has interned in dictionary().
  virtual void value(Value value) = 0;
  virtual void null() = 0;
  virtual void endRow() = 0;
  virtual Dictionary& dictionary() = 0;
};

struct Scan {
  SourceId source;
  std::span<const unsigned> columns;  // may be empty; then one row is enough
  /// With a key column, only rows are wanted that have one of `keys` there, and no others may come. A key
  /// is any constant or labelled null: one that the column cannot hold matches nothing.
  std::optional<unsigned> keyColumn;
  std::span<const Value> keys;
  /// All columns of the source, with the types that the program has converted them to.
  std::span<const Source::Column> schema;
  /// Slices of the same table as `source`, each with a code. If there are any, it is their rows that are
  /// wanted, and each row starts with an integer: the place of its slice in this list.
  std::span<const SourceId> together;
};

class Database : public TypeSystem {
 public:
  /// Reads in the caller's snapshot. A source that skips NULLs drops a row for a NULL in any bound column,
  /// whether or not it is asked for.
  virtual void scan(const Scan& scan, RowSink& sink) = 0;
  /// An estimate.
  virtual double rowCount(SourceId source) = 0;
  /// Whether a scan with this key column costs much less than a whole one.
  virtual bool canLookUp(SourceId source, unsigned column) = 0;

  /// Whether the host's own aggregate would be exact, with rows that repeat counted once.
  virtual bool canGroup(const GroupedScan& /*scan*/) { return false; }
  /// If so, a row for each group: its columns and its value, or for an average the sum and the count. A NULL
  /// is Value::none().
  virtual Rows group(const GroupedScan& /*scan*/, Dictionary& /*dictionary*/) { return Rows(); }

  // The rest is for a host that has coded tables.

  /// From now on, a SourceId is a place in this list: the host's own sources, and then slices.
  virtual void use(const std::shared_ptr<const std::vector<Source>>& /*sources*/) {}
  /// The codes that rows of the table have: all, or those `among` the given ones.
  virtual std::vector<std::string> codesIn(SourceId /*table*/, const std::vector<std::string>* /*among*/) {
    return {};
  }
  /// An estimate for several slices of one table.
  virtual double rowsInSlices(std::span<const SourceId> /*slices*/) { return 0; }
};

}  // namespace ontology
