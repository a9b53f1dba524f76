// DLGP 2.1, the format of the GraphIK team's "DLGP: An extended Datalog Syntax".
#include "atom_reader.hpp"
#include "conversion.hpp"
#include "formats.hpp"
#include "literal.hpp"
#include "pg_ontology/language/limits.hpp"
#include "shape.hpp"

namespace ontology::syntax {
namespace {

constexpr std::string_view kDlgpHint =
    "The statements of DLGP are p(a, X). and q(X, Y) :- p(X, Z). and ! :- p(X, X). and ?(X) :- p(X, Y).";

class DlgpReader {
 public:
  explicit DlgpReader(Scanner& in) : in_(in) {}

  std::vector<ast::Statement> statements() {
    while (!in_.atEnd()) in_.at("@") ? directive() : statement();
    return std::move(statements_);
  }

 private:
  using Kind = ast::Term::Kind;

  void directive() {
    const ast::Position at = in_.position();
    in_.take(1);
    const std::string_view name = in_.name();
    if (name == "prefix") return prefixes_.readDeclaration(in_, base_);
    if (name == "base") {
      if (!in_.at("<")) in_.expected("an IRI", "The directive reads @base <http://example.org/>.");
      base_ = resolveIri(base_, readIri(in_));
      in_.checkLimit(at, base_.size(), limits::kNameBytes, "bytes in the base IRI");
    } else if (name == "top") {
      statements_.push_back({{}, universalRule(predicate(), at), at});
    } else if (name == "una") {
      uniqueNames_ = true;
    } else if (name != "facts" && name != "rules" && name != "constraints" && name != "queries") {
      in_.fail(at, "unknown directive " + cite("@" + std::string(name)),
               "DLGP has @base, @prefix, @top, @una, @facts, @rules, @constraints and @queries.");
    }
    in_.accept(".");
  }

  void statement() {
    ast::Statement statement{.position = in_.position()};
    if (in_.at("[")) statement.label = in_.label();
    if (in_.accept("?")) {
      std::vector<ast::Term> answer = in_.at("(") ? arguments() : std::vector<ast::Term>{};
      statement.content = ast::Query{std::move(answer), requiredBody()};
    } else if (in_.accept("!")) {
      statement.content = ast::Rule{.body = requiredBody()};
    } else {
      statement.content = rule();
    }
    in_.expect(".", kDlgpHint);
    statements_.push_back(std::move(statement));
  }

  ast::Rule rule() {
    const ast::Position at = in_.position();
    ast::Rule rule = conjunction();
    if (in_.accept(":-") && !atFullStop()) rule.body = asBody(conjunction());
    markExistentials(rule);
    for (const auto& [left, right, mergesNames] : rule.equalities) {
      if (uniqueNames_ || left.kind != Kind::Text || right.kind != Kind::Text || left.text == right.text)
        continue;
      in_.failUnsupported(left.position,
                          cite(left.text) + " and " + cite(right.text) + " cannot be made equal",
                          "If they name one thing, state that with == in the native format. Declare "
                          "@una if this is meant to be a violation.");
    }
    if (rule.head.empty() && rule.equalities.empty()) rule.equalities.push_back(truth(at));
    return rule;
  }

  /// The native language has no empty body after `:-` and no empty head but a constraint's.
  static ast::Equality truth(ast::Position at) { return {{Kind::Number, "0", at}, {Kind::Number, "0", at}}; }

  bool atFullStop() const { return in_.at(".") && !atLiteral(in_); }

  ast::Body requiredBody() {
    in_.expect(":-", kDlgpHint);
    return asBody(atFullStop() ? ast::Rule{.equalities = {truth(in_.position())}} : conjunction());
  }

  ast::Rule conjunction() {
    return readConjunction(
        in_, [this] { return atAtom(); },
        [this] { return ast::Atom{.predicate = predicate(), .terms = arguments()}; },
        [this] { return term(); }, kDlgpHint);
  }

  bool atSymbol() const { return in_.at("<") || isNameStart(in_.peek()) || atPrefixedName(in_); }

  bool atAtom() {
    if (!atSymbol()) return false;
    const Scanner start = in_;
    symbol();
    const bool atom = in_.at("(");
    in_ = start;
    return atom;
  }

  std::string symbol() {
    if (!atSymbol()) in_.expected("a name, an IRI or a literal", kDlgpHint);
    if (atPrefixedName(in_)) return prefixes_.readName(in_);
    return resolveIri(base_, in_.at("<") ? readIri(in_) : std::string(in_.name()));
  }

  std::string predicate() {
    const ast::Position at = in_.position();
    std::string name = symbol();
    if (name.empty()) in_.fail(at, "the predicate \"<>\" has no name", kDlgpHint);
    return name;
  }

  std::vector<ast::Term> arguments() {
    in_.expect("(", kDlgpHint);
    return readTermList(
        in_, [this] { return term(); }, "An argument is a variable, a name, an IRI or a literal.");
  }

  ast::Term term() {
    const ast::Position at = in_.position();
    if (!atPrefixedName(in_)) {
      if (atLiteral(in_)) return readLiteral(in_, [this] { return symbol(); });
      if (isCapitalized(in_.rest())) return {Kind::Variable, std::string(in_.name()), at};
      if (in_.at("_"))
        in_.expected("a term",
                     "In DLGP a variable starts with a capital, and a constant with a small letter.");
    }
    return {Kind::Text, symbol(), at};
  }

  Scanner& in_;
  Prefixes prefixes_;
  std::string base_;
  bool uniqueNames_ = false;
  std::vector<ast::Statement> statements_;
};

}  // namespace

std::vector<ast::Statement> readDlgp(Scanner& in) {
  return DlgpReader(in).statements();
}

}  // namespace ontology::syntax
