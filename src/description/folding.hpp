// Rolls the trees in a body up into concepts: `r(X, Y), b(Y)` says of X that it has some r in b.
#pragma once

#include <map>

#include "clause_writer.hpp"

namespace ontology::description {

/// The role that leads from a term of a binary atom to the other.
Role roleFrom(const Atom& atom, Term from, RoleBox& roles);

class Folding {
 public:
  /// Atoms of the `opaque` predicates are left as they are, like all that are neither unary nor binary.
  Folding(const Body& body, const std::vector<bool>& opaque, ClauseWriter& writer);

  /// Whether the body is nothing but one tree.
  bool isTree() const;
  /// Folds each of these variables that is, or becomes, a leaf. One that has no neighbour becomes a nullary
  /// atom.
  void fold(const Variables& variables, Program& program);
  /// Takes out all that is said of the variable alone.
  Concept takeConcept(Variable variable);
  /// Each neighbour, with the roles that lead to it.
  std::map<Variable, Roles> neighboursOf(Variable variable);
  /// What is left, with an atom for each concept.
  Body rest(Program& program) &&;

 private:
  bool isPlain(const Atom& atom) const;
  /// Whether something other than plain atoms mentions it.
  bool isPinned(Variable variable) const;
  bool foldLeaf(Variable variable, Program& program);

  Body body_;
  const std::vector<bool>& opaque_;
  ClauseWriter& writer_;
  std::map<Variable, Concepts> folded_;
};

}  // namespace ontology::description
