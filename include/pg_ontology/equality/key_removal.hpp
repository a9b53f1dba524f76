// Takes keys off the invented values, so that the methods without equalities apply.
//
// Under strongly non-conflicting keys a head atom either invents every key of its predicate, or *fills* one:
// it gives that key and invents all the rest. The chase applies a key as soon as it can, so all that a key
// does to a filled fact is to delete it if the key is taken. See Gottlob, Hernich, Kupke and Lukasiewicz,
// "Stable Model Semantics for Guarded Existential Rules and Description Logics", proof of Theorem 6.13.
//
// That theorem then drops the keys, since the surplus facts map onto those that stay. But `not` and `or` can
// act on the surplus values, and on those invented from them, otherwise than on their images. Where they
// could, the rules are rewritten to fill each key only if it is free, which keeps them guarded.
#pragma once

#include "pg_ontology/logic/problem.hpp"

namespace ontology {

/// Whether each equality is a functional dependency that merges no names.
bool hasOnlyKeys(const Program& program);

/// Where a key can never merge an invented value, leaves it only the facts that have none, or drops it if
/// there are no such facts. Returns whether that changed anything. The program has no `==`.
bool confineIdleKeys(Program& program);

/// Whether the problem's result could change if its strongly non-conflicting keys were simply dropped.
bool showsSurplusValues(const Problem& problem);

/// Leaves no equality. The keys are strongly non-conflicting, and have been applied to the given facts.
void dropNonConflictingKeys(Problem& problem);

}  // namespace ontology
