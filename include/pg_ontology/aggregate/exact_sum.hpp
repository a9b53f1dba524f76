#pragma once

#include <array>
#include <string>
#include <string_view>

#include "pg_ontology/base/dictionary.hpp"

namespace ontology {

/// A sum without rounding, so the order of its terms does not matter. A float counts as the decimal that it
/// equals. Short numbers are added in machine words, and only the others as big rationals.
class ExactSum {
 public:
  /// Throws Clash unless it is a number.
  void add(Value number, const Dictionary& dictionary) {
    if (number.tag() == Value::Tag::SmallInteger) return add(number.index());
    addInterned(number, dictionary);
  }
  void add(std::int64_t integer) { byScale_[0] += integer; }
  void add(std::string_view canonical);

  /// In the canonical form of base/number.hpp.
  std::string total() const;

 private:
  __extension__ using Wide = __int128;
  static constexpr std::size_t kScales = 24;

  void addInterned(Value number, const Dictionary& dictionary);

  /// The digits of the terms with so many places. Each is below 2^63, so 2^64 terms would fit.
  std::array<Wide, kScales> byScale_{};
  std::string rest_ = "0";
};

}  // namespace ontology
