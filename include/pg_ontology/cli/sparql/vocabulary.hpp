// Finds the predicates that a SPARQL query's classes and properties stand for.
#pragma once

#include <string>
#include <vector>

#include "pg_ontology/cli/sparql/query.hpp"
#include "pg_ontology/cli/store/signature.hpp"

namespace ontology::cli {

struct QueryVocabulary {
  std::vector<ast::Statement> rules;  // of the predicates that the query has gained
  std::vector<std::string> notes;
};

/// Renames a class that is also a property, a property that annotates the vocabulary too, and an IRI that the
/// ontology lacks, which matches nothing. It defines owl:sameAs, and throws for the other terms of axioms.
QueryVocabulary resolveVocabulary(const Stored& stored, SparqlQuery& query);

/// The note for an IRI that is no class or property. Throws for OWL's and RDF's own terms.
std::string noteOnUnknown(const std::string& iri, std::size_t arity);

}  // namespace ontology::cli
