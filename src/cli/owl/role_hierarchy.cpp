#include "pg_ontology/cli/owl/role_hierarchy.hpp"

#include <algorithm>
#include <span>

#include "pg_ontology/base/graph.hpp"
#include "pg_ontology/cli/common/strings.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"

namespace ontology::cli {
namespace {

void closeUnder(const std::multimap<std::string, std::string>& edges, std::set<std::string>& names) {
  for (std::vector<std::string> open(names.begin(), names.end()); !open.empty();) {
    auto [edge, end] = edges.equal_range(open.back());
    for (open.pop_back(); edge != end; ++edge)
      if (names.insert(edge->second).second) open.push_back(edge->second);
  }
}

/// Two names have one number if each leads to the other.
std::map<std::string, std::uint32_t> componentsOf(const std::multimap<std::string, std::string>& edges) {
  std::map<std::string, std::uint32_t> numbers;
  Graph graph;
  for (const auto& [from, to] : edges) {
    for (const std::string* name : {&from, &to}) numbers.try_emplace(*name, numbers.size());
    graph.resize(numbers.size());
    graph[numbers[from]].push_back(numbers[to]);
  }
  const Components components = stronglyConnected(graph);
  for (auto& [name, number] : numbers) number = components.of[number];
  return numbers;
}

/// The links that a regular hierarchy puts strictly below `super`.
std::span<const Role> lowerLinks(std::span<const Role> links, const Role& super) {
  const auto isSuper = [&](const Role& link) {
    return link.name == super.name && link.inverse == super.inverse;
  };
  if (reservedName(super.name) == "owl:topObjectProperty" ||
      (links.size() == 2 && std::ranges::all_of(links, isSuper)))
    return {};
  if (isSuper(links.front())) return links.subspan(1);
  return isSuper(links.back()) ? links.first(links.size() - 1) : links;
}

}  // namespace

std::string describeChain(const std::vector<Role>& links, const Role& super) {
  std::vector<std::string> names;
  names.reserve(links.size());
  for (const Role& link : links) names.push_back(describe(link));
  return joined(names, " o ") + " SubPropertyOf " + describe(super);
}

void RoleHierarchy::include(const std::vector<Role>& links, const Role& super) {
  if (links.size() > 1) return void(chains_.emplace_back(links, super));
  supers_.emplace(links[0].name, super.name);
  subs_.emplace(super.name, links[0].name);
}

void RoleHierarchy::spread(std::set<std::string>& properties) const {
  closeUnder(supers_, properties);
  closeUnder(subs_, properties);
}

std::vector<std::string> RoleHierarchy::warnings() const {
  std::vector<std::string> warnings;
  const auto warn = [&](const std::string& axiom, const std::string& reason) {
    warnings.push_back(axiom + " is not OWL 2 DL, since " + reason +
                       "; a call that depends on it may fail as undecided");
  };
  std::set<std::string> composite{"http://www.w3.org/2002/07/owl#topObjectProperty"};
  Edges order = supers_;
  for (const auto& [links, super] : chains_) {
    composite.insert(super.name);
    for (const Role& link : lowerLinks(links, super)) order.emplace(link.name, super.name);
  }
  closeUnder(supers_, composite);
  for (const auto& [name, words] : simple_)
    if (composite.contains(name)) warn(words, describe(Role{name}) + " is transitive or implied by a chain");
  const std::map<std::string, std::uint32_t> component = componentsOf(order);
  for (const auto& [links, super] : chains_) {
    const std::span<const Role> lower = lowerLinks(links, super);
    const auto cyclic = std::ranges::find_if(lower, [&, &name = super.name](const Role& link) {
      return component.at(link.name) == component.at(name);
    });
    if (cyclic != lower.end())
      warn(describeChain(links, super),
           "the chain is not regular: " + describe(*cyclic) + " depends on " + describe(super));
  }
  return warnings;
}

}  // namespace ontology::cli
