// Takes `==` out of a problem, so that the other methods apply.
#pragma once

#include <variant>

#include "pg_ontology/equality/name_groups.hpp"
#include "pg_ontology/execute/executor.hpp"

namespace ontology {

/// Leaves a problem with the same models, in which each of the returned groups is its least name. It has a
/// `==`, and no paths, definitions or parameters, and its sources may be read. Throws Unsupported.
std::variant<NameGroups, Undecided> eliminateNames(Request& request, Executor& executor);

}  // namespace ontology
