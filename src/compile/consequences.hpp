// Applies rules to the body of a clause, whose variables count as constants of which nothing is known.
#pragma once

#include "clauses.hpp"

namespace ontology {

/// Appends the new heads of the instances in which `facts[fact]` matches this atom, and `facts` the others.
/// An instance is left out unless its tests are sure to hold.
void addConsequences(const Rule& rule, std::size_t atom, std::vector<Atom>& facts, std::size_t fact);

}  // namespace ontology
