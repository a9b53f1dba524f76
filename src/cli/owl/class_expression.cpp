#include "pg_ontology/cli/owl/class_expression.hpp"

#include <cstdio>

#include "pg_ontology/cli/common/failure.hpp"
#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"
#include "pg_ontology/language/printer.hpp"

namespace ontology::cli {
namespace {

constexpr std::size_t kRangeSuffix = 18;  // a space, `#` and a fingerprint

std::string shortName(std::string_view name) {
  return std::string(isRangeName(name) ? name.substr(0, name.size() - kRangeSuffix) : localName(name));
}

std::string shortMember(const description::Constant& member) {
  return member.individual ? shortName(member.text) : print(constantTerm(memberOf(member).literal.value));
}

std::string fullMember(const description::Constant& member) {
  if (member.individual) return printText(member.text);
  return shortMember(member) + "::" + memberOf(member).literal.value.type;
}

}  // namespace

// FNV-1a.
std::string fingerprint(std::string_view identity) {
  unsigned long long hash = 0xCBF29CE484222325;
  for (const unsigned char c : identity) hash = (hash ^ c) * 0x100000001B3;
  char digits[17];
  std::snprintf(digits, sizeof digits, "%016llx", hash);
  return digits;
}

std::string rangeName(const std::string& words, std::string_view identity) {
  return std::string(clipped(words, 60)) + " #" + fingerprint(identity);
}

bool isRangeName(std::string_view name) {
  return name.size() >= kRangeSuffix && name.substr(name.size() - kRangeSuffix).starts_with(" #");
}

ast::Atom undecidedMark(const std::string& words) {
  const std::string_view start = clipped(words, 300);
  return {kUndecided, {textTerm(std::string(start) + (start.size() < words.size() ? "..." : ""))}};
}

const description::Spelling describe{shortName, shortMember};

Member memberOf(const description::Constant& constant) {
  if (constant.individual) return {{{"text", constant.text}}, true};
  try {
    return {readLiteral(constant.text, constant.datatype, constant.language)};
  } catch (const Failure& failure) {
    throw Inexpressible{failure.what()};
  }
}

ClassExpression namedClass(const std::string& iri) {
  using enum ClassExpression::Kind;
  return {.kind = iri == kThing ? Thing : iri == kNothing ? Nothing : Named, .name = iri};
}

bool isNamedClass(const ClassExpression& expression) {
  return !expression.name.empty() && !isDatatype(expression);
}

bool isDatatype(const ClassExpression& expression) {
  return expression.kind == ClassExpression::Kind::Datatype ||
         expression.name == "http://www.w3.org/2000/01/rdf-schema#Literal";
}

std::string helperName(const ClassExpression& expression) {
  return "$" + std::string(clipped(describe(expression), 60)) + " " +
         fingerprint(description::Spelling{printText, fullMember}(expression));
}

}  // namespace ontology::cli
