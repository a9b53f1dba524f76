// The values of one attempt to build a model, with what is known of each and why.
#pragma once

#include "proofs.hpp"

namespace ontology::description {

using NodeId = Id<struct NodeTag>;

struct Node {
  enum class State : std::uint8_t { Live, Merged, Pruned };
  struct Edge {
    NodeId to;  // which may be gone
    Role role;
    Proof proof;
  };
  /// Values with the same group and different numbers differ.
  struct Distinction {
    SkolemTerm group;
    unsigned number;
    Proof proof;
    OriginId origin;
  };

  Value value;  // an invented one, unless it is a root of the data
  SkolemTerm term;
  std::optional<NodeId> parent;
  State state = State::Live;
  NodeId into;  // if it is merged
  Proof merged = kTrue;
  bool hasAliases = false;
  bool failed = false;
  bool queued = false;  // to have its limits checked

  Concepts label;
  boost::unordered_flat_map<Concept, Proof> proofs;
  Concepts crossing;
  Concepts limits;
  Concepts successors;
  std::vector<Edge> edges;
  std::vector<Distinction> distinctions;

  bool isLive() const { return state == State::Live; }
  bool has(Concept c) const { return proofs.contains(c); }
};

/// A node, and why it is the one that was asked for.
struct Found {
  NodeId node;
  Proof proof = kTrue;
};

using Forest = std::deque<Node>;

}  // namespace ontology::description
