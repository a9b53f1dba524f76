#include "type_name.hpp"

#include "iri.hpp"

namespace ontology::syntax {
namespace {

/// The words that SQL has after the first of a type.
constexpr std::string_view kFurtherWords[] = {"precision", "varying", "character", "char",   "with",
                                              "without",   "time",    "zone",      "year",   "month",
                                              "day",       "hour",    "minute",    "second", "to"};

std::optional<std::string> readFurtherWord(Scanner& in) {
  const std::string word = foldedName(in.name());
  if (std::ranges::find(kFurtherWords, word) == std::end(kFurtherWords)) return std::nullopt;
  return " " + word;
}

std::optional<std::string> readModifiers(Scanner& in) {
  if (!in.accept("(")) return std::nullopt;
  std::string list;
  do {
    list += list.empty() ? '(' : ',';
    if (in.accept("-")) list += '-';
    if (!isNamePart(in.peek())) return std::nullopt;
    list += in.name();
  } while (in.accept(","));
  return in.accept(")") ? std::optional(list + ")") : std::nullopt;
}

std::optional<std::string> readDimension(Scanner& in) {
  if (!in.accept("[")) return std::nullopt;
  in.takeWhile(isDigit);  // SQL ignores the size too
  in.skipSpace();
  return in.accept("]") ? std::optional("[]") : std::nullopt;
}

/// Stops before anything that is not well formed, and so never fails.
std::string readTypeSuffix(Scanner& in) {
  std::string suffix;
  while (true) {
    Scanner ahead = in;
    const auto read = in.at("(") ? readModifiers : in.at("[") ? readDimension : readFurtherWord;
    const std::optional<std::string> part = read(ahead);
    if (!part) return suffix;
    suffix += *part;
    in = ahead;
  }
}

}  // namespace

std::string readTypeName(Scanner& in) {
  if (!in.at("<") && !isNameStart(in.peek()))
    in.expected("a type", "A cast reads X::integer, X::numeric(10, 2), X::text[] or X::<shop.size>.");
  const std::string name = in.at("<") ? readIri(in) : foldedName(in.name());
  return name + readTypeSuffix(in);
}

bool isBareTypeName(std::string_view name) {
  if (!isNameStart(firstCharacter(name).code)) return false;
  Scanner in(name);
  return isNameStart(in.peek()) && readTypeName(in) == name;
}

std::string foldedName(std::string_view name) {
  std::string folded(name);
  if (name.find('"') != std::string_view::npos) return folded;
  for (char& c : folded) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return folded;
}

}  // namespace ontology::syntax
