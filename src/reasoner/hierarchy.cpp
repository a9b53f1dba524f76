#include "pg_ontology/reasoner/hierarchy.hpp"

namespace ontology {

void listHierarchy(const Call& /*call*/, const std::optional<std::string>& /*sub*/,
                   const std::function<void(const Subsumption&)>& /*visit*/) {
  throw Error(ErrorCode::Unsupported, "the hierarchy cannot be computed");
}

}  // namespace ontology
