// Reads the slices of a coded table together. A class with thousands of subclasses then costs one statement,
// or one for each batch of new keys.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>
#include <map>
#include <optional>
#include <vector>

#include "pg_ontology/engine/database.hpp"
#include "pg_ontology/engine/rows.hpp"
#include "pg_ontology/logic/program.hpp"

namespace ontology {

/// What the lookups in a source have cost, and may cost, in rows of a scan.
struct LookupCosts {
  double spent = 0;
  std::optional<double> allowed;
};

/// It gives the rows that the database would, NULLs included, so no reader can tell that they were kept.
class SliceReader {
 public:
  /// The slices of one table that are wanted whole, or by the keys of one column.
  struct Group {
    std::vector<SourceId> slices;
    boost::unordered_flat_set<SourceId> members;
    LookupCosts costs;
    bool asked = false;
    boost::unordered_flat_set<Value> keys;                             // that were fetched
    boost::unordered_flat_map<std::pair<SourceId, Value>, Rows> rows;  // by slice and key
  };

  explicit SliceReader(Database& database) : database_(database) {}

  /// Notes the slices that a program reads.
  void expect(const Program& program);
  /// Null if it is no slice, or none that was expected in this way.
  Group* groupOf(SourceId source, std::optional<unsigned> keyColumn);
  bool hasAllRowsOf(SourceId source) const { return whole_.contains(source); }
  /// Of any source.
  void scan(const Scan& scan, RowSink& sink);

 private:
  void join(SourceId table, std::optional<unsigned> keyColumn, SourceId slice);
  std::vector<SourceId> companionsOf(SourceId slice);
  void scanWhole(const Scan& scan, RowSink& sink);
  void lookUp(const Scan& scan, Group& group, RowSink& sink);

  Database& database_;
  boost::unordered_flat_map<SourceId, SourceId> tables_;  // by slice
  std::map<std::pair<SourceId, std::optional<unsigned>>, Group> groups_;
  boost::unordered_flat_map<SourceId, Rows> whole_;
};

}  // namespace ontology
