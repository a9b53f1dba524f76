// Which predicates with one argument lie within which, on every database.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "pg_ontology/reasoner/ontology.hpp"

namespace ontology {

struct Subsumption {
  std::string_view sub;
  std::optional<std::string_view> super;  // nothing if `sub` can have no member
  bool direct = false;                    // no third lies strictly between them
};

/// All pairs, or those of one `sub`. It reads no source. Throws LimitExceeded if it cannot tell for some
/// pair.
void listHierarchy(const Call& call, const std::optional<std::string>& sub,
                   const std::function<void(const Subsumption&)>& visit);

}  // namespace ontology
