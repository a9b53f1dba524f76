#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "pg_ontology/base/buffer.hpp"

namespace ontology {

/// A graph of the size of the data, with its strongly connected components. Unlike a Graph it lies in flat
/// arrays, and all work on it can be cancelled.
class FactGraph {
 public:
  using Vertex = std::uint32_t;
  struct Edge {
    Vertex from;
    Vertex to;
  };

  FactGraph(std::size_t vertices, const Buffer<Edge>& edges);

  std::span<const Vertex> successors(Vertex vertex) const {
    return {targets_.data() + starts_[vertex], targets_.data() + starts_[vertex + 1]};
  }
  /// An edge never leads to a higher one.
  std::uint32_t component(Vertex vertex) const { return components_[vertex]; }
  /// The vertices by ascending component.
  const Buffer<Vertex>& order() const { return order_; }
  bool isOnCycle(Edge edge) const { return component(edge.from) == component(edge.to); }
  /// The vertices of a shortest cycle that begins with such an edge.
  std::vector<Vertex> cycleThrough(Edge edge) const;

 private:
  void findComponents();

  Buffer<std::size_t> starts_;
  Buffer<Vertex> targets_;
  Buffer<std::uint32_t> components_;
  Buffer<Vertex> order_;
};

}  // namespace ontology
