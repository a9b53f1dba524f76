// Proves that a minimum or a maximum has no final value.
//
// Take the published values, and draw an edge from a group to one that drives an offer to it which is at
// least as good as its value. If a cycle has an edge whose offer is better, each lap passes that gain on
// undiminished, and tests that held stay true. So the values grow without bound. With shortest paths, this is
// a negative cycle in the admissible graph of Goldberg and Radzik, "A Heuristic Improvement of the
// Bellman-Ford Algorithm". It shows a few laps after the search has got to it, however large the rest is.
#pragma once

#include "extremes.hpp"
#include "search_program.hpp"

namespace ontology {

/// Throws LimitExceeded if it finds one. The store has just the facts that follow from the published values.
void refuseImprovingCycle(Extremes& extremes, const SearchProgram& search, const Monotonicity& monotonicity,
                          Workspace& store);

Error endlessImprovement(const std::string& detail);

}  // namespace ontology
