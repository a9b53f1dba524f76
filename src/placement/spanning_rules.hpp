// Brings the rules that span bags into a form in which each wide atom is a walk.
#pragma once

#include "walk.hpp"

namespace ontology::placement {

/// Nothing for a predicate that has turned out to be none.
using Walks = std::map<PredicateId, std::optional<Walk>>;

struct SpanningRules {
  /// Each has at most one head atom, and a narrow atom with the invented values of that. An `!=` between
  /// terms is the only condition on an invented value.
  std::vector<Rule> rules;
  Walks walks;  // there is one for each wide atom of those
};

/// Leaves those rules in the program too, with the rules of the wide predicates. Throws Obstacle.
SpanningRules normalizeSpanningRules(Program& program, const Goals& goals);

}  // namespace ontology::placement
