// How one use of a definition gets the values of its flags, and which of them its colours have to carry.
#pragma once

#include "check_program.hpp"

namespace ontology {

/// An atom of a defined predicate, within its rule.
struct DefinedAtom {
  Atom call;
  Body rest;                    // of the rule's body
  std::vector<Atom> binders;    // the atoms of `rest` that may supply flags
  Variables kept;               // the variables that the rule needs apart from `rest`
  Variables doubtful;           // those that may hold an invented value
  std::vector<Atom> recursive;  // the binders that may depend on the rule's own head
  Variables persistent;         // the variables that such a recursion only carries along
  bool shown = false;           // its result has the arguments of the call, as they were written
  bool namesMayMerge = false;   // so that two different constants may yet be equal
};

/// A flag that is mentioned just once need not be carried. The atoms that lead to it are then matched where
/// it is mentioned, and leave the rule.
struct Departure {
  Variable flag;
  Body tests;            // the negations and comparisons that leave with those atoms
  Variables passengers;  // their variables that the rule still needs
};

struct FlagPlan {
  const CheckProgram* check = nullptr;
  Variables dropped;  // the flags that are not carried
  std::optional<Departure> departure;
  Body rest;  // what stays in the rule
  unsigned cost = 0;
};

/// The plan that carries every flag.
FlagPlan plainPlan(const DefinedAtom& use, const CheckProgram& check);
FlagPlan planFlags(const DefinedAtom& use, const CheckProgram& check);

/// The atoms that a chain of shared variables, none of them in `stops`, joins to `start`.
std::vector<Atom> joinedTo(Variable start, const std::vector<Atom>& atoms, const Variables& stops = {});

}  // namespace ontology
