#include "blocking.hpp"

#include "pg_ontology/base/supervision.hpp"

namespace ontology::description {
namespace {

Roles rolesToParent(const Node& node) {
  Roles roles;
  for (const Node::Edge& edge : node.edges) {
    if (edge.to == node.parent) roles.push_back(edge.role);
  }
  return roles;
}

bool isLetter(const Roles& roles, const std::vector<bool>& letters) {
  return std::ranges::any_of(roles, [&](Role role) { return letters[role]; });
}

/// How many letters lead down to the node. Nothing if an edge on the way has none.
std::optional<std::size_t> distanceOf(const Node* node, const Forest& forest, const Reach& reach) {
  std::size_t distance = 0;
  for (; node->parent; node = &forest[*node->parent], ++distance) {
    poll();
    if (!isLetter(rolesToParent(*node), reach.letters)) return std::nullopt;
  }
  return distance;
}

/// Whether the root above the node is an unknown value without an edge to another root.
bool isFarFromConstants(const Node* node, const Forest& forest) {
  for (; node->parent; node = &forest[*node->parent]) poll();
  return !node->value.isConstant() && std::ranges::none_of(node->edges, [&](const Node::Edge& edge) {
    return forest[edge.to].isLive() && !forest[edge.to].parent && &forest[edge.to] != node;
  });
}

}  // namespace

Blocking blockingOf(const Forest& forest, const Reach& reach, bool hasInventedRoots) {
  Blocking blocking;
  Sets<Concept> labels;
  Sets<Role> edges;
  std::vector<std::optional<ConceptSet>> labelIfFree(forest.size());
  boost::unordered_flat_set<std::tuple<ConceptSet, ConceptSet, RoleSet, std::size_t>> seen;
  const std::size_t radius = reach.spans && reach.anchored ? reach.radius.value_or(0) : 0;
  for (std::size_t n = 0; n < forest.size(); ++n) {  // a parent is older than its children
    poll();
    const Node& node = forest[n];
    if (!node.isLive() || (node.parent && !labelIfFree[*node.parent])) continue;
    const ConceptSet label = labels.of(node.label);
    if (node.parent) {
      const std::size_t root = hasInventedRoots && !forest[*node.parent].parent ? *node.parent + 1 : 0;
      const bool isFirst =
          seen.emplace(label, *labelIfFree[*node.parent], edges.of(rolesToParent(node)), root).second;
      if (!isFirst && (radius == 0 || distanceOf(&node, forest, reach).value_or(radius + 1) > radius)) {
        blocking.blocked.emplace_back(n);
        continue;
      }
    }
    labelIfFree[n] = label;
    blocking.free.emplace_back(n);
  }
  return blocking;
}

// A match starts at a root and follows letters. It gets below a blocked node only through that node, unless
// an edge leads from there to a root.
bool hidesNoMatch(const Forest& forest, const std::vector<NodeId>& blocked, const Reach& reach) {
  if (blocked.empty() || (!reach.spans && reach.detours.empty())) return true;
  if (!reach.anchored) return false;
  const auto isAnyLetter = [&](Role role) {
    return reach.letters[role] || std::ranges::any_of(reach.detours, [&](const std::vector<bool>& letters) {
             return letters[role] || letters[inverse(role)];
           });
  };
  for (const Node& node : forest) {
    poll();
    const auto leadsToRoot = [&](const Node::Edge& edge) {
      return edge.to != node.parent && forest[edge.to].isLive() && !forest[edge.to].parent &&
             isAnyLetter(edge.role);
    };
    if (node.isLive() && node.parent && std::ranges::any_of(node.edges, leadsToRoot)) return false;
  }
  return std::ranges::none_of(blocked, [&](NodeId id) {
    const Roles up = rolesToParent(forest[id]);
    Roles down(up.size());
    std::ranges::transform(up, down.begin(), inverse);
    const auto goesDownAndUp = [&](const std::vector<bool>& letters) {
      return isLetter(down, letters) && isLetter(up, letters);
    };
    return (std::ranges::any_of(reach.detours, goesDownAndUp) &&
            !(reach.detoursJoinConstants && isFarFromConstants(&forest[id], forest))) ||
           (!reach.radius && distanceOf(&forest[id], forest, reach));
  });
}

}  // namespace ontology::description
