// Recursion through an aggregate. It has one meaning if it is monotone (monotone_search.hpp), or if no group
// depends on itself (ordered_groups.hpp). Where both hold, they agree.
//
// What others can rely on. Let R be the facts of the aggregates' `result` predicates that solveRecursion()
// finds. In both cases:
//
//  - R has at most one value for a group, and it is the aggregate of that group's final matches.
//  - Without a negation of the user's inside the recursion, the rules are stratified once R is given, and the
//    facts of all other predicates are their model. No value that was replaced on the way leaves a trace.
//
// So a derivation may take R as stated facts. If it goes on into the matches of a group, it can meet that
// group again in the monotone case: over a cycle of length 0, or because a sum has inputs that only came once
// it had passed its threshold. Which case holds depends on the data, so no rewriting can choose between them.
#pragma once

#include <vector>

#include "pg_ontology/engine/store.hpp"

namespace ontology {

/// Predicates that all depend on each other, and do so through an aggregate.
struct Recursion {
  /// Each rule has one head atom and invents nothing. No predicate has facts or inputs.
  Program program;
  /// So many of the first predicates are the recursion's own. The others lie below it.
  std::size_t members = 0;
  Goals goals;  // distinct members

  bool has(PredicateId predicate) const { return predicate < members; }
};

/// The facts of the goals, given all distinct facts of each predicate below. Throws Unsupported if the
/// recursion is of neither kind, and LimitExceeded if a cycle improves for ever.
std::vector<Rows> solveRecursion(const Recursion& recursion, std::vector<Rows> below, Context& context);

}  // namespace ontology
