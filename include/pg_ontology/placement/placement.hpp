// Rewrites bodies that compare distant invented values into guarded rules.
//
//     ? :- woman(X), woman(Y), X != Y, not parent(X, Y).
//
// No atom holds both X and Y, so no bag can test this. But the invented values of guarded rules form a tree,
// and a subtree meets the rest of the model only in the few values that it imports. Values on different sides
// of that border differ and share no fact, and a path between them passes through an imported value. So a
// body can be matched one subtree at a time: a subtree reports which variables it can place, given where the
// others are, and its parent combines the reports of different children. That is the composition method of
// Feferman and Vaught; see Makowsky, "Algorithmic Uses of the Feferman-Vaught Theorem".
//
// The new rules only read the model, so by the splitting theorem they change none. With them the game over
// bags decides what Theorem 3.17 of Gottlob, Hernich, Kupke and Lukasiewicz, "Stable Model Semantics for
// Guarded Existential Rules and Description Logics", shows to be decidable.
#pragma once

#include <optional>
#include <string>

#include "pg_ontology/logic/program.hpp"

namespace ontology {

/// Leaves rules that localize() can split, and the same facts without invented values for the goals in each
/// stable model. It does not look at the facts. The program is past separateWitnesses(), and stays so.
///
/// Returns a sentence that says why not, and then leaves the program useless. It is empty if no body
/// compares distant values.
std::optional<std::string> placeVariables(Program& program, const Goals& goals);

inline constexpr const char* kPlacementMethod =
    "Tests on distant invented values are split by where those lie in the tree.";

}  // namespace ontology
