// Proves from the rules alone that a key never merges an invented value.
//
// A head atom *invents a key* if one of its invented variables stands in the key. The youngest value of that
// key then tells which match of which rule made the fact, so two such facts share a key only if one match
// made both. Any other fact can share it only if the invented value can flow to its key.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "pg_ontology/analysis/null_flow.hpp"
#include "pg_ontology/equality/keys.hpp"

namespace ontology {

/// The proofs hold as long as no invented value is merged, except by the equalities that the flow follows.
class KeyCollisions {
 public:
  /// The flow has the program's rules, and the SQL NULLs that are yet to be merged. The program must outlive
  /// it.
  KeyCollisions(const Program& program, NullFlow flow);
  explicit KeyCollisions(const Program& program) : KeyCollisions(program, NullFlow(program)) {}

  const NullFlow& flow() const { return flow_; }
  /// Whether a head atom can hold an invented value.
  bool holdsInvented(const Rule& rule, const Atom& head) const;
  /// Whether the equality may apply to two facts of which one holds an invented value.
  bool mayCollide(const FunctionalDependency& key) const;
  /// The invented variables of the head atoms that give the key and invent the rest.
  NullFlow::Set fillers(const FunctionalDependency& key) const;

 private:
  struct Head {
    std::size_t rule;
    const Atom* atom;
  };

  std::span<const Head> headsOf(PredicateId predicate) const { return heads_[predicate]; }
  std::optional<std::size_t> inventorAt(Head head, unsigned argument) const;
  bool inventsKey(Head head, const FunctionalDependency& key) const;
  bool keysDiffer(Head inventing, Head other, const FunctionalDependency& key) const;
  bool hasOneFactPerKey(Head head, const FunctionalDependency& key) const;

  const Program& program_;
  NullFlow flow_;
  NullFlow::Set invented_;
  NullFlow::Set mergeableUnknowns_;
  std::map<std::pair<std::size_t, Variable>, std::size_t> inventors_;
  std::vector<std::vector<Head>> heads_;  // by predicate
};

}  // namespace ontology
