#pragma once

#include "pg_ontology/execute/executor.hpp"

namespace ontology {

/// Takes strongly non-conflicting keys out of a problem, and returns the clashes among its given facts. It
/// reads the sources of the keyed predicates.
std::vector<Conflict> applyNonConflictingKeys(Problem& problem, Executor& executor);

}  // namespace ontology
