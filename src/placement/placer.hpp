// Writes the guarded rules for one spanning rule.
#pragma once

#include "pattern.hpp"
#include "walk_rules.hpp"

namespace ontology::placement {

/// Each variable is placed at the node that is its value, or at the root, and each atom is tested where the
/// last of its variables is placed. A subtree reports to its parent each part that it can place wholly.
///
/// The parts with a variable of the head go the other way: a node is told that the rest of the body matches
/// if it places such a part, and the head is derived where the last of its variables is placed.
///
/// Throws Obstacle.
void writePlacements(const Rule& rule, const Pattern& pattern, const Extent& extent, const ValueTree& tree,
                     std::map<PredicateId, WalkRules>& walks);

}  // namespace ontology::placement
