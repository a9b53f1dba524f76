// A subtree matters to a nested query only by its behaviour: the residual of each definition when no flag
// rests in it. The behaviour of a node follows from those of its children, so this is a deterministic tree
// automaton for the query, whose states are made on demand. Residuals with flags arise only within the pieces
// that ask for them. Rudolph and Krötzsch, "Flag & Check", prove by way of monadic second-order logic that
// one exists.
#pragma once

#include <memory>
#include <span>

#include "pg_ontology/monadic/residuals.hpp"
#include "pg_ontology/monadic/tree_grammar.hpp"

namespace ontology {

struct Behaviour {
  /// The implications that the lower rules add among the facts of the shared values.
  ResidualId model;
  std::vector<ResidualId> definitions;
};

class Behaviours {
 public:
  /// The nodes have all their facts, or the instances of the lower rules that give them. `everywhere` are the
  /// instances of those that have no variable.
  Behaviours(TreeGrammar& grammar, const NestedQuery& query, Theory everywhere = {});
  ~Behaviours();

  /// By shape. Those from `first` on must have one node each, and no child of an earlier shape; each then
  /// stands for one tree, which may be endless. The others are left empty.
  std::vector<Behaviour> ofEndlessTrees(ShapeId first);

  Behaviour compose(std::size_t node, std::span<const Behaviour* const> children);
  /// If true, a positive query that holds with `weaker` in some place holds with `stronger` there.
  bool outdoes(const Behaviour& stronger, const Behaviour& weaker);
  /// If true, the question holds whatever the rest of the tree has.
  bool hits(const Behaviour& behaviour);

  const Residuals& residuals() const { return residuals_; }

  struct Tables;

 private:
  TreeGrammar& grammar_;
  const NestedQuery& query_;
  Residuals residuals_;
  Theory everywhere_;
  std::unique_ptr<Tables> tables_;
};

}  // namespace ontology
