// Heads as concepts: `r(X, !Y), b(!Y)` demands of X a successor in b.
#pragma once

#include <map>

#include "clause_writer.hpp"

namespace ontology::description {

/// The predicates that only say that two invented values differ, each with the constraint that sees to it.
using Inequalities = std::map<PredicateId, OriginId>;

struct Conclusions {
  std::map<Variable, Concepts> demands;  // by variable of the body
  std::vector<Atom> atoms;               // the others, which have no invented value
};

/// For a head without `or`. Nothing unless its invented values form trees that each hang on at most one
/// variable of the body.
std::optional<Conclusions> conclusionsOf(const Rule& rule, const Inequalities& inequalities,
                                         ClauseWriter& writer);

/// For an atom with one variable and at most two arguments.
std::optional<Concept> demandOf(const Atom& atom, ClauseWriter& writer);

}  // namespace ontology::description
