// What type inference knows about the values of an argument or a variable.
#pragma once

#include <boost/container/small_vector.hpp>
#include <optional>

#include "draft.hpp"

namespace ontology {

/// A type, and one place that its values come from.
struct Sort {
  Type type;
  Place place;
};

struct Sorts {
  /// A set of flags, or of the arguments of a path or a defined predicate. Late ones share the last bit.
  using Flags = std::uint64_t;
  static Flags flag(std::size_t index) { return Flags{1} << std::min<std::size_t>(index, 63); }

  boost::container::small_vector<Sort, 1> typed;  // one a family
  std::optional<Place> untyped;                   // constants that are text unless they meet a host type
  Flags flags = 0;                                // it may hold whatever these hold
  bool nulls = false;

  static Sorts of(const Sort& sort);
  static Sorts of(const Literal& literal);

  /// Whether no constant can be here.
  bool empty() const { return typed.empty() && !untyped && flags == 0; }
  /// Whether only untyped constants are here.
  bool open() const { return typed.empty() && untyped; }
  const Sort* find(Family family) const;
  /// The only sort, if nothing untyped is here that would be of another family.
  const Sort* only() const;
  /// The same, if it is of a type of the host.
  const Sort* onlyHost() const;
  /// With the untyped constants as text.
  std::vector<Sort> settled() const;
  Type type(TypeSystem& types) const;
};

/// Makes `into` hold the values of `from` too. Returns whether it grew.
bool absorb(Sorts& into, const Sorts& from, TypeSystem& types);

/// Holds the values that both hold.
Sorts overlap(const Sorts& a, const Sorts& b, TypeSystem& types);

/// Whether both hold constants, and none of one can equal any of the other.
bool clash(const Sorts& a, const Sorts& b);

/// Of an operator's result; empty if an operand of arithmetic holds no number.
Sorts compute(Operator op, const Sorts& left, const Sorts& right, Place place);

}  // namespace ontology
