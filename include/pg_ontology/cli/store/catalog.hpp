// One ontology on the server, through the extension's functions and catalog tables.
#pragma once

#include <string>
#include <vector>

#include "pg_ontology/cli/store/connection.hpp"
#include "pg_ontology/cli/store/signature.hpp"

namespace ontology::cli {

class Catalog {
 public:
  enum class IfMissing { Fail, Create };

  /// With `Create` it makes the extension too, and waits for any other import into the ontology.
  Catalog(Connection& connection, std::string ontology, IfMissing ifMissing = IfMissing::Fail);

  Connection& connection() const { return connection_; }
  const std::string& name() const { return name_; }
  bool isNew() const { return isNew_; }

  /// Runs `SELECT what FROM function(ontology, arguments...)`.
  std::vector<Fields> call(const std::string& function, std::vector<std::string> arguments = {},
                           const std::string& what = "*") const;

  /// Whether the installed version of the extension has that function.
  bool has(const std::string& function) const;
  /// Throws unless it has.
  void require(const std::string& function) const;
  /// Throws if the ontology has no model.
  void requireModel() const { call("ontology_ask", {"? :- 0 = 1."}); }

  std::vector<ast::Statement> statements() const;
  std::vector<Binding> bindings() const;
  /// Finding the slices reads the coded tables.
  enum class Slices : bool { No, Yes };
  Stored stored(Slices slices = Slices::Yes) const;

  void bind(const Binding& binding) const;
  void removeStatements() const;

  /// An import marks the tables that it makes with a comment, and changes no others.
  enum class Purpose { Facts, Names };
  void mark(const std::string& table, Purpose purpose) const;
  std::vector<std::string> marked(Purpose purpose) const;

 private:
  std::string comment(Purpose purpose) const;
  void addSlices(Stored& stored) const;

  Connection& connection_;
  std::string name_;
  std::string schema_;  // of the extension's functions
  bool isNew_ = false;
};

/// The code of each row of a coded table, as SQL.
std::string codeIn(const Binding& table);
/// The rows of a table or of a slice, as they follow FROM. It ends in a condition.
std::string rowsOf(const Binding& binding);

}  // namespace ontology::cli
