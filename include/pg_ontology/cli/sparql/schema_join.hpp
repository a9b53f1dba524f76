// Splits a query into what it asks of the data and what it asks of the schema, and joins their answers.
//
// A variable for a class or a property takes a name, and the same one in every model (SPARQL 1.1 Entailment
// Regimes, "OWL 2 Direct Semantics Entailment Regime"). So the server returns it as a further column, whether
// it is selected or not. There it is a number, which no equality between individuals can merge with another.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "pg_ontology/cli/sparql/schema_patterns.hpp"
#include "pg_ontology/cli/sparql/solutions.hpp"

namespace ontology::cli {

/// Whether it has a pattern on the schema, or a variable for a class or a property.
bool asksAboutSchema(const SparqlQuery& query);

/// The branches of a query that ask the same of the schema.
struct SchemaJoin {
  struct Key {
    std::size_t column;  // of `data`
    SchemaPatterns::Slot slot;
    bool numbered;  // or else the column holds the IRI
  };

  SparqlQuery data;                   // with the query's columns first; it may have no branch
  std::vector<ast::Statement> rules;  // which `data` needs
  SchemaPatterns patterns;
  std::vector<Key> keys;
  std::vector<Key> shown;  // the columns of the query that the schema fills

  /// Visits each solution of the query that one of `data` gives.
  void extend(const Schema& schema, const Solutions::Terms& solution, const Solutions::Visit& visit) const;
};

/// They keep references to all arguments.
std::vector<SchemaJoin> splitAtSchema(const SparqlQuery& query, Schema& schema, std::set<std::string>& notes);

}  // namespace ontology::cli
