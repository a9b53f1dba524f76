// Once the groups of names are known, each is one constant, and any method can do the rest.
#pragma once

#include <optional>

#include "pg_ontology/equality/name_flow.hpp"
#include "pg_ontology/equality/name_groups.hpp"

namespace ontology {

/// Follows the names that are in a group. The groups must outlive it.
NameFlow flowOfMergedNames(const Program& program, const NameGroups& groups);

/// Writes the least name of each group for all of its names, in facts, rules and the rows of sources. Only an
/// order comparison and `||` look at a spelling, and they are rewritten to hold if they do for some names.
/// The program has no paths or definitions. Throws LimitExceeded if a rule has too many of those. The rules
/// for the sources count as part of the statement `origin`.
void useLeastNames(Program& program, const NameGroups& groups, OriginId origin = {});

/// A statement that joins a name of the flow with `||`.
std::optional<OriginId> whoJoinsNames(const Program& program, const NameFlow& flow);

}  // namespace ontology
