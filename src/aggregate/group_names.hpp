// Groups and their cycles, for messages.
#pragma once

#include <functional>

#include "fact_graph.hpp"
#include "pg_ontology/engine/store.hpp"

namespace ontology {

/// As `sum for (wheel)`. Value::none() stands for a value that is not known.
std::string nameGroup(const Aggregate& aggregate, Row group, const Store& store);

/// As `a needs b needs a`, without the middle of a long one.
std::string nameCycle(const std::vector<FactGraph::Vertex>& cycle,
                      const std::function<std::string(FactGraph::Vertex)>& name);

}  // namespace ontology
