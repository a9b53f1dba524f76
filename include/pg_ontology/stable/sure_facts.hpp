// Finds facts that hold in every bag of a kind, in every model.
//
// Grounding takes a negation to be true unless it is certainly false. Without these facts that is never so in
// a bag, and rules that negate what the bag always has would be grounded for cases that cannot arise.
#pragma once

#include "pg_ontology/stable/unfolding.hpp"

namespace ontology::stable {

/// It may miss some. All instances of the templates must have been found, with all calls to the bags that
/// they match in.
std::vector<FactId> sureFacts(Instances& instances, Unfolding& unfolding,
                              std::span<const Template* const> templates);

}  // namespace ontology::stable
