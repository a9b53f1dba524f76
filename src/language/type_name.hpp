// The type after `::`, spelled as in SQL.
#pragma once

#include <string>
#include <string_view>

#include "scanner.hpp"

namespace ontology::syntax {

/// In one spelling, as `numeric(10,2)[]`. The text of `<...>` is taken as it is.
std::string readTypeName(Scanner& in);
/// Whether it reads back as itself without angle brackets.
bool isBareTypeName(std::string_view name);

/// As SQL folds a name without quotes.
std::string foldedName(std::string_view name);

}  // namespace ontology::syntax
