#pragma once

#include <limits>
#include <span>

#include "pg_ontology/base/hash.hpp"
#include "pg_ontology/engine/rows.hpp"

namespace ontology {

/// Numbers distinct keys in the order they come, so that what is known about each can be kept in arrays. A
/// slot holds the key beside its number, so a probe costs one cache miss.
class Numbering {
 public:
  static constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();
  /// So many keys are prefetched together.
  static constexpr std::size_t kBatch = 128;

  explicit Numbering(std::size_t arity) : keys_(arity) { rehash(4); }

  std::size_t size() const { return keys_.size(); }
  Row operator[](std::size_t number) const { return keys_[number]; }

  std::uint32_t add(const Value* key) {
    std::uint32_t number = 0;
    add(key, 0, {&number, 1});
    return number;
  }
  /// Fills in `numbers`, of which there are at most kBatch, for keys that lie `stride` values apart.
  void add(const Value* keys, std::size_t stride, std::span<std::uint32_t> numbers);
  std::uint32_t find(const Value* key) const { return slots_[slotFor(key, home(key))]; }

 private:
  std::size_t width() const { return keys_.arity() + 1; }
  std::size_t home(const Value* key) const {
    return slotOf(hashRow(key, keys_.arity()) >> 32, capacity_) * width();
  }
  std::size_t slotFor(const Value* key, std::size_t slot) const;
  void fill(std::size_t slot, const Value* key, std::uint32_t number);
  void rehash(std::size_t capacity);

  Rows keys_;
  Buffer<std::uint32_t> slots_;  // a number, and then the bits of its key
  std::size_t capacity_ = 0;
};

}  // namespace ontology
