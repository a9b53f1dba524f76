// Strongly non-conflicting keys (Gottlob, Hernich, Kupke and Lukasiewicz, "Stable Model Semantics for
// Guarded Existential Rules and Description Logics", Definitions 6.9 and 6.11).
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pg_ontology/logic/program.hpp"

namespace ontology {

/// Two facts that agree on the `determining` arguments agree on the `determined` ones. Both are sorted.
struct FunctionalDependency {
  PredicateId predicate;
  std::vector<unsigned> determining;
  std::vector<unsigned> determined;
};

/// An atom of `predicate` over some arguments of another.
Atom projected(PredicateId predicate, const Atom& atom, const std::vector<unsigned>& arguments);

/// What an equality says, if it has that form.
std::optional<FunctionalDependency> functionalDependency(const Rule& rule);

/// Nothing if the equalities are such keys, else a sentence with a rule and a variable.
std::optional<std::string> whyNotStronglyNonConflicting(const Program& program);

}  // namespace ontology
