// What it means when an axiom uses a term of RDF or OWL as a class or a property. OWL 2 DL forbids most such
// uses, but published ontologies have them. Names are as reservedName() gives them, unless they are called
// IRIs.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "pg_ontology/cli/rdf/graph.hpp"
#include "pg_ontology/language/ast.hpp"

namespace ontology::cli {

enum class Reading : bool {
  Ordinary,  // a fact of it says nothing else
  Logical,   // a fact of it would be an axiom, or a piece of one
};

/// Nothing for a name that is not a class, or not a property, of those vocabularies. The empty one is
/// Ordinary.
std::optional<Reading> readingAsClass(std::string_view name);
std::optional<Reading> readingAsProperty(std::string_view name);

/// Such as `rdfs:subClassOf rdfs:domain rdfs:Class`, which only documents the language.
bool describesReservedTerm(const Triple& triple);

/// Throws Inexpressible if the body asks for the axioms of the ontology as if they were facts.
void checkReservedPremises(const ast::Rule& rule);

/// For the IRIs that heads have with some number of arguments, and the names that bodies have.
std::vector<ast::Rule> reservedRules(const std::set<std::pair<std::string, std::size_t>>& stated,
                                     const std::set<std::string>& asked);

/// The IRIs of the reserved classes that hold whatever has this type.
std::vector<std::string> classesDeclaredBy(const RdfNode& type);

}  // namespace ontology::cli
