#pragma once

#include "pg_ontology/base/comparison.hpp"

namespace ontology {

/// `sign` is that of the left side less the right.
constexpr bool holdsForSign(Comparison comparison, int sign) {
  switch (comparison) {
    case Comparison::Equal:
      return sign == 0;
    case Comparison::NotEqual:
      return sign != 0;
    case Comparison::Less:
      return sign < 0;
    case Comparison::LessOrEqual:
      return sign <= 0;
    case Comparison::Greater:
      return sign > 0;
    default:
      return sign >= 0;
  }
}

}  // namespace ontology
