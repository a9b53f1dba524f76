// A SPARQL query, as a union of patterns.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pg_ontology/cli/sparql/rdf_term.hpp"
#include "pg_ontology/language/ast.hpp"

namespace ontology::cli {

struct SparqlQuery {
  struct Order {
    std::size_t column;
    bool descending = false;
  };

  std::vector<std::string> columns;    // none for a yes or no
  std::vector<std::string> variables;  // the native name of each column
  /// `?` clauses with no answer terms. A text constant is an IRI or a local name, and `$n` is the nth
  /// literal.
  std::vector<ast::Statement> branches;
  std::vector<RdfTerm> literals;
  std::vector<std::size_t> iriColumns;  // a solution with a literal in one of these is none
  std::vector<Order> order;
  std::size_t offset = 0;
  std::optional<std::size_t> limit;
};

inline ast::Body& bodyOf(ast::Statement& branch) {
  return std::get<ast::Query>(branch.content).body;
}

/// SELECT and ASK. Throws for a fault, and for any part of SPARQL that has no translation.
SparqlQuery readSparql(std::string_view text);

}  // namespace ontology::cli
