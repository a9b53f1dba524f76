// Finds the groups of names, for `==` that depend on no choice.
#pragma once

#include <optional>

#include "pg_ontology/equality/name_groups.hpp"
#include "pg_ontology/execute/executor.hpp"

namespace ontology {

/// All that a `==` depends on: the rules below it, and each `=` that can merge a null of theirs.
Program partBelowNames(Program program);

struct NameSearch {
  /// Whether an equality has met two constants that cannot be one, so that there is no model.
  bool clashes = false;
  std::optional<Undecided> undecided;
};

/// Adds to the groups until no `==` of the part merges more. The part is stratified, and its inputs are
/// frozen. Throws Unsupported if the groups have no meaning, or no end.
NameSearch searchForNames(const Program& part, NameGroups& groups, Settings settings, Executor& executor);

}  // namespace ontology
