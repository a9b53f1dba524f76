// One step of the automaton: the residuals of a node, from those of its children.
#pragma once

#include "pg_ontology/monadic/behaviours.hpp"

namespace ontology {

/// A piece of a child, as its parent sees it.
struct ChildPiece {
  std::size_t child;
  const Piece* piece;
  FactNumber fact;  // stands for it in the parent's clauses
};

/// What a node has of the model, given the behaviours of its children.
struct NodeModel {
  ResidualId residual;
  Theory clauses;                                        // for the facts that it owns
  std::map<PredicateId, std::vector<FactNumber>> facts;  // those that the query reads
  std::vector<Value> own;
  std::vector<Value> values;  // those, the shared and the globals
  /// By check without calls: its instances if no child has a piece of it.
  boost::unordered_flat_map<std::size_t, std::unique_ptr<Theory>> instances;
};

/// What compositions have worked out, for others to use.
struct Behaviours::Tables {
  using Key = std::vector<std::uint32_t>;
  /// A child's residual in its parent's names.
  struct Imported {
    Theory clauses;
    std::vector<ChildPiece> pieces;
  };

  TreeGrammar& grammar;
  const NestedQuery& query;
  Residuals& residuals;
  std::vector<Theory> ground;  // by definition: its checks without variables

  boost::unordered_flat_map<Key, std::uint32_t> contexts;
  std::map<std::uint32_t, NodeModel> models;                                           // by context
  std::map<std::tuple<std::size_t, std::size_t, ResidualId>, Imported> imported;       // by node and child
  boost::unordered_flat_map<std::pair<std::size_t, FactNumber>, FactNumber> standIns;  // by child and piece
  boost::unordered_flat_map<Key, ResidualId> composed;
};

/// A node over children with known behaviours.
class Composition {
 public:
  /// The clauses of a node name the pieces of its children from this number on.
  static constexpr FactNumber kFirstStandIn = Residuals::kFirstPiece / 2;

  /// To compose a definition, the children's behaviours need only be final for the model and its callees.
  Composition(Behaviours::Tables& tables, std::size_t node, std::span<const Behaviour* const> children);

  ResidualId ofModel() const { return model_->residual; }
  /// The children's residuals of a definition without flags.
  std::vector<ResidualId> unmarked(std::size_t definition) const;
  /// A flag is a value of the node, kHidden if it rests in a child, or none() if it is unknown and not the
  /// node's own. `below` are the children's residuals for the flags that rest in them.
  ResidualId ofDefinition(std::size_t definition, const std::vector<Value>& flags,
                          const std::vector<ResidualId>& below);

  Behaviours::Tables& tables() const { return tables_; }
  const TreeGrammar::Node& node() const { return tables_.grammar.nodes[node_]; }
  const NodeModel& model() const { return *model_; }

 private:
  std::uint32_t contextFor(Behaviours::Tables::Key key);
  std::uint32_t contextOf(std::size_t definition);
  void composeModel();
  const Behaviours::Tables::Imported& import(std::size_t child, ResidualId residual);
  Theory gather(std::size_t definition, const std::vector<Value>& flags,
                const std::vector<ResidualId>& below);

  Behaviours::Tables& tables_;
  std::size_t node_;
  std::span<const Behaviour* const> children_;
  std::uint32_t modelContext_;
  NodeModel* model_;
  /// By definition: names all that its residuals here depend on, other than the children's.
  std::vector<std::optional<std::uint32_t>> contexts_;
};

/// Adds a clause for each way in which a connected part of the check matches on the node's own values and the
/// pieces of its children.
void matchCheck(Composition& composition, std::size_t check, const std::vector<Value>& flags,
                std::span<const ChildPiece> pieces, Theory& clauses);

/// Drops the clauses that cannot fire, since the flags that are `inside` mark nothing in the rest of the
/// tree. False if hit cannot be derived at all.
bool dropIdleClauses(const Behaviours::Tables& tables, std::size_t definition,
                     const std::vector<bool>& inside, Theory& clauses);

}  // namespace ontology
