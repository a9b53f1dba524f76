// Where values of two families meet that the host can compare by converting one, as it can dates and
// instants.
#pragma once

#include "type_flow.hpp"

namespace ontology {

struct Crossing {
  Place place;
  Conversion conversion;
};

/// Not all of them are clashes: a mixed argument joins with each family that it holds.
std::vector<Crossing> findCrossings(const Skeleton& skeleton, TypeFlow& flow, TypeSystem& types);

}  // namespace ontology
