// Sets of RDF values that are closed under the operations of OWL's data ranges.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pg_ontology/base/comparison.hpp"
#include "pg_ontology/cli/rdf/datatypes.hpp"

namespace ontology::cli {

/// All values are divided among some ordered lines, such as the integers, the other decimals and the doubles,
/// so that each datatype is an interval on some of them. A set is a union of intervals on each line. See
/// Motik and Horrocks, "OWL Datatypes: Design and Implementation".
class ValueSet {
 public:
  /// A value at which membership may change.
  struct Cut {
    std::string key;   // its place on the line
    TypedValue value;  // with no type if no literal named it
    bool at = false;
    bool after = false;
  };
  struct Line {
    bool before = false;  // the first cut
    std::vector<Cut> cuts;

    bool contains(const std::string& key, bool numeric) const;
  };
  /// What the set says of values that have no datatype, and are of the SQL family of its cuts.
  struct Intervals {
    Line line;
    bool ordered = false;  // else each cut is an exception to `before`

    /// Nothing if a comparison with the cuts does not apply to the literal.
    std::optional<bool> admits(const Literal& literal) const;
  };

  ValueSet() = default;
  explicit ValueSet(const ValueSpace& space);
  explicit ValueSet(const Literal& literal);
  static ValueSet all() { return ~ValueSet(); }
  /// The values that stand in that order to the bound. Nothing if its datatype has no order here.
  static std::optional<ValueSet> bounded(Comparison comparison, const Literal& bound);

  ValueSet operator~() const;
  ValueSet operator&(const ValueSet& other) const;
  ValueSet operator|(const ValueSet& other) const { return ~(~*this & ~other); }

  /// Infinite for most sets.
  long double size() const;
  bool empty() const { return size() == 0; }
  bool includes(const ValueSet& other) const { return !meets(other, true); }
  bool disjointFrom(const ValueSet& other) const { return !meets(other, false); }
  bool contains(const Literal& literal) const;
  /// Of a small set. Nothing if some cannot be written.
  std::optional<std::vector<Literal>> members() const;
  /// Whether an SQL column could hold them all.
  bool isOfOneFamily() const;
  /// Nothing if there is no cut, or the cuts are of several families.
  std::optional<Intervals> intervals() const;

  /// Catalogs store this text.
  std::string encoded() const;
  static std::optional<ValueSet> decoded(std::string_view text);

  static constexpr std::size_t kLines = 29;

 private:
  /// Whether the other set has a value of this one, or of its complement.
  bool meets(const ValueSet& other, bool complemented) const;

  std::array<Line, kLines> lines_;
};

}  // namespace ontology::cli
