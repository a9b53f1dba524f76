#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <unordered_map>

#include "pg_ontology/postgres/server.hpp"

struct TypeCacheEntry;

namespace ontology::postgres {

/// The values of a type that is neither text nor a number, as bytes that are equal exactly if the values are.
/// Where equal values can differ in their bytes, as '1 day' and '24 hours' do, the first one seen stands for
/// all; so such bytes mean something only within one call. A type with no equality compares by its bytes.
class HostFamily {
 public:
  explicit HostFamily(Oid type);
  HostFamily(const HostFamily&) = delete;
  HostFamily& operator=(const HostFamily&) = delete;

  /// Valid until the next call, and while `datum` is.
  std::string_view encode(Datum datum);
  /// In the current memory context.
  Datum decode(std::string_view bytes) const;
  /// Whether these bytes have stood for a value with others.
  bool hasOtherSpellings(std::string_view bytes) const { return respelled_.contains(bytes); }
  int compare(std::string_view a, std::string_view b) const;

 private:
  enum class Equality : std::uint8_t { Bytes, Hashed, Sorted };
  struct Less {
    const HostFamily* family;
    bool operator()(const std::string& a, const std::string& b) const { return family->compare(a, b) < 0; }
  };

  std::string_view bytesOf(Datum datum);
  std::string_view hashedRepresentative(Datum datum);

  TypeCacheEntry* type_;
  Oid collation_;
  Equality equality_ = Equality::Bytes;
  Datum word_ = 0;
  std::unordered_multimap<std::uint32_t, std::string> hashed_;
  std::set<std::string_view> respelled_;  // some of hashed_
  std::set<std::string, Less> sorted_{Less{this}};
};

}  // namespace ontology::postgres
