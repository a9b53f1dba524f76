#include "numbering.hpp"

#include <array>
#include <bit>
#include <vector>

#include "pg_ontology/base/error.hpp"

namespace ontology {

std::size_t Numbering::slotFor(const Value* key, std::size_t slot) const {
  const std::size_t arity = keys_.arity();
  while (slots_[slot] != kNone) {
    std::size_t k = 0;
    while (k < arity && slots_[slot + 1 + k] == key[k].bits()) ++k;
    if (k == arity) break;
    slot += arity + 1;
    if (slot == slots_.size()) slot = 0;
  }
  return slot;
}

void Numbering::fill(std::size_t slot, const Value* key, std::uint32_t number) {
  slots_[slot] = number;
  for (std::size_t k = 0; k < keys_.arity(); ++k) slots_[slot + 1 + k] = key[k].bits();
}

void Numbering::add(const Value* keys, std::size_t stride, std::span<std::uint32_t> numbers) {
  const std::size_t most = size() + numbers.size();
  if (most * 4 > capacity_ * 3) rehash(std::max(2 * capacity_, 2 * most));
  std::array<std::size_t, kBatch> homes;
  for (std::size_t i = 0; i < numbers.size(); ++i)
    __builtin_prefetch(&slots_[homes[i] = home(keys + i * stride)]);
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    const Value* key = keys + i * stride;
    const std::size_t slot = slotFor(key, homes[i]);
    if (slots_[slot] == kNone) {
      fill(slot, key, size());
      std::copy_n(key, keys_.arity(), keys_.extend(1));
    }
    numbers[i] = slots_[slot];
  }
}

// A slot's place follows the high bits of its hash, so this goes through both tables nearly in order.
void Numbering::rehash(std::size_t capacity) {
  if (capacity > Value::kMaxIndex) {
    throw Error(ErrorCode::LimitExceeded, "a recursion through an aggregate has too many groups", {},
                "Ask a more selective query.");
  }
  const Buffer<std::uint32_t> old = std::move(slots_);
  slots_.assign(capacity * width(), kNone);
  capacity_ = capacity;
  std::vector<Value> key(keys_.arity());
  for (std::size_t slot = 0, visited = 0; slot < old.size(); slot += width()) {
    if (++visited % 4096 == 0) poll();
    if (old[slot] == kNone) continue;
    for (std::size_t k = 0; k < key.size(); ++k) key[k] = std::bit_cast<Value>(old[slot + 1 + k]);
    fill(slotFor(key.data(), home(key.data())), key.data(), old[slot]);
  }
}

}  // namespace ontology
