#include "group_names.hpp"

#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/logic/display.hpp"

namespace ontology {

std::string nameGroup(const Aggregate& aggregate, Row group, const Store& store) {
  const Display display(store.program(), store.context().database, store.context().dictionary);
  const std::vector<Type>& types = store.program().predicates[aggregate.result].types;
  std::string name = "the " + aggregate.aggregation->name;
  for (std::size_t k = 0; k < group.size(); ++k)
    name += (k == 0 ? " for (" : ", ") + display.value(group[k], types[k]);
  return group.empty() ? name : name + ")";
}

std::string nameCycle(const std::vector<FactGraph::Vertex>& cycle,
                      const std::function<std::string(FactGraph::Vertex)>& name) {
  constexpr std::size_t kMostShown = 8;
  std::string text = name(cycle.front()) + " needs ";
  for (std::size_t i = 1; i < std::min(cycle.size(), kMostShown); ++i)
    text += name(cycle[i]) + ", which needs ";
  if (cycle.size() > kMostShown) text += std::to_string(cycle.size() - kMostShown) + " more in turn, and so ";
  return text + name(cycle.front());
}

}  // namespace ontology
