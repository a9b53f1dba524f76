// PostgreSQL's types as the core's, and datums as its values. A domain counts as its base type.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>

#include "pg_ontology/engine/database.hpp"
#include "pg_ontology/postgres/guard.hpp"
#include "pg_ontology/postgres/host_family.hpp"

namespace ontology::postgres {

Type typeOf(Oid oid, std::int32_t modifier);
/// Unknown and Mixed are text.
Oid oidOf(const Type& type);
/// As SQL, qualified where that matters.
std::string qualifiedTypeName(const Type& type);
std::string typeName(const Type& type);
Type commonType(const Type& a, const Type& b);
std::optional<Type> convertedType(const Type& type, Family family);

/// The conversions of one call, which remember the representatives and scales that it has seen.
class Values {
 public:
  /// As TypeSystem::read() does, under the given settings where it depends on any.
  Constant parse(const Type& type, std::string_view text, Dictionary& dictionary,
                 std::span<const std::string> settings = {});
  std::string show(const Type& type, Value value, const Dictionary& dictionary);
  int compare(Family family, std::string_view a, std::string_view b);

  Value valueOf(const Type& type, Datum datum, Dictionary& dictionary);
  /// In the current memory context; nothing if the type, whatever its modifier, does not have that constant.
  std::optional<Datum> datumOf(const Type& type, Value value, const Dictionary& dictionary);
  /// The same for a routine, which may be given a number that is rounded to its type. Throws if there is
  /// none.
  Datum argumentOf(const Type& type, Value value, const Dictionary& dictionary);
  /// A number as numeric reads it, with the scale of its type or the one it was read with.
  std::string showDecimal(const Type& type, Value value, const Dictionary& dictionary);

 private:
  friend class ColumnReader;

  HostFamily& family(Family family);
  Value internNumeric(const Type& type, Datum datum, Dictionary& dictionary);
  std::optional<Datum> hostDatum(Oid oid, Value value, const Dictionary& dictionary);
  std::string showHost(const Type& type, Value value, const Dictionary& dictionary);

  Scratch scratch_;
  std::map<Family, HostFamily> families_;
  std::unordered_map<std::uint32_t, int> scales_;  // by value, if a plain numeric had it with trailing zeros
  bool noticedRounding_ = false;
};

/// Passes datums of one type to a sink. It may allocate in the current memory context.
class ColumnReader {
 public:
  ColumnReader(Values& values, const Type& type);
  void read(Datum datum, RowSink& sink) const;

 private:
  Values* values_;
  Type type_;
  Oid oid_;
  HostFamily* family_;
  bool utf8_;
};

/// The type's input function. It may ereport.
Datum callInput(Oid type, std::int32_t modifier, char* string);
/// The same. If it rejects the text, that is thrown as an Error, which may be caught.
Datum inputDatum(Oid oid, std::int32_t modifier, std::string_view text);

}  // namespace ontology::postgres
