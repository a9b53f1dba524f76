#include "pg_ontology/cli/rdf/datatypes.hpp"

#include <algorithm>
#include <cstdlib>

#include "pg_ontology/base/number.hpp"
#include "pg_ontology/cli/common/failure.hpp"
#include "pg_ontology/cli/common/spellings.hpp"
#include "pg_ontology/cli/common/strings.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"
#include "pg_ontology/cli/rdf/xsd_values.hpp"

namespace ontology::cli {
namespace {

enum ValueFamily : unsigned {
  kReals = 1 << 0,
  kDoubles = 1 << 1,
  kFloats = 1 << 2,
  kStrings = 1 << 3,
  kTagged = 1 << 4,
  kBooleans = 1 << 5,
  kInstants = 1 << 6,
  kDates = 1 << 7,
  kAddresses = 1 << 8,
  kHex = 1 << 9,
  kBase64 = 1 << 10,
  kXml = 1 << 11,
  kTimes = 1 << 12,
  kOthers = 1 << 13,
};

constexpr int kDecimalDepth = 2;
constexpr int kIntegerDepth = 3;
constexpr long double kAny = ValueSpace::kUnbounded;

constexpr ValueSpace integersBetween(long double least, long double greatest) {
  return {kReals, kIntegerDepth, least, greatest};
}

template <typename T>
constexpr ValueSpace integersOf() {
  return integersBetween(std::numeric_limits<T>::min(), std::numeric_limits<T>::max());
}

constexpr std::pair<std::string_view, ValueSpace> kDatatypes[] = {
    {"rdfs:Literal", {~0U}},
    {"owl:real", {kReals}},
    {"owl:rational", {kReals, 1}},
    {"xsd:decimal", {kReals, kDecimalDepth}},
    {"xsd:integer", integersBetween(-kAny, kAny)},
    {"xsd:nonNegativeInteger", integersBetween(0, kAny)},
    {"xsd:positiveInteger", integersBetween(1, kAny)},
    {"xsd:nonPositiveInteger", integersBetween(-kAny, 0)},
    {"xsd:negativeInteger", integersBetween(-kAny, -1)},
    {"xsd:long", integersOf<std::int64_t>()},
    {"xsd:int", integersOf<std::int32_t>()},
    {"xsd:short", integersOf<std::int16_t>()},
    {"xsd:byte", integersOf<std::int8_t>()},
    {"xsd:unsignedLong", integersOf<std::uint64_t>()},
    {"xsd:unsignedInt", integersOf<std::uint32_t>()},
    {"xsd:unsignedShort", integersOf<std::uint16_t>()},
    {"xsd:unsignedByte", integersOf<std::uint8_t>()},
    {"xsd:double", {kDoubles}},
    {"xsd:float", {kFloats}},
    {"rdf:PlainLiteral", {kStrings | kTagged}},
    {"rdf:langString", {kTagged}},
    {"xsd:string", {kStrings}},
    {"xsd:normalizedString", {kStrings, 1}},
    {"xsd:token", {kStrings, 2}},
    {"xsd:NMTOKEN", {kStrings, 3}},
    {"xsd:Name", {kStrings, 4}},
    {"xsd:NCName", {kStrings, 5}},
    {"xsd:language", {kStrings, 6}},
    {"xsd:boolean", {kBooleans}},
    {"xsd:dateTime", {kInstants}},
    {"xsd:dateTimeStamp", {kInstants, 1}},
    {"xsd:date", {kDates}},
    {"xsd:time", {kTimes}},
    {"xsd:anyURI", {kAddresses}},
    {"xsd:hexBinary", {kHex}},
    {"xsd:base64Binary", {kBase64}},
    {"rdf:XMLLiteral", {kXml}},
};

/// How far down the chain from xsd:string to xsd:language the text belongs.
int stringDepth(std::string_view text) {
  const auto lacks = [&](std::string_view characters) {
    return text.find_first_of(characters) == std::string_view::npos;
  };
  const auto startsName = [](char c) { return isLetter(c) || c == '_' || c == ':' || (c & 0x80) != 0; };
  const auto all = [&](auto test) { return !text.empty() && std::all_of(text.begin(), text.end(), test); };
  if (!lacks("\t\n\r")) return 0;
  if (text.starts_with(' ') || text.ends_with(' ') || text.find("  ") != std::string_view::npos) return 1;
  if (!all([&](char c) { return startsName(c) || isDigit(c) || c == '-' || c == '.'; })) return 2;
  if (!startsName(text.front())) return 3;
  if (!lacks(":")) return 4;
  return all([](char c) { return isLetter(c) || isDigit(c) || c == '-'; }) &&
                 text.substr(0, text.find('-')).size() <= 8
             ? 6
             : 5;
}

std::optional<Literal> realLiteral(std::string_view text, const ValueSpace& declared) {
  const bool whole = declared.depth == kIntegerDepth;
  if (text.find_first_not_of(whole ? "+-0123456789" : "+-0123456789.") != std::string_view::npos)
    return std::nullopt;
  const std::optional<std::string> digits = number::parse(text);
  if (!digits) return std::nullopt;
  const long double value = std::strtold(digits->c_str(), nullptr);
  const int depth = digits->find('.') == std::string::npos ? kIntegerDepth : kDecimalDepth;
  return Literal{{whole && number::toInteger(*digits) ? "bigint" : "numeric", *digits},
                 {kReals, depth, value, value}};
}

/// XML Schema rounds to the nearest value, which past the greatest is an infinity.
std::optional<Literal> floatLiteral(std::string_view text, const ValueSpace& declared) {
  const bool special = text == "INF" || text == "+INF" || text == "-INF" || text == "NaN";
  if (text.empty() || (!special && text.find_first_not_of("+-0123456789.eE") != std::string_view::npos))
    return std::nullopt;
  const std::string digits(text);
  char* end = nullptr;
  const TypedValue value =
      declared.families == kFloats
          ? TypedValue{"real", number::fromFloat(std::strtof(digits.c_str(), &end))}
          : TypedValue{"double precision", number::fromDouble(std::strtod(digits.c_str(), &end))};
  return *end == '\0' ? std::optional(Literal{value, declared}) : std::nullopt;
}

/// Nothing if only text can keep it whole, as with a date in a time zone or nanoseconds.
std::optional<Literal> temporalLiteral(std::string_view text, unsigned family) {
  if (family == kDates) {
    if (const auto date = readDate(text, DateOrder::Unknown)) return Literal{{"date", *date}, {kDates}};
  } else if (family == kTimes) {
    if (readTimestamp("2000-01-01 " + std::string(text), DateOrder::Unknown))
      return Literal{{"time without time zone", std::string(text)}, {kTimes}};
  } else if (const auto zoned = readZonedTimestamp(text)) {
    return Literal{{"timestamp with time zone", *zoned}, {kInstants, 1}};
  } else if (const auto local = readTimestamp(text, DateOrder::Unknown)) {
    return Literal{{"timestamp without time zone", *local}, {kInstants}};
  }
  return std::nullopt;
}

std::optional<Literal> typedLiteral(const std::string& text, const std::string& datatype,
                                    const ValueSpace& declared) {
  const std::string_view bare = trimmed(text);
  const Literal marked{{"text", text + "^^" + datatype}, declared};
  switch (declared.families) {
    case kReals:
      return declared.depth < kDecimalDepth ? marked : realLiteral(bare, declared);
    case kDoubles:
    case kFloats:
      return floatLiteral(bare, declared);
    case kBooleans:
      if (bare != "true" && bare != "1" && bare != "false" && bare != "0") return std::nullopt;
      return Literal{{"boolean", bare == "true" || bare == "1" ? "true" : "false"}, declared};
    case kInstants:
    case kDates:
    case kTimes:
      if (!readMoment(bare, reservedName(datatype))) return std::nullopt;
      return temporalLiteral(bare, declared.families).value_or(marked);
    case kStrings:
      return Literal{{"text", text}, {kStrings, stringDepth(text)}};
    case kStrings | kTagged:
      if (text.ends_with('@')) return readLiteral(text.substr(0, text.size() - 1), "", "");
      if (const std::size_t at = text.rfind('@'); at != std::string::npos)
        return readLiteral(text.substr(0, at), "", text.substr(at + 1));
      return std::nullopt;
    case kAddresses:
      return Literal{{"text", text}, declared};
    default:
      return marked;
  }
}

}  // namespace

bool ValueSpace::includes(const ValueSpace& other) const {
  return (other.families & ~families) == 0 && other.depth >= depth && other.least >= least &&
         other.greatest <= greatest;
}

bool ValueSpace::holdsOnly(std::string_view datatype) const {
  return std::any_of(std::begin(kDatatypes), std::end(kDatatypes), [&](const auto& known) {
    return known.first == datatype && known.second.includes(*this);
  });
}

std::optional<ValueSpace> valueSpace(std::string_view datatypeIri) {
  const std::string name = reservedName(datatypeIri);
  if (name.empty()) return std::nullopt;
  for (const auto& [known, space] : kDatatypes)
    if (known == name) return space;
  return std::nullopt;
}

std::optional<Literal> tryReadLiteral(const std::string& text, const std::string& datatypeIri,
                                      const std::string& language) {
  if (text.find('\0') != std::string::npos)
    throw Failure("a literal holds the character U+0000, which PostgreSQL cannot store");
  if (!language.empty()) return Literal{{"text", text + "@" + lowered(language)}, {kTagged}};
  const ValueSpace declared =
      datatypeIri.empty() ? ValueSpace{kStrings} : valueSpace(datatypeIri).value_or(ValueSpace{kOthers});
  const std::optional<Literal> literal = typedLiteral(text, datatypeIri, declared);
  return literal && declared.includes(literal->space) ? literal : std::nullopt;
}

Literal readLiteral(const std::string& text, const std::string& datatypeIri, const std::string& language) {
  if (std::optional<Literal> literal = tryReadLiteral(text, datatypeIri, language))
    return std::move(*literal);
  throw Failure(cited(text) + " is not a value of " + reservedName(datatypeIri));
}

}  // namespace ontology::cli
