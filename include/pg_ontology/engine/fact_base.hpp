// The rows that the nodes of a plan read. Each reading of a table would give its NULLs new names, so a source
// that several nodes need is read once and kept. A relation that one node computes for another is a source
// too.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "pg_ontology/engine/database.hpp"
#include "pg_ontology/engine/rows.hpp"
#include "pg_ontology/engine/slice_reader.hpp"

namespace ontology {

class FactBase {
 public:
  explicit FactBase(Database& database) : database_(database), slices_(database) {}

  /// The next scan of the source reads these columns too, and serves the later ones. If the rows at hand lack
  /// one of the columns, they are read again.
  void share(SourceId source, std::span<const unsigned> columns);
  /// Gives its rows to a source that the host does not know.
  void provide(SourceId source, Rows rows);
  const Rows& provided(SourceId source) const { return kept_.at(source).rows.value(); }
  /// Whether a scan would find its rows here, or leave them here.
  bool holds(SourceId source) const { return kept_.contains(source); }

  /// As Database has them, but what it holds has to be scanned whole.
  void scan(const Scan& scan, RowSink& sink);
  double rowCount(SourceId source);
  SliceReader& slices() { return slices_; }
  /// Tells the user, once, that rows of a counted source were the same fact.
  void warnOfRepeats(SourceId id, const Source& source);

 private:
  struct Kept {
    std::vector<unsigned> columns;
    std::optional<Rows> rows;
  };

  Database& database_;
  SliceReader slices_;
  std::map<SourceId, Kept> kept_;
  std::set<SourceId> repeating_;
};

}  // namespace ontology
