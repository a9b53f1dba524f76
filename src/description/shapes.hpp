// The rules that say something of roles, or of being the same and being different.
#pragma once

#include <map>

#include "heads.hpp"

namespace ontology::description {

/// The body's roles in order, if it is a path from the head's first variable to its second.
std::optional<Roles> chainOf(const Atom& head, const Body& body, RoleBox& roles);

/// The predicates that serve cardinalities, and have no other use.
struct CardinalityHelpers {
  CardinalityHelpers(const Program& program, const Goals& goals);

  /// Whether the rule is one that gives such a predicate its meaning.
  bool isTheirs(const Rule& rule) const;

  Inequalities inequalities;                  // with `:- p(X, X).`
  std::map<PredicateId, Merging> equalities;  // with `X = Y :- p(X, Y).`, and derived only under `or`
};

/// Of so many variables, some two are equal.
struct Pigeonhole {
  Variables variables;
  Merging merging;
};
/// For a rule with one equality, or with `or` between those helpers.
std::optional<Pigeonhole> pigeonholeOf(const Rule& rule, const CardinalityHelpers& helpers);

/// Writes the rule as an AtMost, if its variables are neighbours of one value and alike.
bool writeAtMost(Body body, const Pigeonhole& pigeonhole, const std::vector<bool>& opaque, Program& program,
                 ClauseWriter& writer);

}  // namespace ontology::description
