// A function, operator, cast or aggregate of the host. It is plain data, so a plan that has one outlives a
// call.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "pg_ontology/base/type.hpp"

namespace ontology {

/// Translation gives its kind, name and position. Typing replaces it by one that the host has resolved.
struct Routine {
  enum class Kind : std::uint8_t { Function, Operator, Cast, Aggregate };

  Kind kind = Kind::Function;
  std::string name;  // as written: of the function, of the type to cast to, or the operator's symbol in SQL
  std::uint32_t line = 0;  // where it stands in its statement, until it is resolved
  std::uint32_t column = 0;

  std::vector<Type> arguments;  // the types in which it takes its operands
  Type result;                  // Unknown if no constant can get to an operand; then it never has a value
  bool returnsSet = false;
  bool immutable = true;  // or else its results hold for one call only
  /// The host's own form of it. Two resolved routines are the same if these are.
  std::string definition;
};

}  // namespace ontology
