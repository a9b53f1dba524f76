// An endless ground program in finite form: kinds of bag, each a small program that calls others.
#pragma once

#include "pg_ontology/stable/ground_program.hpp"
#include "pg_ontology/stable/polarity.hpp"

namespace ontology::stable {

/// What happens below one application of an existential rule. Its first atoms, from 1 on, are those that it
/// shares with its caller; a call lists the trigger and then the caller's literal for each of them.
struct Bag {
  /// What the bag and those below it do with a shared atom.
  struct Use {
    bool tests = false;
    bool needs = false;  // as a positive premise of a rule that derives something
    bool derives = false;
    friend bool operator==(const Use&, const Use&) = default;
  };

  GroundProgram program;
  std::vector<Use> shared;
  std::vector<Polarity> polarities;  // of the shared atoms
  /// By atom: the strongly connected component of its predicate, among positive dependencies.
  std::vector<std::uint32_t> recursion;

  bool isShared(GroundAtom atom) const { return atom >= 1 && atom <= shared.size(); }
};

using Forest = std::vector<Bag>;

/// Merges the bags that unfold into the same tree. Returns the new number of each old bag.
std::vector<std::uint32_t> mergeEqualBags(Forest& forest);

}  // namespace ontology::stable
