#include "pg_ontology/cli/rdf/value_set.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdlib>
#include <iomanip>
#include <set>
#include <sstream>

#include "pg_ontology/base/number.hpp"
#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"
#include "pg_ontology/cli/rdf/xsd_values.hpp"

namespace ontology::cli {
namespace {

using Cut = ValueSet::Cut;
using Line = ValueSet::Line;

/// Encoded sets number the lines, so the order must not change. Each line lacks the values of narrower ones.
enum LineId : std::uint8_t {
  DecimalLine,
  IntegerLine,
  RationalLine,
  RealLine,
  DoubleLine,
  FloatLine,
  LocalInstantLine,
  ZonedInstantLine,
  LocalDateLine,
  ZonedDateLine,
  LocalTimeLine,
  ZonedTimeLine,
  BooleanLine,  // this and those above have numbers for keys
  DoubleNanLine,
  FloatNanLine,
  StringLine,  // and six more, down to xsd:language
  TaggedLine = StringLine + 7,
  AddressLine,
  HexLine,
  Base64Line,
  XmlLine,
  OtherLine,
  UnnamedLine,  // values that no literal has
};
static_assert(UnnamedLine + 1 == ValueSet::kLines);

/// The narrowest datatype that holds all of each line.
constexpr std::string_view kLineDatatypes[ValueSet::kLines] = {"xsd:decimal",
                                                               "xsd:integer",
                                                               "owl:rational",
                                                               "owl:real",
                                                               "xsd:double",
                                                               "xsd:float",
                                                               "xsd:dateTime",
                                                               "xsd:dateTimeStamp",
                                                               "xsd:date",
                                                               "xsd:date",
                                                               "xsd:time",
                                                               "xsd:time",
                                                               "xsd:boolean",
                                                               "xsd:double",
                                                               "xsd:float",
                                                               "xsd:string",
                                                               "xsd:normalizedString",
                                                               "xsd:token",
                                                               "xsd:NMTOKEN",
                                                               "xsd:Name",
                                                               "xsd:NCName",
                                                               "xsd:language",
                                                               "rdf:langString",
                                                               "xsd:anyURI",
                                                               "xsd:hexBinary",
                                                               "xsd:base64Binary",
                                                               "rdf:XMLLiteral",
                                                               "rdfs:Literal",
                                                               "rdfs:Literal"};

constexpr long double kEndless = ValueSpace::kUnbounded;

const ValueSpace& spaceOfLine(std::size_t line) {
  static const auto kSpaces = [] {
    std::array<ValueSpace, ValueSet::kLines> spaces;
    for (std::size_t i = 0; i < spaces.size(); ++i)
      for (const auto& [prefix, iri] : kNamespaces)
        if (std::string_view name = kLineDatatypes[i]; consume(name, prefix))
          spaces[i] = valueSpace(std::string(iri).append(name)).value_or(ValueSpace{});
    return spaces;
  }();
  return kSpaces[line];
}

bool hasNumericKeys(std::size_t line) {
  return line <= BooleanLine;
}

bool isTemporal(std::size_t line) {
  return line >= LocalInstantLine && line <= ZonedTimeLine;
}

/// The first of the lines that one family of SQL values covers.
std::size_t sqlFamilyOf(std::size_t line) {
  if (line <= FloatLine || line == DoubleNanLine || line == FloatNanLine) return DecimalLine;
  return line >= StringLine ? std::size_t{StringLine} : isTemporal(line) ? line & ~1U : line;
}

int compareKeys(const std::string& a, const std::string& b, bool numeric) {
  return numeric ? number::compare(a, b) : a.compare(b);
}

std::string plus(const std::string& key, const std::string& amount) {
  return number::apply(Operator::Add, Type::Kind::Decimal, key, amount);
}

bool isWhole(const std::string& key) {
  return key.find_first_of("./") == std::string::npos;
}

/// Of a finite decimal.
std::string floorOf(const std::string& key) {
  if (isWhole(key)) return key;
  const std::string whole = number::parse(key.substr(0, key.find('.'))).value_or("0");
  return key.starts_with('-') ? plus(whole, "-1") : whole;
}

struct Point {
  std::size_t line;
  std::string key;
};

Point temporalPoint(std::size_t localLine, std::string_view text) {
  const bool zoned = text.ends_with('Z') || (text.size() > 6 && text[text.size() - 3] == ':' &&
                                             (text[text.size() - 6] == '+' || text[text.size() - 6] == '-'));
  std::string spelling(text);
  std::ranges::replace(spelling, ' ', 'T');
  const std::optional<Seconds> moment = readMoment(spelling, kLineDatatypes[localLine]);
  if (!moment) return {OtherLine, spelling};
  return {localLine + zoned,
          plus(std::to_string(moment->whole), number::parse("0." + moment->fraction + "0").value_or("0"))};
}

Point pointOf(const Literal& literal) {
  const auto& [value, space] = literal;
  const std::string_view lexical = trimmed(std::string_view(value.text).substr(0, value.text.rfind("^^")));
  for (const LineId line : {IntegerLine, DecimalLine})
    if (spaceOfLine(line).includes(space)) return {line, value.text};
  if (spaceOfLine(RealLine).includes(space)) {
    const std::size_t slash = lexical.find('/');
    const auto above = number::parse(lexical.substr(0, slash));
    const auto below = number::parse(slash == std::string_view::npos ? "1" : lexical.substr(slash + 1));
    if (!above || !below || *below == "0") return {OtherLine, value.text};
    const std::string key = number::apply(Operator::Divide, Type::Kind::Decimal, *above, *below);
    return {isWhole(key) ? IntegerLine : number::isFraction(key) ? RationalLine : DecimalLine, key};
  }
  for (const LineId line : {DoubleLine, FloatLine})
    if (spaceOfLine(line).includes(space))
      return {value.text != "NaN" ? line : line == DoubleLine ? DoubleNanLine : FloatNanLine, value.text};
  for (const LineId line : {LocalInstantLine, LocalDateLine, LocalTimeLine})
    if (spaceOfLine(line).includes(space)) return temporalPoint(line, lexical);
  if (spaceOfLine(BooleanLine).includes(space)) return {BooleanLine, value.text == "true" ? "1" : "0"};
  for (std::size_t line = XmlLine; line >= StringLine; --line)
    if (spaceOfLine(line).includes(space)) return {line, value.text};
  return {OtherLine, value.text};
}

/// The value, if SQL holds it in the way that the line orders it.
TypedValue comparableValue(const Literal& literal, std::size_t line) {
  return literal.value.type == "text" && hasNumericKeys(line) ? TypedValue{} : literal.value;
}

/// The number of floats of type T from zero to the key.
template <typename T, typename Bits>
long double floatRank(const std::string& key) {
  const auto value = static_cast<T>(std::strtold(key.c_str(), nullptr));
  return std::copysign(static_cast<long double>(std::bit_cast<Bits>(std::abs(value))), value);
}

/// Whether the line has a value with the key.
bool hasValueAt(std::size_t line, const std::string& key) {
  if (line >= StringLine && line < TaggedLine) return pointOf(readLiteral(key, "", "")).line == line;
  if (line == IntegerLine) return isWhole(key);
  if (line == DecimalLine) return !isWhole(key) && !number::isFraction(key);
  if (line == RationalLine) return number::isFraction(key);
  if (line == LocalDateLine) return std::fmod(number::toDouble(key), 86400) == 0;
  return line != RealLine;
}

/// How many values lie strictly between two cuts. A null one is the end of the line.
long double countBetween(std::size_t line, const Cut* low, const Cut* high) {
  const auto rank = [&](const Cut* cut, const char* end) {
    const std::string key = cut != nullptr ? cut->key : end;
    if (line == BooleanLine) return std::clamp(std::strtold(key.c_str(), nullptr), 0.0L, 1.0L);
    return line == DoubleLine ? floatRank<double, std::uint64_t>(key) : floatRank<float, std::uint32_t>(key);
  };
  if (line == DoubleLine || line == FloatLine || line == BooleanLine)
    return rank(high, "Infinity") - rank(low, "-Infinity") - 1 + (low == nullptr) + (high == nullptr);
  if (line == DoubleNanLine || line == FloatNanLine) return low == nullptr && high == nullptr;
  if (line == LocalTimeLine && low == nullptr && high != nullptr)
    return high->key == temporalPoint(line, "00:00:00").key ? 0 : kEndless;
  if (low == nullptr || high == nullptr) return kEndless;
  if (line == LocalDateLine)
    return std::ceil(number::toDouble(high->key) / 86400) - std::floor(number::toDouble(low->key) / 86400) -
           1;
  if (line != IntegerLine) return kEndless;
  const auto floor = [](const Cut* cut) { return floorOf(number::toDecimal(cut->key)); };
  const std::string span = number::apply(Operator::Subtract, Type::Kind::Decimal, floor(high), floor(low));
  return number::toDouble(span) - isWhole(high->key);
}

/// Calls `gap(low, high)` and `point(cut)` for the parts of the line that are in the set.
template <typename Gap, typename Point>
void forEachPart(const Line& line, Gap gap, Point point) {
  const Cut* low = nullptr;
  for (const Cut& cut : line.cuts) {
    if (low != nullptr ? low->after : line.before) gap(low, &cut);
    if (cut.at) point(cut);
    low = &cut;
  }
  if (low != nullptr ? low->after : line.before) gap(low, nullptr);
}

void invert(Line& line) {
  line.before = !line.before;
  for (Cut& cut : line.cuts) {
    cut.at = !cut.at;
    cut.after = !cut.after;
  }
}

Line intersect(const Line& a, const Line& b, bool numeric) {
  Line result{a.before && b.before};
  bool inA = a.before, inB = b.before;
  for (auto i = a.cuts.begin(), j = b.cuts.begin(); i != a.cuts.end() || j != b.cuts.end();) {
    const int order = i == a.cuts.end() ? 1 : j == b.cuts.end() ? -1 : compareKeys(i->key, j->key, numeric);
    const Cut& named = order < 0 || (order == 0 && !i->value.type.empty()) ? *i : *j;
    const bool before = inA && inB, at = (order <= 0 ? i->at : inA) && (order >= 0 ? j->at : inB);
    if (order <= 0) inA = i++->after;
    if (order >= 0) inB = j++->after;
    if (at != before || (inA && inB) != before)
      result.cuts.push_back({named.key, named.value, at, inA && inB});
  }
  return result;
}

Literal wholeLiteral(const std::string& key) {
  return readLiteral(key, xsd("integer"), "");
}

long double sizeOfLine(std::size_t index, const Line& line) {
  long double size = 0;
  forEachPart(
      line, [&](const Cut* low, const Cut* high) { size += std::max(0.0L, countBetween(index, low, high)); },
      [&](const Cut& cut) { size += hasValueAt(index, cut.key); });
  return size;
}

}  // namespace

bool ValueSet::Line::contains(const std::string& key, bool numeric) const {
  const auto next = std::ranges::partition_point(
      cuts, [&](const Cut& cut) { return compareKeys(cut.key, key, numeric) <= 0; });
  if (next == cuts.begin()) return before;
  return next[-1].key == key ? next[-1].at : next[-1].after;
}

std::optional<bool> ValueSet::Intervals::admits(const Literal& literal) const {
  const std::string family = familyOf(line.cuts.front().value.type);
  if (familyOf(literal.value.type) != family) return std::nullopt;
  return family == "text" ? line.contains(literal.value.text, false)
                          : line.contains(pointOf(literal).key, true);
}

ValueSet::ValueSet(const ValueSpace& space) {
  for (std::size_t line = 0; line < kLines; ++line)
    lines_[line].before = ValueSpace{space.families, space.depth}.includes(spaceOfLine(line));
  for (const long double bound : {space.least, space.greatest}) {
    if (std::isinf(bound)) continue;
    std::ostringstream digits;
    digits << std::fixed << std::setprecision(0) << bound;
    const bool least = bound == space.least;
    const Line side{!least, {{digits.str(), wholeLiteral(digits.str()).value, true, least}}};
    lines_[IntegerLine] = intersect(lines_[IntegerLine], side, true);
  }
}

// The lines of one primitive datatype are all cut, so that any of them can serve intervals().
ValueSet::ValueSet(const Literal& literal) {
  const auto [own, key] = pointOf(literal);
  for (std::size_t line = 0; line < kLines; ++line)
    if (line == own || (own <= RealLine && line <= RealLine) ||
        (own >= StringLine && own < TaggedLine && line >= StringLine && line < TaggedLine))
      lines_[line].cuts.push_back({key, comparableValue(literal, own), true, false});
}

std::optional<ValueSet> ValueSet::bounded(Comparison comparison, const Literal& bound) {
  const auto [own, key] = pointOf(bound);
  if (own == DoubleNanLine || own == FloatNanLine) return ValueSet();
  if (own >= BooleanLine) return std::nullopt;
  const bool below = comparison == Comparison::Less || comparison == Comparison::LessOrEqual;
  const bool closed = comparison == Comparison::LessOrEqual || comparison == Comparison::GreaterOrEqual;
  ValueSet set;
  for (std::size_t line = 0; line < kLines; ++line)
    if (line == own || (own <= RealLine && line <= RealLine))
      set.lines_[line] = {below, {{key, comparableValue(bound, own), closed, !below}}};
  // A value with a zone and one without are in order only if they are so in every zone: 14 hours either way.
  if (isTemporal(own))
    set.lines_[own ^ 1] = {below, {{plus(key, below ? "-50400" : "50400"), {}, false, !below}}};
  return set;
}

ValueSet ValueSet::operator~() const {
  ValueSet result = *this;
  for (Line& line : result.lines_) invert(line);
  return result;
}

ValueSet ValueSet::operator&(const ValueSet& other) const {
  ValueSet result;
  for (std::size_t line = 0; line < kLines; ++line)
    result.lines_[line] = intersect(lines_[line], other.lines_[line], hasNumericKeys(line));
  return result;
}

bool ValueSet::meets(const ValueSet& other, bool complemented) const {
  for (std::size_t line = 0; line < kLines; ++line) {
    const Line& theirs = other.lines_[line];
    if ((theirs.cuts.empty() && !theirs.before) ||
        (lines_[line].cuts.empty() && lines_[line].before == complemented))
      continue;
    Line own = lines_[line];
    if (complemented) invert(own);
    if (sizeOfLine(line, intersect(own, theirs, hasNumericKeys(line))) > 0) return true;
  }
  return false;
}

long double ValueSet::size() const {
  long double size = 0;
  for (std::size_t line = 0; line < kLines && !std::isinf(size); ++line)
    size += sizeOfLine(line, lines_[line]);
  return size;
}

bool ValueSet::contains(const Literal& literal) const {
  const auto [line, key] = pointOf(literal);
  return lines_[line].contains(key, hasNumericKeys(line));
}

std::optional<std::vector<Literal>> ValueSet::members() const {
  std::vector<Literal> members;
  for (const char* truth : {"false", "true"})
    if (Literal value = readLiteral(truth, xsd("boolean"), ""); contains(value)) members.push_back(value);
  for (std::size_t line = 0; line < kLines; ++line) {
    if (line == BooleanLine) continue;
    const auto gap = [&](const Cut* low, const Cut* high) {
      if (line != IntegerLine || low == nullptr || high == nullptr) return;
      for (std::string key = plus(floorOf(number::toDecimal(low->key)), "1");
           number::compare(key, high->key) < 0; key = plus(key, "1"))
        members.push_back(wholeLiteral(key));
    };
    forEachPart(lines_[line], gap, [&](const Cut& cut) {
      if (!hasValueAt(line, cut.key) || cut.value.type.empty()) return;
      members.push_back(line == IntegerLine ? wholeLiteral(cut.key) : Literal{cut.value, spaceOfLine(line)});
    });
  }
  return members.size() == size() ? std::optional(members) : std::nullopt;
}

bool ValueSet::isOfOneFamily() const {
  std::set<std::size_t> families;
  for (std::size_t line = 0; line < kLines; ++line)
    if (sizeOfLine(line, lines_[line]) > 0) families.insert(sqlFamilyOf(line));
  return families.size() <= 1;
}

std::optional<ValueSet::Intervals> ValueSet::intervals() const {
  std::optional<std::size_t> first;
  for (std::size_t line = 0; line < kLines; ++line) {
    const std::vector<Cut>& cuts = lines_[line].cuts;
    if (cuts.empty() || std::ranges::any_of(cuts, [](const Cut& cut) { return cut.value.type.empty(); }))
      continue;
    if (first && sqlFamilyOf(*first) != sqlFamilyOf(line)) return std::nullopt;
    if (!first) first = line;
  }
  if (!first || *first == DoubleNanLine || *first == FloatNanLine) return std::nullopt;
  return Intervals{lines_[*first], *first < BooleanLine};
}

std::string ValueSet::encoded() const {
  std::ostringstream out;
  for (const Line& line : lines_) {
    out << line.before << ' ' << line.cuts.size() << ' ';
    for (const Cut& cut : line.cuts)
      out << std::quoted(cut.key) << std::quoted(cut.value.type) << std::quoted(cut.value.text) << cut.at
          << ' ' << cut.after << ' ';
  }
  return std::move(out).str();
}

std::optional<ValueSet> ValueSet::decoded(std::string_view text) {
  std::istringstream in{std::string(text)};
  ValueSet set;
  for (Line& line : set.lines_) {
    std::size_t cuts = 0;
    for (in >> line.before >> cuts; in && line.cuts.size() < cuts;) {
      Cut& cut = line.cuts.emplace_back();
      in >> std::quoted(cut.key) >> std::quoted(cut.value.type) >> std::quoted(cut.value.text) >> cut.at >>
          cut.after;
    }
  }
  return in ? std::optional(set) : std::nullopt;
}

}  // namespace ontology::cli
