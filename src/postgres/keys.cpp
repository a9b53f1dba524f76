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
  const auto isText = [&](Value key) { return key.isConstant() && dictionary.family(key) == Family::Text; };
  for (const Value key : keys_) {
    poll();
    if (isText(key)) bytes_.append(dictionary.bytes(key));
  }
  std::string_view rest = bytes_;
  for (std::uint32_t place = 0; place < keys_.size(); ++place) {
    poll();
    const Value key = keys_[place];
    if (isText(key)) {
      const std::size_t length = dictionary.bytes(key).size();
      texts_.emplace(rest.substr(0, length), place);
      rest.remove_prefix(length);
    } else if (key.isConstant()) {
      others_.emplace(key, place);
    }
  }
}

Keys::Keys(std::span<const std::string_view> texts, const Type& type, Values& values, Dictionary& dictionary)
    : type_(type), values_(values), dictionary_(dictionary), reader_(values, type), borrowed_(texts) {
  texts_.reserve(texts.size());
  for (std::uint32_t place = 0; place < texts.size(); ++place) {
    poll();
    texts_.emplace(texts[place], place);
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
  for (std::size_t k = 0; k < keys_.size() + borrowed_.size(); ++k) {
    poll();
    const Value key = borrowed_.empty() ? keys_[k] : dictionary_.text(borrowed_[k]);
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

Value valueOfCode(const Type& type, std::string_view code, Values& values, Dictionary& dictionary) {
  if (type.kind == Type::Kind::Text) return dictionary.text(code);
  if (type.isNumber()) return dictionary.number(std::string(code));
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
