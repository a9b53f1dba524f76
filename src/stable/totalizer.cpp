#include "pg_ontology/stable/totalizer.hpp"

#include <algorithm>

#include "pg_ontology/base/supervision.hpp"

namespace ontology::stable {

Totalizer::Totalizer(GroundProgram& program, std::span<const Literal> literals,
                     std::span<const Weight> weights)
    : program_(program) {
  for (std::size_t i = 0; i < literals.size(); ++i) {
    poll();
    for (unsigned digit = 0; weights[i] != 0 && digit <= msb(weights[i]); ++digit) {
      if (digit == digits_.size()) digits_.emplace_back();
      if (bit_test(weights[i], digit)) digits_[digit].push_back(literals[i]);
    }
  }
  for (std::size_t digit = 0; digit < digits_.size(); ++digit)
    most_.push_back(most_.back() + (Weight(digits_[digit].size()) << digit));
}

Literal Totalizer::sumReaches(std::size_t digits, const Weight& bound) {
  if (bound <= 0 || bound > most_[digits]) return Literal::constant(bound <= 0);
  if (const auto known = sums_.find({digits, bound}); known != sums_.end()) return known->second;
  const std::size_t digit = digits - 1;
  const std::size_t size = digits_[digit].size();
  const auto countFor = [&](const Weight& sum) {
    return sum <= 0 ? 0 : std::min(Weight(size), ((sum - 1) >> digit) + 1).convert_to<std::uint32_t>();
  };
  std::vector<Split> splits;
  for (std::uint32_t i = countFor(bound - most_[digit]), last = countFor(bound); i <= last; ++i)
    splits.push_back({countReaches(digit, 0, size, i), sumReaches(digit, bound - (Weight(i) << digit))});
  return sums_[{digits, bound}] = anyOf(splits);
}

Literal Totalizer::countReaches(std::uint32_t digit, std::uint32_t begin, std::uint32_t end,
                                std::uint32_t bound) {
  if (bound == 0) return kTrue;
  if (end - begin == 1) return digits_[digit][begin];
  const std::array key{digit, begin, end, bound};
  if (const auto known = counts_.find(key); known != counts_.end()) return known->second;
  const std::uint32_t middle = begin + (end - begin) / 2;
  std::vector<Split> splits;
  for (std::uint32_t i = bound - std::min(bound, end - middle); i <= std::min(bound, middle - begin); ++i)
    splits.push_back({countReaches(digit, begin, middle, i), countReaches(digit, middle, end, bound - i)});
  return counts_[key] = anyOf(splits);
}

// From each split to the next, the left asks for more and the right for less. The constraints follow from the
// rules, but only they let propagation pass a bound that holds down to the summands.
Literal Totalizer::anyOf(const std::vector<Split>& splits) {
  using Kind = GroundRule::Kind;
  if (splits.size() == 1 && splits[0].left == kTrue) return splits[0].right;
  if (splits.size() == 1 && splits[0].right == kTrue) return splits[0].left;
  const Literal reached(program_.addAtom());
  Literal previous = kFalse;
  for (const auto& [left, right] : splits) {
    program_.add(Kind::Normal, reached.atom(), {left, right});
    program_.add(Kind::Constraint, 0, {reached, ~left, ~std::exchange(previous, right)});
  }
  program_.add(Kind::Constraint, 0, {reached, ~previous});
  return reached;
}

}  // namespace ontology::stable
