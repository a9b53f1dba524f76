// Passes over Datalog programs whose rules have one head atom each. The goals keep their facts, and a
// predicate with a source or stated facts keeps its name.
#pragma once

#include "clauses.hpp"
#include "pg_ontology/logic/settings.hpp"

namespace ontology {

/// Removes what is irrelevant or subsumed, and unfolds the predicates that only add a step.
void simplifyDatalog(Program& program, const Goals& goals, const Passes& passes, RewriteBudget& budget);
/// The same, but a program that takes too long for that stays as it is.
void simplifyIfAffordable(Program& program, const Goals& goals, const Passes& passes);

/// Gives each pattern of constants that a derived predicate is read with a predicate of its own, so that the
/// constants reach the sources.
void pushConstants(Program& program);

/// Thorough is for when a recursion that stays means a refusal. It unfolds sticky rules however large they
/// get.
enum class Effort : bool { Quick, Thorough };

/// Removes the recursion that ends after a few rounds on any data, such as that of inverse roles.
/// No predicate may have both rules and a source or stated facts.
void unfoldBoundedRecursion(Program& program, Effort effort);

/// A rule that reads the predicates of its own recursion more than once.
const Rule* findNonlinearRule(const Program& program);

}  // namespace ontology
