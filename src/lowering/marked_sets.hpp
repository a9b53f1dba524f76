#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace ontology {

/// Union-find, where each set has the sum of its members' marks.
template <class Marks>
class MarkedSets {
 public:
  /// Returns the first.
  std::uint32_t add(std::size_t count) {
    const auto first = static_cast<std::uint32_t>(parents_.size());
    parents_.resize(first + count);
    std::iota(parents_.begin() + first, parents_.end(), first);
    marks_.resize(parents_.size());
    return first;
  }
  Marks& marksOf(std::uint32_t member) { return marks_[find(member)]; }
  void unite(std::uint32_t a, std::uint32_t b) {
    const auto [keeper, loser] = std::minmax({find(a), find(b)});
    parents_[loser] = keeper;
    marks_[keeper].add(marks_[loser]);
  }

 private:
  std::uint32_t find(std::uint32_t member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }

  std::vector<std::uint32_t> parents_;
  std::vector<Marks> marks_;
};

}  // namespace ontology
