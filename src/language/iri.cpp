#include "iri.hpp"

#include <cctype>
#include <charconv>

#include "pg_ontology/language/iri_reference.hpp"
#include "pg_ontology/language/limits.hpp"

namespace ontology::syntax {
namespace {

constexpr std::string_view kPrefixHint =
    "Declare a prefix before its use: @prefix ex: <http://example.org/> .";

bool isPrefixPart(char32_t c) {
  return isNamePart(c) || c == '-';
}

bool isHexDigit(char32_t c) {
  return c < 0x80 && std::isxdigit(static_cast<int>(c)) != 0;
}

std::string readLocalName(Scanner& in) {
  std::string local;
  while (true) {
    const char32_t c = in.peek();
    const bool joins = (c == '.' || c == ':') && isNamePart(in.peek(1));
    const bool percentEncoded = c == '%' && isHexDigit(in.peek(1)) && isHexDigit(in.peek(2));
    if (c == '\\' && in.peek(1) < 0x80 && std::ispunct(static_cast<int>(in.peek(1))) != 0) {
      in.take(1);
    } else if (!isPrefixPart(c) && !percentEncoded && !(joins && !local.empty())) {
      return local;
    }
    local += in.takeCharacter();
  }
}

/// The length of `scheme:`, or 0.
std::size_t schemeLength(std::string_view iri) {
  const std::size_t end = iri.find_first_of(":/?# ");
  return end != std::string_view::npos && end > 0 && iri[end] == ':' ? end + 1 : 0;
}

}  // namespace

void readUnicodeEscape(Scanner& in, std::string& text) {
  const std::size_t digits = in.peek(1) == 'u' ? 4 : in.peek(1) == 'U' ? 8 : 0;
  const std::string_view hex = in.rest().substr(digits == 0 ? 0 : 2, digits);
  std::uint32_t code = 0;
  const char* end = std::from_chars(hex.data(), hex.data() + hex.size(), code, 16).ptr;
  if (static_cast<std::size_t>(end - hex.data()) != digits || code == 0 || !isScalarValue(code)) {
    in.fail(
        in.position(), "invalid escape in " + cite(in.rest()),
        "Write a character as \\u and four hexadecimal digits, or \\U and eight; a backslash is \\u005C.");
  }
  in.take(2 + digits);
  appendCharacter(text, code);
}

std::string readIri(Scanner& in) {
  in.take(1);
  std::string iri;
  while (true) {
    iri += in.takeWhile([](char32_t c) { return c >= ' ' && c != '<' && c != '>' && c != '\\'; });
    if (in.peek() != '\\') break;
    readUnicodeEscape(in, iri);
  }
  in.expect(">", "An IRI stands on one line between < and >.");
  return iri;
}

std::string resolveIri(std::string_view base, std::string_view reference) {
  if (base.empty() || schemeLength(reference) > 0) return std::string(reference);
  if (base.ends_with('#') && !reference.starts_with('#')) return std::string(base).append(reference);
  return resolveReference(base, reference);
}

bool atPrefixedName(const Scanner& in) {
  // The bound keeps `A-B-C-...` linear, since each of its names might start a prefix.
  const std::string_view ahead = in.rest().substr(0, limits::kNameBytes);
  std::size_t length = 0;
  if (isNameStart(in.peek())) {
    for (Character c; isPrefixPart((c = firstCharacter(ahead.substr(length))).code);) length += c.bytes;
  }
  if (in.peek(length) != ':' || in.peek(length + 1) == '-') return false;
  return in.peek(length + 1) != ':' || in.peek(length + 2) == '-';  // `X::` starts a cast, unlike `ex::- p.`
}

void Prefixes::readDeclaration(Scanner& in, std::string_view base) {
  if (!atPrefixedName(in)) in.expected("a prefix and a colon", kPrefixHint);
  const std::string prefix(in.takeWhile(isPrefixPart));
  in.accept(":");
  const ast::Position start = in.position();
  if (!in.at("<")) in.expected("an IRI", kPrefixHint);
  const std::string& iri = iris_[prefix] = resolveIri(base, readIri(in));
  in.checkLimit(start, iri.size(), limits::kNameBytes, "bytes in a prefix's IRI");
  in.accept(".");
}

std::string Prefixes::readName(Scanner& in) const {
  const ast::Position start = in.position();
  const std::string_view prefix = in.takeWhile(isPrefixPart);
  const auto declared = iris_.find(prefix);
  if (declared == iris_.end())
    in.fail(start, "unknown prefix " + cite(std::string(prefix) + ":"), kPrefixHint);
  in.take(1);
  std::string iri = declared->second + readLocalName(in);
  in.skipSpace();
  return iri;
}

}  // namespace ontology::syntax
