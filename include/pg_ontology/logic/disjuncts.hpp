// Choices between conjunctions. A disjunct of the core is one atom, so a conjunction gets a predicate:
//
//     (parcel(X, !P), heavy(!P)) or collected(X) :- order(X).
//
//     $disjunct(X, !P) or collected(X) :- order(X).     parcel(X, P), heavy(P) :- $disjunct(X, P).
//
// `or` is inclusive, so choosing a conjunction that holds anyway changes nothing. The two programs therefore
// have the same stable models over the user's predicates. The choice keeps its body, frontier and invented
// variables, and the new rule only copies, so the classes stay the same too.
#pragma once

#include <optional>
#include <vector>

#include "pg_ontology/logic/program.hpp"

namespace ontology {

/// The atoms of each.
using Disjuncts = std::vector<std::vector<Atom>>;

/// Adds the rule with this head in place of its own.
void addChoice(Program& program, Rule choice, Disjuncts disjuncts);

/// For analysis, not evaluation: a copy in which each choice has the atoms of all its conjunctions in its
/// head. Nothing if there are none.
std::optional<Program> withFlatChoices(const Program& program);

/// Has each conjunction's own rule invent the values that no other disjunct mentions, once for each match of
/// the choice's body. The models stay the same.
///
///     $disjunct(X) or collected(X) :- order(X).     parcel(X, !P), heavy(!P) :- $disjunct(X).
void inventInConjunctions(Program& program);

/// The same for every disjunct, but once for each tuple of its other values. That keeps only the certain
/// answers of programs that cannot count invented values.
void inventInDisjunctsByFrontier(Program& program);

}  // namespace ontology
