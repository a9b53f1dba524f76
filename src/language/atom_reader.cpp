#include "atom_reader.hpp"

#include <charconv>

#include "pg_ontology/language/limits.hpp"

namespace ontology::syntax {

bool AtomReader::acceptPrefix() {
  if (!in_.at("@prefix") || isNamePart(in_.peek(7))) return false;
  in_.accept("@prefix");
  prefixes_.readDeclaration(in_);
  return true;
}

std::string AtomReader::label() {
  if (!in_.at("[")) return {};
  const ast::Position start = in_.position();
  std::string label;
  if (in_.at("['")) {
    in_.take(1);
    label = in_.quoted();
    in_.expect("]", "A label that starts with a quote ends with one.");
  } else {
    label = in_.label();
  }
  if (label.empty() || label.find_first_of("\r\n") != std::string::npos) {
    in_.fail(start, "the label " + cite(label) + " is not one line of text",
             "Give a name, or leave the label out.");
  }
  return label;
}

bool AtomReader::atSymbol() const {
  if (in_.peek() == '<') return in_.peek(1) != '=' && !isSpace(in_.peek(1));
  return isNameStart(in_.peek()) || atPrefixedName(in_);
}

std::string AtomReader::symbol() {
  if (in_.peek() == '<') return readIri(in_);
  return atPrefixedName(in_) ? prefixes_.readName(in_) : std::string(in_.name());
}

std::string AtomReader::predicate() {
  constexpr std::string_view kHint = "A predicate is a name such as knows, a prefixed name or an <iri>.";
  if (!atSymbol()) in_.expected("a predicate", kHint);
  const ast::Position start = in_.position();
  std::string name = symbol();
  if (name.empty()) in_.fail(start, "the predicate \"<>\" has no name", kHint);
  return name;
}

std::string AtomReader::variableName() {
  if (in_.at("_'")) {
    in_.take(1);
    return in_.quoted();
  }
  if (!looksLikeVariable(in_.rest()) || in_.atWord("_")) {
    in_.expected("a variable", "A variable starts with a capital, as in X, !X or @X.");
  }
  return std::string(in_.name());
}

std::string AtomReader::parameterNumber() {
  constexpr std::string_view kHint = "Parameters are $1, $2 and so on.";
  const ast::Position start = in_.position();
  if (!isDigit(in_.peek()) || in_.peek() == '0') in_.expected("the number of a parameter", kHint);
  const std::string_view digits = in_.takeWhile(isDigit);
  std::size_t number = limits::kParameters + 1;
  std::from_chars(digits.data(), digits.data() + digits.size(), number);
  in_.checkLimit(start, number, limits::kParameters, "parameters");
  in_.skipSpace();
  return std::string(digits);
}

bool AtomReader::atTerm() const {
  constexpr std::u32string_view kFirst = U"!@$'\"";
  return atSymbol() || in_.atNumber() || kFirst.find(in_.peek()) != std::u32string_view::npos;
}

ast::Term AtomReader::term() {
  using Kind = ast::Term::Kind;
  const ast::Position at = in_.position();
  const char32_t first = in_.peek();
  if (first == '!' || first == '@' || first == '$') {
    in_.take(1);
    if (first == '$') return {Kind::Parameter, parameterNumber(), at};
    return {first == '!' ? Kind::Invented : Kind::Flag, variableName(), at};
  }
  if (first == '\'' || first == '"') return {Kind::Text, in_.quoted(), at};
  if (in_.atNumber()) return {Kind::Number, in_.number(), at};
  if (looksLikeVariable(in_.rest()) && !atPrefixedName(in_)) {
    if (!in_.at("_'") && in_.acceptWord("_")) return {Kind::Anonymous, {}, at};
    return {Kind::Variable, variableName(), at};
  }
  if (!atSymbol()) {
    in_.expected(
        "a term",
        "A term is a variable such as X, a constant such as ann, 'Ann' or 1.5, or a parameter such as $1.");
  }
  return {Kind::Text, symbol(), at};
}

std::vector<ast::Term> AtomReader::arguments() {
  if (!in_.accept("(")) return {};
  return readTermList(
      in_, [this] { return term(); },
      "An argument is one variable or constant. Quote a text that is not a plain name, and compute "
      "in a comparison, as in Y = X + 1.");
}

ast::Atom AtomReader::atom() {
  ast::Atom atom{.position = in_.position()};
  const bool variableLike = looksLikeVariable(in_.rest()) && !atPrefixedName(in_);
  atom.predicate = predicate();
  if (variableLike && !in_.at("(")) {
    in_.fail(atom.position, "expected an atom but found the variable " + cite(atom.predicate),
             "A predicate that starts with a capital needs parentheses, even with no arguments.");
  }
  atom.terms = arguments();
  return atom;
}

std::optional<ast::Atom> AtomReader::plainAtom() {
  ast::Atom atom{.position = in_.position()};
  atom.predicate = predicate();
  if (!in_.accept("(") || in_.accept(")")) return atom;
  do {
    if (!atTerm()) return std::nullopt;
    atom.terms.push_back(term());
    checkArity(in_, atom.terms.back().position, atom.terms.size());
  } while (in_.accept(","));
  return in_.accept(")") ? std::optional(std::move(atom)) : std::nullopt;
}

}  // namespace ontology::syntax
