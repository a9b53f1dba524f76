#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "pg_ontology/base/buffer.hpp"
#include "pg_ontology/base/type.hpp"
#include "pg_ontology/base/value.hpp"

namespace ontology {

/// Maps constants to values and back. Threads may read it while nobody adds to it.
class Dictionary {
 public:
  /// `bytes` must be canonical in the family: equal constants, equal bytes. Not for numbers.
  Value intern(Family family, std::string_view bytes) { return intern(family, bytes, hash(family, bytes)); }
  Value text(std::string_view text) { return intern(Family::Text, text); }
  Value integer(std::int64_t integer);
  /// See base/number.hpp for the canonical form.
  Value number(std::string_view canonical);
  /// An invented value that no fact has yet.
  Value freshNull();
  /// The same for an SQL NULL.
  Value freshUnknown();
  /// The same unknown value for each use of a label, which is a text.
  Value labelledNull(Value label);
  /// Value::none() unless it is such a value.
  Value labelOf(Value value) const;
  bool hasNulls() const { return nulls_ > 0; }

  Family family(Value constant) const;
  /// The bytes of an interned constant; valid until the next one is added.
  std::string_view bytes(Value interned) const;
  /// The bytes of any constant: the canonical form, for a number.
  std::string spelling(Value constant) const;
  std::size_t size() const { return offsets_.size(); }

  /// For interning in batches: hash all, prefetch all, then intern.
  static std::uint32_t hash(Family family, std::string_view bytes);
  void prefetch(std::uint32_t hash) const;
  /// A constant that is there already takes two more misses: for its offset, and then for its bytes.
  void prefetchOffset(std::uint32_t hash) const;
  void prefetchBytes(std::uint32_t hash) const;
  Value intern(Family family, std::string_view bytes, std::uint32_t hash);

 private:
  struct Header {
    Family family;
    std::uint32_t length;
  };
  struct Slot {
    std::uint32_t hash;
    Value value;
  };

  Header header(Value interned) const;
  const std::uint64_t* likelyOffset(std::uint32_t hash) const;
  void grow();

  Buffer<char> arena_;  // a Header, then the bytes, for each constant
  Buffer<std::uint64_t> offsets_;
  Buffer<Slot> slots_;
  Buffer<Value> labelled_;  // by the index of the label
  Buffer<Value> labels_;    // by half the index of the null
  std::uint32_t nulls_ = 0;
};

}  // namespace ontology
