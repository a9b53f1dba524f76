// RDF literals as SQL values, and the value spaces of their datatypes.
#pragma once

#include <limits>
#include <optional>
#include <string>
#include <string_view>

#include "pg_ontology/cli/common/contents.hpp"

namespace ontology::cli {

/// A set of values. Within a family the datatypes form one chain, but for the bounds of integers.
struct ValueSpace {
  static constexpr long double kUnbounded = std::numeric_limits<long double>::infinity();

  unsigned families = 0;  // a bit each
  int depth = 0;          // along the chain
  long double least = -kUnbounded;
  long double greatest = kUnbounded;

  bool includes(const ValueSpace& other) const;
  /// Whether the datatype, named as `xsd:string`, includes it.
  bool holdsOnly(std::string_view datatype) const;
};

/// Nothing for a datatype whose values are not known here.
std::optional<ValueSpace> valueSpace(std::string_view datatypeIri);

struct Literal {
  TypedValue value;
  ValueSpace space;  // the narrowest that holds it
};

/// Where PostgreSQL has no type for it, the text ends with `@language` or `^^datatype`, so that two different
/// literals never become one value. Throws if the text is not of the datatype.
Literal readLiteral(const std::string& text, const std::string& datatypeIri, const std::string& language);
std::optional<Literal> tryReadLiteral(const std::string& text, const std::string& datatypeIri,
                                      const std::string& language);

}  // namespace ontology::cli
