#include "pg_ontology/base/dictionary.hpp"

#include <charconv>
#include <functional>

#include "pg_ontology/base/error.hpp"
#include "pg_ontology/base/hash.hpp"
#include "pg_ontology/base/supervision.hpp"

namespace ontology {
namespace {

std::uint32_t checkedIndex(std::size_t index) {
  if (index > Value::kMaxIndex) {
    throw Error(ErrorCode::LimitExceeded, "the call needs more distinct values than fit in 30 bits", {},
                "Ask a more selective query.");
  }
  return static_cast<std::uint32_t>(index);
}

Value& entryAt(Buffer<Value>& entries, std::size_t index) {
  if (const std::size_t size = entries.size(); index >= size)
    std::fill_n(entries.extend(index + 1 - size), index + 1 - size, Value::none());
  return entries[index];
}

}  // namespace

Value Dictionary::integer(std::int64_t integer) {
  if (const std::optional<Value> small = Value::ifSmall(integer)) return *small;
  char digits[24];
  return intern(Family::Number, {digits, std::to_chars(digits, std::end(digits), integer).ptr});
}

Value Dictionary::number(std::string_view canonical) {
  std::uint32_t small = 0;
  const char* end = canonical.data() + canonical.size();
  const auto [stop, error] = std::from_chars(canonical.data(), end, small);
  if (error == std::errc{} && stop == end && small <= Value::kMaxIndex) return Value::small(small);
  return intern(Family::Number, canonical);
}

Value Dictionary::freshNull() {
  return {Value::Tag::Null, checkedIndex(std::size_t{2} * nulls_++)};
}
Value Dictionary::freshUnknown() {
  return {Value::Tag::Null, checkedIndex(std::size_t{2} * nulls_++ + 1)};
}

Value Dictionary::labelledNull(Value label) {
  Value& null = entryAt(labelled_, label.index());
  if (null != Value::none()) return null;
  const Value fresh = freshUnknown();
  entryAt(labels_, fresh.index() / 2) = label;
  return null = fresh;
}

Value Dictionary::labelOf(Value value) const {
  const bool listed = !value.isConstant() && !value.isInvented() && value.index() / 2 < labels_.size();
  return listed ? labels_[value.index() / 2] : Value::none();
}

Dictionary::Header Dictionary::header(Value interned) const {
  Header header{};
  std::memcpy(&header, &arena_[offsets_[interned.index()]], sizeof header);
  return header;
}

Family Dictionary::family(Value constant) const {
  return constant.tag() == Value::Tag::SmallInteger ? Family::Number : header(constant).family;
}

std::string_view Dictionary::bytes(Value interned) const {
  return {arena_.data() + offsets_[interned.index()] + sizeof(Header), header(interned).length};
}

std::string Dictionary::spelling(Value constant) const {
  if (constant.tag() == Value::Tag::SmallInteger) return std::to_string(constant.index());
  return std::string(bytes(constant));
}

std::uint32_t Dictionary::hash(Family family, std::string_view bytes) {
  return mix(std::hash<std::string_view>{}(bytes) + static_cast<std::uint32_t>(family)) >> 32;
}

void Dictionary::prefetch(std::uint32_t hash) const {
  __builtin_prefetch(slots_.data() + slotOf(hash, slots_.size()));
}

const std::uint64_t* Dictionary::likelyOffset(std::uint32_t hash) const {
  if (slots_.empty()) return nullptr;
  for (std::size_t i = slotOf(hash, slots_.size()); slots_[i].value != Value::none();
       i = (i + 1) & (slots_.size() - 1)) {
    if (slots_[i].hash == hash) return &offsets_[slots_[i].value.index()];
  }
  return nullptr;
}

void Dictionary::prefetchOffset(std::uint32_t hash) const {
  if (const std::uint64_t* offset = likelyOffset(hash)) __builtin_prefetch(offset);
}

void Dictionary::prefetchBytes(std::uint32_t hash) const {
  if (const std::uint64_t* offset = likelyOffset(hash)) __builtin_prefetch(&arena_[*offset]);
}

Value Dictionary::intern(Family family, std::string_view bytes, std::uint32_t hash) {
  if (size() * 3 >= slots_.size() * 2) grow();
  std::size_t i = slotOf(hash, slots_.size());
  for (; slots_[i].value != Value::none(); i = (i + 1) & (slots_.size() - 1)) {
    const Slot slot = slots_[i];
    if (slot.hash == hash && this->bytes(slot.value) == bytes && header(slot.value).family == family) {
      return slot.value;
    }
  }
  const Value value(Value::Tag::Interned, checkedIndex(size()));
  const Header header{family, static_cast<std::uint32_t>(bytes.size())};
  const std::size_t offset = arena_.size();
  char* entry = arena_.extend(sizeof header + bytes.size());
  std::memcpy(entry, &header, sizeof header);
  bytes.copy(entry + sizeof header, bytes.size());
  offsets_.push_back(offset);
  slots_[i] = {hash, value};
  return value;
}

void Dictionary::grow() {
  Buffer<Slot> slots;
  slots.assign(std::max<std::size_t>(16, slots_.size() * 2), {0, Value::none()});
  for (std::size_t old = 0; old < slots_.size(); ++old) {
    if (old % 65536 == 65535) poll();
    if (slots_[old].value == Value::none()) continue;
    std::size_t i = slotOf(slots_[old].hash, slots.size());
    while (slots[i].value != Value::none()) i = (i + 1) & (slots.size() - 1);
    slots[i] = slots_[old];
  }
  slots_ = std::move(slots);
}

}  // namespace ontology
