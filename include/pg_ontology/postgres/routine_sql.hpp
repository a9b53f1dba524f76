#pragma once

#include <span>
#include <string>

#include "pg_ontology/postgres/server.hpp"

struct Node;

namespace ontology::postgres {

/// What parseRoutine() has made, as SQL in which every name has its schema and every argument its exact type.
/// `arguments` stand for the parameters, and `order` follows those of an aggregate. Throws Unsupported if
/// there is none.
std::string routineAsSql(const ::Node* expression, std::span<const std::string> arguments,
                         std::string_view order);

}  // namespace ontology::postgres
