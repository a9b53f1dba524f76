// The tables that imports make for one ontology.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "pg_ontology/cli/store/catalog.hpp"
#include "pg_ontology/cli/store/spare_tables.hpp"

namespace ontology::cli {

class TableStore {
 public:
  /// New tables go into `schema`, which is made if need be.
  TableStore(const Catalog& catalog, std::string schema, bool skipNulls, SpareTables& spares);

  /// A transaction holds locks on each table that it makes or reads, and the server has room for only some
  /// thousands. So past a number of tables, the facts of further IRIs go into a few coded ones. Facts of
  /// other names become statements, since a row cannot name an auxiliary predicate, or an IRI by its local
  /// name.
  void limitTables(Contents& contents);
  /// Rules that derive nothing, for the predicates in the coded tables that no statement mentions. The local
  /// names in statements would not find those.
  std::vector<ast::Statement> mentions() const;
  /// Moves the rows of a slice into a table of their own, and binds that to its predicate.
  void separate(const Binding& slice);

  /// Adds the rows that the predicate's table lacks, or makes and binds such a table. Returns how many.
  /// Settles the column types of `table`.
  std::size_t load(FactTable& table, Progress& progress);

  /// Lets the local names of these IRIs stand for them.
  void registerNames(const std::set<std::string>& iris);
  /// Empties the spare table of local names, if no new ones have yet taken their place.
  void forgetFormerNames();

 private:
  std::string emptyTable(FactTable& facts, Catalog::Purpose purpose);
  void index(const std::string& table, const std::string& column);
  std::size_t loadCoded(FactTable& table, Progress& progress);
  Binding* findTarget(const FactTable& table);
  void accommodate(Binding& target, FactTable& table);
  std::size_t append(const Binding& target, std::string_view rows, Progress* progress);
  const std::string& canonicalType(const std::string& type);

  const Catalog& catalog_;
  Connection& connection_;
  std::string schema_;
  bool skipNulls_;
  SpareTables& spares_;
  std::optional<std::string> names_;          // the table of local names
  std::multimap<std::string, Binding> made_;  // by predicate
  std::map<std::string, std::string> types_;
  std::map<std::string, std::size_t> coded_;  // the arity of each predicate that limitTables() has put there
};

}  // namespace ontology::cli
