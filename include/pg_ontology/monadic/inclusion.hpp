// Whether a query holds on the chase of every expansion of another. Expansions are trees, like the chase, so
// their behaviours can be built from the leaves up; only the weakest need be kept, and they are finitely
// many.
#pragma once

#include "pg_ontology/base/dictionary.hpp"
#include "pg_ontology/monadic/expansions.hpp"

namespace ontology {

struct Inclusion {
  bool decided = false;
  std::optional<Expansion> uncovered;
};

/// `wider` has no negation, comparisons or inputs, and a predicate that an expansion may fill has `facts`, if
/// only none. An expansion is covered if its answer is a fact of `query`, or if it breaks a constraint. Rules
/// with `or` or an equality are ignored. Undecided unless the others are frontier-guarded, or lie above those
/// that are and form a nested query.
Inclusion decideInclusion(const Expansions& narrower, const Program& wider, PredicateId query,
                          Dictionary& dictionary);

}  // namespace ontology
