// Rules for what may still follow while some groups have no value yet.
//
// A *possible* fact is one that is not yet known to hold, with only some of its arguments: the others depend
// on values that are still to come. Each rule gets a version for each way in which some of its premises can
// be possible ones, without the conditions on what is then unknown. So every fact that will ever be derived
// is *covered* by a possible fact, which agrees with it where it has arguments; and each step of its
// derivation by a match of such a version. These matches are the edges of a graph.
#pragma once

#include "workspace.hpp"

namespace ontology {

/// Holds facts back until all facts of its inputs are known: an aggregate, or a negation within the
/// recursion.
struct Gate {
  const Aggregate* aggregate = nullptr;
  PredicateId asked;   // its first arguments are the groups for which the gate has to decide
  PredicateId inputs;  // the matches, or the negated predicate
  PredicateId output;  // the result, or the facts that are absent
  std::size_t groupArity = 0;
  OriginId origin;
  std::size_t waiting = 0;            // the shape of its output for a group that is known but has no value
  std::vector<std::size_t> blockers;  // the shapes of the groups that may get further inputs
};

struct PossibleFacts {
  /// The possible facts of a predicate that have the same arguments.
  struct Shape {
    PredicateId of;
    Columns known;
    PredicateId facts;
  };
  /// Its facts are the arguments of a conclusion, and then those of one premise.
  struct Edges {
    PredicateId facts;
    std::size_t conclusion;  // these two are shapes
    std::size_t premise;
  };

  /// Its rules are the recursion's, with the output of a gate in the place of each of their own negations.
  Program program;
  std::vector<Gate> gates;
  std::vector<Shape> shapes;
  std::vector<Edges> edges;
  std::vector<Rule> rules;  // for the shapes and the edges
};

PossibleFacts possibleFactsOf(const Recursion& recursion);

}  // namespace ontology
