// What the readers of files produce and an import stores.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "pg_ontology/language/ast.hpp"

namespace ontology::cli {

/// The text of an SQL value, or NULL.
using Field = std::optional<std::string>;
using Fields = std::vector<Field>;

struct Column {
  std::string name;
  std::string type;  // in SQL; empty if no value shows it
  bool nullable = false;
};

/// Facts of one predicate, with one type an argument.
struct FactTable {
  std::string predicate;
  std::vector<Column> columns;
  std::string origin;     // the file, for messages
  bool inferred = false;  // the types come from the look of the values, so another file may disagree
  std::string rows;       // in COPY's text format
  std::size_t count = 0;
  bool labelled = false;  // its text columns may hold the labels of blank nodes
  bool coded = false;     // its first column names each row's predicate

  void add(const Fields& row);
  /// The text of each row.
  std::vector<std::string_view> lines() const;
};

/// The reverse of FactTable::add().
Fields fieldsOf(std::string_view line);

/// A constant with its type in SQL.
struct TypedValue {
  std::string type;
  std::string text;
};

/// Sorts facts into one table for each predicate and list of types.
class FactTables {
 public:
  void add(const std::string& predicate, const std::vector<TypedValue>& values);
  /// Makes the table that such a fact would go into, so that constants in rules meet its types.
  FactTable& tableFor(const std::string& predicate, const std::vector<TypedValue>& values);
  std::vector<FactTable> take() &&;

 private:
  std::map<std::string, FactTable> tables_;
};

struct Contents {
  std::vector<ast::Statement> statements;
  std::vector<FactTable> tables;
  std::set<std::string> iris;            // of the individuals in the tables
  std::vector<std::string> unsupported;  // the axioms that were left out, each with the reason
  std::vector<std::string> notes;        // whatever else was passed over or interpreted

  /// Takes all of `other`, and names `origin` in what it has to say.
  void absorb(Contents other, const std::string& origin);
};

}  // namespace ontology::cli
