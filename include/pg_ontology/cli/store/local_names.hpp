// Lets a constant be the local name of an individual. The server stores IRIs whole and resolves only
// predicates.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "pg_ontology/cli/rules/rule_file.hpp"
#include "pg_ontology/cli/store/catalog.hpp"

namespace ontology::cli {

/// Replaces each constant that is the local name of an imported IRI, unless the place where it stands holds
/// that very text, or holds values and no IRIs. Throws if it is the name of several. Returns what it
/// replaced. The `quoted` constants are text unless they stand where IRIs do. `known` saves reading the
/// catalog again.
std::map<std::string, std::string> resolveLocalNames(const Catalog& catalog,
                                                     std::vector<ast::Statement>& statements,
                                                     const std::set<Spot>& quoted = {},
                                                     const Stored* known = nullptr);

}  // namespace ontology::cli
