// Chooses how to ground the open part of a program: all of it at the root, or its endless part in bags.
#pragma once

#include "pg_ontology/logic/problem.hpp"
#include "pg_ontology/stable/grounding.hpp"

namespace ontology::stable {

struct GroundingPlan {
  enum class Way {
    Finite,  // all at the root, for the SAT solver
    Game,    // the endless part in bags
    Search,  // all at the root, in the hope that the chase ends on the data
  };
  Way way = Way::Finite;
  Blueprint blueprint;
  std::string obstacle;  // to the game, for a search
  bool placed = false;   // the rules of the game have been through placeVariables()

  /// A sentence: what it does, and why that is exact.
  std::string method() const;
};

/// A grounding for the answers in the problem's mode may not serve the other mode, or tell models apart.
enum class Purpose : bool { Answers, Models };

/// It does not look at the facts. Throws LimitExceeded if the game is forced and the rules are not tree-like.
GroundingPlan planGrounding(const Problem& open, const Settings& settings, Purpose purpose);

/// Grounds the problem that the plan was made for, with the facts that it has got since. Throws LimitExceeded
/// if a search goes past its limit.
Grounding groundAsPlanned(GroundingPlan plan, const Problem& open, Context& context);

}  // namespace ontology::stable
