// Connects the rules that are no clauses to the clauses.
#pragma once

#include "pg_ontology/description/theory.hpp"

namespace ontology::description {

/// Records that a rule has these variables that can hold invented values.
void extendReach(Theory& theory, const Rule& rule, const Variables& harmful);

/// Gives the rules feeds for the predicates of the clauses, and takes those of `roleAxioms` that they need.
/// Heads of the `opaque` predicates stay with the rules. Throws Unfit if a feed could lose a fact as the
/// clauses find more.
void connectRemainder(Theory& theory, std::vector<Rule> roleAxioms, const std::vector<bool>& opaque);

}  // namespace ontology::description
