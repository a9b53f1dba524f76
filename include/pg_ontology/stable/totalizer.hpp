// Ground rules that tell whether a weighted sum of literals reaches a bound.
//
// A *totalizer* counts in unary: k literals of a list hold if i of its first half do, and k - i of the other
// (Bailleux and Boufkhad, "Efficient CNF Encoding of Boolean Cardinality Constraints"). Each binary digit of
// the weights has one, and they are joined in the same way: the sum reaches k if i weights have the highest
// digit, and the lower digits reach the rest. That is polynomial however large the weights are (Bailleux,
// Boufkhad and Roussel, "New Encodings of Pseudo-Boolean Constraints into CNF").
//
// Only the atoms that a bound needs are made, so a small one is cheap. Their rules have no cycle, so each
// stable model of the other rules has exactly one extension to them.
#pragma once

#include <array>
#include <boost/multiprecision/cpp_int.hpp>
#include <boost/unordered/unordered_flat_map.hpp>
#include <map>

#include "pg_ontology/stable/ground_program.hpp"

namespace ontology::stable {

using Weight =
    boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;

class Totalizer {
 public:
  /// It recurses once for each.
  static constexpr unsigned kMostDigits = 512;

  /// There is a weight for each literal, and none is negative.
  Totalizer(GroundProgram& program, std::span<const Literal> literals, std::span<const Weight> weights);

  Literal atLeast(const Weight& bound) { return sumReaches(digits_.size(), bound); }

 private:
  /// One way to share a bound between two summands.
  struct Split {
    Literal left;
    Literal right;
  };

  Literal sumReaches(std::size_t digits, const Weight& bound);
  Literal countReaches(std::uint32_t digit, std::uint32_t begin, std::uint32_t end, std::uint32_t bound);
  Literal anyOf(const std::vector<Split>& splits);

  GroundProgram& program_;
  std::vector<Literals> digits_;  // the literals whose weight has each
  std::vector<Weight> most_{0};   // what so many of the lowest digits can add up to
  std::map<std::pair<std::size_t, Weight>, Literal> sums_;
  boost::unordered_flat_map<std::array<std::uint32_t, 4>, Literal> counts_;
};

}  // namespace ontology::stable
