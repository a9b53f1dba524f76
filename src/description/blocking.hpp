// Where a tableau may stop inventing.
#pragma once

#include "forest.hpp"

namespace ontology::description {

struct Blocking {
  std::vector<NodeId> free;     // the live nodes that need their successors
  std::vector<NodeId> blocked;  // those that have an earlier twin; what is below them is in neither list
};

/// Twins have the same label, parents with the same label, and the same roles to those. If invented values
/// have become roots, a label may not tell them apart, so twins below a root have to have the same one.
Blocking blockingOf(const Forest& forest, const Reach& reach, bool hasInventedRoots);

/// Whether the rules that are no clauses have no more matches once the blocked nodes get the trees of their
/// twins.
bool hidesNoMatch(const Forest& forest, const std::vector<NodeId>& blocked, const Reach& reach);

}  // namespace ontology::description
