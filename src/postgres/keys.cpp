#include "pg_ontology/postgres/keys.hpp"

#include <cstring>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/postgres/encoding.hpp"
#include "pg_ontology/postgres/text.hpp"

extern "C" {
#include "catalog/pg_enum.h"
#include "utils/array.h"
#include "utils/syscache.h"
}

namespace ontology::postgres {
namespace {

constexpr std::string_view kLabelStart = "_:";
constexpr std::string_view kEscapedStart = "_::";

Datum arrayOf(std::vector<Datum>& elements, Oid type) {
  return PointerGetDatum(pg([&] {
    int16 length = 0;
    bool byValue = false;
    char alignment = 0;
    get_typlenbyvalalign(type, &length, &byValue, &alignment);
    return construct_array(elements.data(), static_cast<int>(elements.size()), type, length, byValue,
                           alignment);
  }));
}

}  // namespace

Oid keyTypeOf(const Type& type) {
  return oidOf(type) == VARCHAROID ? TEXTOID : oidOf(type);
}

Oid keyArrayTypeOf(const Type& type) {
  return pg([&] { return get_array_type(keyTypeOf(type)); });
}

Keys::Keys(std::vector<Value> keys, const Type& type, Values& values, Dictionary& dictionary)
    : keys_(std::move(keys)), type_(type), values_(values), dictionary_(dictionary), reader_(values, type) {
  for (std::uint32_t place = 0; place < keys_.size(); ++place) {
    poll();
    const Value key = keys_[place];
    if (!key.isConstant()) continue;
    if (dictionary.family(key) == Family::Text) {
      texts_.emplace(dictionary.bytes(key), place);
    } else {
      others_.emplace(key, place);
    }
  }
}

std::optional<std::uint32_t> Keys::find(Datum cell) {
  found_.reset();
  reader_.read(cell, *this);
  return found_;
}

void Keys::text(std::string_view text) {
  if (const auto key = texts_.find(text); key != texts_.end()) found_ = key->second;
}

void Keys::value(Value value) {
  if (const auto key = others_.find(value); key != others_.end()) found_ = key->second;
}

std::optional<Datum> Keys::array() const {
  std::vector<Datum> elements;
  for (const Value key : keys_) {
    poll();
    if (!key.isConstant()) continue;
    if (type_.kind == Type::Kind::Text && dictionary_.family(key) == Family::Text) {
      if (hasOtherSpellings(dictionary_.bytes(key))) return std::nullopt;
      if (!serverHolds(dictionary_.bytes(key))) continue;
    }
    if (const std::optional<Datum> datum = values_.datumOf(type_, key, dictionary_))
      elements.push_back(*datum);
  }
  return arrayOf(elements, keyTypeOf(type_));
}

Value valueOfCode(const Type& type, const std::string& code, Values& values, Dictionary& dictionary) {
  if (type.kind == Type::Kind::Text) return dictionary.text(code);
  if (type.isNumber()) return dictionary.number(code);
  if (!serverHolds(code)) return Value::none();
  const char* label = toServer(code);
  if (std::strlen(label) >= NAMEDATALEN) return Value::none();
  const Oid member = pg([&] {
    return GetSysCacheOid2(ENUMTYPOIDNAME, Anum_pg_enum_oid, ObjectIdGetDatum(oidOf(type)),
                           CStringGetDatum(label));
  });
  return member == InvalidOid ? Value::none() : values.valueOf(type, ObjectIdGetDatum(member), dictionary);
}

std::string codeOfCell(const Type& type, Datum cell, Values& values) {
  Dictionary dictionary;
  const Value value = values.valueOf(type, cell, dictionary);
  return type.kind == Type::Kind::Host ? values.show(type, value, dictionary) : dictionary.spelling(value);
}

void LabelReader::text(std::string_view text) {
  if (!text.starts_with(kLabelStart)) return sink_.text(text);
  if (text.starts_with(kEscapedStart))
    return sink_.text(std::string(kLabelStart).append(text.substr(kEscapedStart.size())));
  Dictionary& dictionary = sink_.dictionary();
  sink_.value(dictionary.labelledNull(dictionary.text(text)));
}

Value storedForm(Value key, Dictionary& dictionary) {
  if (!key.isConstant()) return dictionary.labelOf(key);
  if (dictionary.family(key) != Family::Text || !dictionary.bytes(key).starts_with(kLabelStart)) return key;
  return dictionary.text(std::string(kEscapedStart).append(dictionary.bytes(key).substr(kLabelStart.size())));
}

}  // namespace ontology::postgres
