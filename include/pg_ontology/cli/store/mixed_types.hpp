// RDF lets one property have numbers, dates and text, but an argument that a table is bound to has one family
// of types. Such tables are therefore bound to auxiliary predicates, which rules copy into the property.
#pragma once

#include <string>
#include <vector>

#include "pg_ontology/cli/store/table_store.hpp"

namespace ontology::cli {

ast::Statement copyRule(const std::string& from, const std::string& to, std::size_t arity);

/// The auxiliary predicate for the facts of `predicate` that have these types.
std::string typedPart(const std::string& predicate, const std::vector<Column>& columns);

/// The same for the annotations of the vocabulary, which no rule copies.
std::string annotationPart(const std::string& property, const std::string& type);
bool isAnnotationPart(std::string_view predicate);
/// The predicate that one of those is a part of. Any other is its own.
std::string_view wholeOf(std::string_view predicate);

/// Rebinds the imported tables of IRIs that share a place with another family. Returns the rules to add.
std::vector<ast::Statement> separateFamilies(const Catalog& catalog, TableStore& store);

}  // namespace ontology::cli
