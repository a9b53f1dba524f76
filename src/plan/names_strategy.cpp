// Rules with `==`. Which names are one depends on the data, so only the run can tell: see execute/names.cpp.
#include <algorithm>

#include "pg_ontology/plan/strategy.hpp"

namespace ontology {

Attempt mergeNames(Planning& planning) {
  if (std::ranges::none_of(planning.problem().program.rules, &Rule::mergesNames)) return Refusal{};
  return Plan{node::Names{{std::move(planning.request.problem), planning.settings()}}};
}

}  // namespace ontology
