// A recursion in which no group depends on itself: modular stratification, as in Ross, "Modular
// Stratification and Magic Sets for Datalog Programs with Negation".
//
// A group gets its value once no further match of it is possible (possible_facts.hpp). So each value is the
// one that the group has in any model in which every fact has a derivation, and there is only one such model.
//
// The graph of the possible facts gives each a *level*: the most gates on a chain of premises below it. By
// induction, a fact that is derived at all is derived by the highest level of those that cover it. So one
// graph serves a whole pass, which computes the groups level by level. A cycle may be there only because a
// value was unknown, so what waits for one is left to the next pass. If a pass computes no group, the cycle
// stays.
#pragma once

#include <variant>

#include "workspace.hpp"

namespace ontology {

struct GroupCycle {
  OriginId origin;
  std::string groups;
};

/// The facts of the goals.
std::variant<std::vector<Rows>, GroupCycle> computeInOrder(const Recursion& recursion, LowerFacts& lower,
                                                           Context& context);

}  // namespace ontology
