// What an ontology consists of, and what can be told from that without reasoning.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "pg_ontology/cli/common/contents.hpp"
#include "pg_ontology/language/ast.hpp"

namespace ontology::cli {

struct Binding {
  std::string predicate;
  std::string relation;  // as SQL
  std::vector<Column> columns;
  bool skipsNulls = false;
  bool broken = false;    // its table or a column is gone
  bool labelled = false;  // its text columns may hold the labels of blank nodes
  /// Of a coded table, in which this column names each row's predicate. `predicate` is then the prefix and a
  /// star. A slice has the rows with one `code`, and the predicate that they name.
  std::string codeColumn;
  std::optional<std::string> code;
  std::size_t ordinal = 0;  // among the bindings of the ontology; a slice has that of its table

  std::string_view prefix() const { return std::string_view(predicate).substr(0, predicate.size() - 1); }
};

struct Stored {
  std::vector<ast::Statement> statements;  // a generated label is left out
  std::vector<Binding> bindings;           // with the slices of the coded tables that can be read
  std::vector<Binding> codedTables;
  bool hasAllSlices = true;
};

/// The predicates of an ontology.
class Signature {
 public:
  explicit Signature(const Stored& stored, std::span<const ast::Statement> more = {});

  /// The one IRI that has this local name, or else the name itself.
  const std::string& resolve(const std::string& name) const;
  /// Nothing for a name that resolves to no predicate.
  std::optional<std::size_t> arityOf(const std::string& name) const;
  /// The shortest name that resolves to the predicate.
  std::string shorten(const std::string& predicate) const;
  /// Resolved, and without the private ones of definitions.
  std::set<std::string> predicates() const;

 private:
  std::map<std::string, std::size_t> arities_;
  std::multimap<std::string, std::string> iris_;  // by local name
};

/// The predicates in the heads of a definition's rules, which mean nothing outside it.
std::set<std::string> privatePredicates(const ast::Statement& statement);

/// The predicates whose values an RDF import has taken for individuals.
std::set<std::string> objectPropertiesOf(const Stored& stored);

/// The users' predicates that are empty whatever the bound tables hold.
std::vector<std::string> unfillablePredicates(const Stored& stored);

}  // namespace ontology::cli
