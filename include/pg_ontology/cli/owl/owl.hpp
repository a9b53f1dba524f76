// Translates an RDF graph, with the OWL ontology in it, into rules and facts.
#pragma once

#include <span>

#include "pg_ontology/cli/common/contents.hpp"
#include "pg_ontology/cli/owl/owl_rules.hpp"
#include "pg_ontology/cli/rdf/graph.hpp"

namespace ontology::cli {

struct OwlContents : Contents {
  std::vector<std::string> warnings;     // on axioms that are imported although they are not OWL 2 DL
  std::vector<ast::Statement> obsolete;  // to be removed, if they are stored
};

/// Every triple is translated, listed as unsupported, or counted in a note as an annotation.
/// `stored` is what the ontology has already: its axioms may ask for the datatypes of the new literals.
OwlContents translateOwl(const RdfGraph& graph, std::span<const ast::Statement> stored = {},
                         Names names = Names::Unique);

}  // namespace ontology::cli
