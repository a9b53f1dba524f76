// A quick proof that one Datalog query is contained in another: a homomorphism from rule to rule.
#pragma once

#include <functional>

#include "pg_ontology/logic/program.hpp"

namespace ontology {

struct PositiveQuery {
  std::vector<Rule> rules;  // with one head atom, and positive atoms only
  PredicateId goal;
};

/// A derived predicate of `wider` *covers* one of `narrower` if each rule of the latter is the image of a
/// rule of the former, under a mapping that takes each derived atom to one that it covers. By induction on a
/// derivation, it then has all its facts. Returns whether the greatest such relation has the two goals. Both
/// queries give the same ids to the predicates that `isFact` tells.
bool hasHomomorphism(const PositiveQuery& wider, const PositiveQuery& narrower,
                     const std::function<bool(PredicateId)>& isFact);

}  // namespace ontology
