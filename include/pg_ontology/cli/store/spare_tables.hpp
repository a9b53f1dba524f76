// The tables of earlier imports that no ontology is bound to any more. An import fills those that fit again,
// so that the views, grants and indexes that users have put on them stay.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pg_ontology/cli/store/catalog.hpp"

namespace ontology::cli {

class SpareTables {
 public:
  /// Has none.
  explicit SpareTables(Connection& connection) : connection_(connection) {}
  /// `former` has the bindings that were removed, which show whose facts each table holds.
  SpareTables(const Catalog& catalog, const std::vector<Binding>& former);

  bool contains(const std::string& table) const;
  /// Whether one held facts of the predicate.
  bool holds(const FactTable& facts) const;

  /// The table, emptied, that has these columns and held this predicate. That of local names has none.
  /// A column with no type takes the table's.
  std::optional<std::string> reuse(const std::string& schema, FactTable& facts);
  /// Frees the name, if a spare table has it and can be dropped.
  void vacate(const std::string& table);
  /// Returns how many were left. Throws if something depends on one.
  std::size_t dropRest();

 private:
  struct Spare {
    std::string table;
    std::optional<std::string> predicate;
    bool labelled = false;

    /// `part` is their typedPart().
    bool held(const FactTable& facts, const std::string& part) const;
  };

  std::vector<Column> columnsIn(const std::string& schema, const std::string& table) const;

  Connection& connection_;
  std::vector<Spare> spares_;
};

}  // namespace ontology::cli
