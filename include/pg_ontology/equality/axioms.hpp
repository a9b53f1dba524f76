// Equalities beside choices, restated as rules and constraints.
//
// No rule's negation may see a merge (see whereMergingIsSeen), so merging only adds to a stable model, and
// positive rules can compute it.
#pragma once

#include <map>

#include "pg_ontology/logic/program.hpp"

namespace ontology {

/// Leaves no equality: links between merged values are derived, and whatever can notice a merge reads facts
/// that are closed under the links. Two different constants break a constraint with the equality's origin and
/// variables. `goals` change to their merged forms. The inputs must have been frozen. Throws Unsupported.
void axiomatizeEqualities(Program& program, Goals& goals);

/// For each new predicate, the one whose facts it holds.
using Twins = std::map<PredicateId, PredicateId>;

/// Where a key would merge the values of an endless chase, has the rules invent one value for each key, and
/// only if no fact has one. The key stays for the facts that are not invented. Other keys are left alone.
/// Throws Unsupported.
Twins inventOncePerKey(Program& program);

/// The same for strongly non-conflicting keys, which always allow it, on the predicates that are marked.
void fillKeysOnce(Program& program, const std::vector<bool>& among);

}  // namespace ontology
