#include "fact_graph.hpp"

#include <algorithm>
#include <limits>

namespace ontology {
namespace {

constexpr std::uint32_t kUnvisited = std::numeric_limits<std::uint32_t>::max();

}  // namespace

FactGraph::FactGraph(std::size_t vertices, const Buffer<Edge>& edges) {
  starts_.assign(vertices + 1, 0);
  for (const Edge edge : edges) {
    poll();
    ++starts_[edge.from];
  }
  for (std::size_t v = 1; v <= vertices; ++v) starts_[v] += starts_[v - 1];
  targets_.resize(edges.size());
  for (const Edge edge : edges) {
    poll();
    targets_[--starts_[edge.from]] = edge.to;
  }
  findComponents();
}

// Tarjan, "Depth-First Search and Linear Graph Algorithms".
void FactGraph::findComponents() {
  struct Visit {
    Vertex vertex;
    std::uint32_t low;
    std::size_t nextEdge;
  };
  const std::size_t vertices = starts_.size() - 1;
  components_.assign(vertices, kUnvisited);
  Buffer<std::uint32_t> heights;  // on the stack
  heights.assign(vertices, kUnvisited);
  Buffer<Vertex> stack;
  Buffer<Visit> path;
  std::uint32_t found = 0;
  const auto enter = [&](Vertex vertex) {
    heights[vertex] = stack.size();
    stack.push_back(vertex);
    path.push_back({vertex, heights[vertex], starts_[vertex]});
  };
  for (Vertex root = 0; root < vertices; ++root) {
    if (heights[root] == kUnvisited) enter(root);
    while (!path.empty()) {
      poll();
      Visit& top = path[path.size() - 1];
      if (top.nextEdge < starts_[top.vertex + 1]) {
        const Vertex next = targets_[top.nextEdge++];
        if (heights[next] == kUnvisited) {
          enter(next);
        } else if (components_[next] == kUnvisited) {
          top.low = std::min(top.low, heights[next]);
        }
        continue;
      }
      const Visit done = top;
      path.resize(path.size() - 1);
      if (done.low < heights[done.vertex]) {
        path[path.size() - 1].low = std::min(path[path.size() - 1].low, done.low);
        continue;
      }
      const std::span<const Vertex> members(stack.begin() + done.low, stack.end());
      for (const Vertex member : members) components_[member] = found;
      order_.append(members);
      stack.resize(done.low);
      ++found;
    }
  }
}

std::vector<FactGraph::Vertex> FactGraph::cycleThrough(Edge edge) const {
  Buffer<Vertex> parents;
  parents.assign(components_.size(), kUnvisited);
  Buffer<Vertex> queue;
  queue.push_back(edge.to);
  parents[edge.to] = edge.from;
  for (std::size_t head = 0; parents[edge.from] == kUnvisited; ++head) {
    for (const Vertex next : successors(queue[head])) {
      poll();
      if (parents[next] != kUnvisited) continue;
      parents[next] = queue[head];
      queue.push_back(next);
    }
  }
  std::vector<Vertex> cycle{edge.from};
  for (Vertex vertex = parents[edge.from]; vertex != edge.from; vertex = parents[vertex])
    cycle.push_back(vertex);
  std::reverse(cycle.begin() + 1, cycle.end());
  return cycle;
}

}  // namespace ontology
