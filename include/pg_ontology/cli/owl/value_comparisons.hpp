// Writes a set of values as comparisons.
#pragma once

#include <vector>

#include "pg_ontology/cli/rdf/value_set.hpp"
#include "pg_ontology/language/ast.hpp"

namespace ontology::cli {

/// Rules that derive `passes` for each constant in the intervals of which `candidate` holds. Both atoms have
/// one argument, the same variable.
std::vector<ast::Rule> comparisonRules(const ValueSet::Intervals& intervals, const ast::Atom& candidate,
                                       const ast::Atom& passes);

}  // namespace ontology::cli
