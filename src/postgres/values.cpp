// Datums to values and back.
#include <charconv>
#include <cstring>
#include <utility>

#include "pg_ontology/base/number.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/postgres/constants.hpp"
#include "pg_ontology/postgres/local_time.hpp"
#include "pg_ontology/postgres/text.hpp"
#include "pg_ontology/postgres/types.hpp"

extern "C" {
#include "common/shortest_dec.h"
#include "mb/pg_wchar.h"
}

namespace ontology::postgres {
namespace {

class OneValue final : public RowSink {
 public:
  explicit OneValue(Dictionary& dictionary) : dictionary_(dictionary) {}
  void text(std::string_view text) override { result = dictionary_.text(text); }
  void integer(std::int64_t integer) override { result = dictionary_.integer(integer); }
  void value(Value value) override { result = value; }
  void null() override {}
  void endRow() override {}
  Dictionary& dictionary() override { return dictionary_; }

  Value result = Value::none();

 private:
  Dictionary& dictionary_;
};

std::string_view withoutPadding(std::string_view text) {
  return text.substr(0, text.find_last_not_of(' ') + 1);
}

std::optional<Datum> exactText(Oid oid, std::string_view text) {
  if (oid != NAMEOID) return textDatum(text);
  if (std::strlen(toServer(text)) >= NAMEDATALEN) return std::nullopt;
  return inputDatum(NAMEOID, -1, text);
}

std::optional<Datum> exactInteger(Oid oid, Value value, const Dictionary& dictionary) {
  const std::optional<std::int64_t> integer = value.tag() == Value::Tag::SmallInteger
                                                  ? std::optional<std::int64_t>(value.index())
                                                  : number::toInteger(dictionary.bytes(value));
  if (!integer || (oid == INT2OID && !std::in_range<int16>(*integer)) ||
      (oid == INT4OID && !std::in_range<int32>(*integer))) {
    return std::nullopt;
  }
  return Int64GetDatum(*integer);
}

std::optional<Datum> exactFloat(Oid oid, std::string_view canonical) {
  const auto read = [&](auto& into) {
    return std::from_chars(canonical.data(), canonical.data() + canonical.size(), into).ec == std::errc();
  };
  if (float narrow = 0; oid == FLOAT4OID && read(narrow) && number::fromFloat(narrow) == canonical) {
    return Float4GetDatum(narrow);
  }
  if (double wide = 0; oid == FLOAT8OID && read(wide) && number::fromDouble(wide) == canonical) {
    return Float8GetDatum(wide);
  }
  return std::nullopt;
}

/// In full, whatever extra_float_digits says.
std::string showFloat(Oid oid, Datum datum) {
  std::string text(DOUBLE_SHORTEST_DECIMAL_LEN, '\0');
  text.resize(oid == FLOAT4OID ? float_to_shortest_decimal_bufn(DatumGetFloat4(datum), text.data())
                               : double_to_shortest_decimal_bufn(DatumGetFloat8(datum), text.data()));
  return text;
}

int scaleOf(std::string_view decimal) {
  const std::size_t point = decimal.find('.');
  return point == std::string_view::npos ? 0 : static_cast<int>(decimal.size() - point - 1);
}

/// The low 11 bits of numeric's modifier, signed.
int declaredScale(std::int32_t modifier) {
  return (((modifier - VARHDRSZ) & 0x7ff) ^ 1024) - 1024;
}

}  // namespace

ColumnReader::ColumnReader(Values& values, const Type& type)
    : values_(&values),
      type_(type),
      oid_(oidOf(type)),
      family_(type.kind == Type::Kind::Host ? &values.family(type.family) : nullptr),
      utf8_(GetDatabaseEncoding() == PG_UTF8) {}

void ColumnReader::read(Datum datum, RowSink& sink) const {
  switch (oid_) {
    case TEXTOID:
    case VARCHAROID:
      return sink.text(utf8_ ? payloadOf(datum) : viewAsUtf8(payloadOf(datum)));
    case BPCHAROID:
      return sink.text(withoutPadding(viewAsUtf8(payloadOf(datum))));
    case NAMEOID:
      return sink.text(viewAsUtf8(NameStr(*DatumGetName(datum))));
    case INT2OID:
      return sink.integer(DatumGetInt16(datum));
    case INT4OID:
      return sink.integer(DatumGetInt32(datum));
    case INT8OID:
      return sink.integer(DatumGetInt64(datum));
    case NUMERICOID:
      return sink.value(values_->internNumeric(type_, datum, sink.dictionary()));
    case FLOAT4OID:
      return sink.value(sink.dictionary().number(number::fromFloat(DatumGetFloat4(datum))));
    case FLOAT8OID:
      return sink.value(sink.dictionary().number(number::fromDouble(DatumGetFloat8(datum))));
    case DATEOID:
    case TIMESTAMPOID:
      datum = widenLocalTime(type_, datum);
      [[fallthrough]];
    default:
      return sink.value(sink.dictionary().intern(type_.family, family_->encode(datum)));
  }
}

HostFamily& Values::family(Family family) {
  return families_.try_emplace(family, static_cast<Oid>(family)).first->second;
}

Value Values::internNumeric(const Type& type, Datum datum, Dictionary& dictionary) {
  std::string_view text = DatumGetCString(pg([&] { return DirectFunctionCall1(numeric_out, datum); }));
  const int scale = scaleOf(text);
  if (scale == 0 || !text.ends_with('0')) return dictionary.number(text);
  text = text.substr(0, text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.remove_suffix(1);
  const Value value = dictionary.number(text);
  if (type.modifier < 0) scales_.try_emplace(value.bits(), scale);
  return value;
}

Value Values::valueOf(const Type& type, Datum datum, Dictionary& dictionary) {
  OneValue sink(dictionary);
  // With a modifier, since only a source's scale is worth remembering.
  ColumnReader(*this, {type.kind, type.family, type.oid, 0}).read(datum, sink);
  return sink.result;
}

Constant Values::parse(const Type& type, std::string_view text, Dictionary& dictionary,
                       std::span<const std::string> settings) {
  const Oid oid = oidOf(type);
  const Type plain{type.kind, type.family, type.oid};
  if (oid == TEXTOID || oid == VARCHAROID || oid == NAMEOID) return {plain, dictionary.text(text)};
  const Scratch::Use use(scratch_);
  // As in a comparison in SQL, the column's modifier does not apply. Nor does an integer's width.
  if (type.kind == Type::Kind::Integer)
    return {plain, valueOf(Type::integer(), inputDatum(INT8OID, -1, text), dictionary)};
  const auto [whole, datum] = readWhole(oid, text, settings);
  const Type wide = whole == oid ? plain : Type{type.kind, type.family, whole};
  return {wide, valueOf(wide, datum, dictionary)};
}

std::optional<Datum> Values::hostDatum(Oid oid, Value value, const Dictionary& dictionary) {
  const Type type{Type::Kind::Host, dictionary.family(value), oid};
  const Datum datum = family(type.family).decode(dictionary.bytes(value));
  return isLocalTime(type) ? narrowLocalTime(type, datum) : datum;
}

std::optional<Datum> Values::datumOf(const Type& type, Value value, const Dictionary& dictionary) {
  if (!value.isConstant() || dictionary.family(value) != type.family) return std::nullopt;
  switch (type.kind) {
    case Type::Kind::Integer:
      return exactInteger(oidOf(type), value, dictionary);
    case Type::Kind::Decimal: {
      const std::string canonical = dictionary.spelling(value);
      if (number::isFraction(canonical)) return std::nullopt;
      return inputDatum(NUMERICOID, -1, canonical);
    }
    case Type::Kind::Float:
      return exactFloat(oidOf(type), dictionary.spelling(value));
    case Type::Kind::Host:
      return hostDatum(oidOf(type), value, dictionary);
    default:
      return exactText(oidOf(type), dictionary.bytes(value));
  }
}

Datum Values::argumentOf(const Type& type, Value value, const Dictionary& dictionary) {
  if (type.kind == Type::Kind::Mixed) return textDatum(show(type, value, dictionary));
  const bool fits = dictionary.family(value) == type.family;
  if (fits && type.kind == Type::Kind::Decimal)
    return inputDatum(NUMERICOID, -1, showDecimal(type, value, dictionary));
  if (fits && oidOf(type) == INTERVALOID && family(type.family).hasOtherSpellings(dictionary.bytes(value))) {
    throw Error(
        ErrorCode::Unsupported,
        "the interval " + inQuotes(show(type, value, dictionary)) + " stands for several in a call",
        "Intervals such as '1 month' and '30 days' are equal, and so one value, but calls tell them apart.",
        "Bind a view that casts the column to text, and write X::interval in the call.");
  }
  if (const std::optional<Datum> exact = datumOf(type, value, dictionary)) return *exact;
  if (fits && type.kind == Type::Kind::Float)
    return inputDatum(oidOf(type), -1, showDecimal(type, value, dictionary));
  throw Error(
      fits && type.isNumber() ? ErrorCode::Overflow : ErrorCode::Clash,
      inQuotes(show(Type::mixed(), value, dictionary)) + " is out of range for type " + typeName(type));
}

std::string Values::showDecimal(const Type& type, Value value, const Dictionary& dictionary) {
  const std::string canonical = dictionary.spelling(value);
  std::string text = number::toDecimal(canonical);
  if (number::isFraction(canonical) && !std::exchange(noticedRounding_, true)) {
    supervisor().notice("numbers with no finite decimal form are rounded in the result",
                        "For example, " + canonical + " is shown as " + text + ". The reasoning was exact.");
  }
  if (type.kind != Type::Kind::Decimal || std::isdigit(text.back()) == 0) return text;

  const auto seen = scales_.find(value.bits());
  const int wanted = type.modifier >= 0      ? declaredScale(type.modifier)
                     : seen != scales_.end() ? seen->second
                                             : 0;
  const int scale = scaleOf(text);
  if (wanted > scale) text.append(scale == 0 ? "." : "").append(wanted - scale, '0');
  return text;
}

std::string Values::showHost(const Type& type, Value value, const Dictionary& dictionary) {
  const auto general = static_cast<Oid>(dictionary.family(value));
  const bool typed = type.kind == Type::Kind::Host && type.family == dictionary.family(value);
  const Oid oid = typed ? oidOf(type) : general == TIMESTAMPOID ? DATEOID : general;
  const std::optional<Datum> narrow = hostDatum(oid, value, dictionary);
  const Datum datum = narrow ? *narrow : family(Family{general}).decode(dictionary.bytes(value));
  return fromServer(pg([&] {
    Oid function = InvalidOid;
    bool variableLength = false;
    getTypeOutputInfo(narrow ? oid : general, &function, &variableLength);
    return OidOutputFunctionCall(function, datum);
  }));
}

std::string Values::show(const Type& type, Value value, const Dictionary& dictionary) {
  if (!value.isConstant()) return "_:" + std::to_string(value.index());
  if (dictionary.family(value) == Family::Text) return std::string(dictionary.bytes(value));
  if (dictionary.family(value) != Family::Number) {
    const Scratch::Use use(scratch_);
    return showHost(type, value, dictionary);
  }
  if (type.kind == Type::Kind::Float) {
    if (const auto datum = datumOf(type, value, dictionary)) return showFloat(oidOf(type), *datum);
  }
  return showDecimal(type, value, dictionary);
}

int Values::compare(Family family, std::string_view a, std::string_view b) {
  const Scratch::Use use(scratch_);
  return this->family(family).compare(a, b);
}

}  // namespace ontology::postgres
