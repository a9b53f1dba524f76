// The simplifications that lower() promises. Two of them come before typing, and the rest after it.
#pragma once

#include "draft.hpp"

namespace ontology {

/// Puts each definition after those that it uses. Throws Syntax if there is no such order.
void orderDefinitions(Draft& draft);

/// Whether two variables of positive atoms become one before they are typed, and so get one type.
enum class MergeMatched : bool { No, Yes };

/// Substitutes `X = Y` away, and `X = constant` where nothing else gives X a type.
void mergeVariables(Draft& draft, MergeMatched matched);

/// For a program whose constants are interned: substitutes the other `=` between terms away, projects `_` out
/// of negated atoms, and parts head atoms from equalities.
void normalize(Program& program);

/// Gives each call that returns a set a condition `Term = call` of its own.
void isolateSets(Draft& draft);

/// Gives each disjunct of several atoms a predicate and a rule. See logic/disjuncts.hpp.
void nameConjunctions(Draft& draft);

}  // namespace ontology
