#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/language/limits.hpp"
#include "shape.hpp"

namespace ontology::syntax {
namespace {

class SizeCheck {
 public:
  SizeCheck(const Scanner& in, const ast::Statement& statement) : in_(in), at_(statement.position) {
    name(statement.label, at_);
  }

  void operator()(const ast::Rule& rule) {
    checkHeadLength(in_, at_, rule.head.size() + rule.equalities.size());
    for (const ast::Atom& atom : rule.head) name(atom.predicate, atom.position);
    forEachTerm(rule.head, [this](const ast::Term& t) { term(t); });
    for (const ast::Equality& equality : rule.equalities) {
      term(equality.left);
      term(equality.right);
    }
    body(rule.body);
  }

  void operator()(const ast::Definition& definition) {
    name(definition.name, at_);
    for (const ast::Term& flag : definition.flags) term(flag);
    for (const ast::Rule& rule : definition.rules) (*this)(rule);
  }

  void operator()(const ast::Query& query) {
    for (const ast::Term& answer : query.answer) term(answer);
    body(query.body);
  }

 private:
  void body(const ast::Body& body) { checkBodyLength(in_, at_, literals(body)); }

  /// Returns their number, with those in braces.
  std::size_t literals(const ast::Body& body) {
    std::size_t length = body.conditions.size();
    const auto count = [&](const auto& atomOrEdge) {
      name(atomOrEdge.predicate, atomOrEdge.position);
      ++length;
    };
    for (const auto* atoms : {&body.positive, &body.negative}) {
      for (const ast::Atom& atom : *atoms) atom.path ? forEachEdge(*atom.path, count) : count(atom);
    }
    for (const auto* atoms : {&body.positive, &body.negative})
      forEachTerm(*atoms, [this](const ast::Term& t) { term(t); });
    for (const ast::Condition& condition : body.conditions)
      length += literals(condition.left) + literals(condition.right);
    return length;
  }

  std::size_t literals(const ast::Expression& expression) {
    if (expression.isTerm()) term(expression.term);
    if (expression.kind != ast::Expression::Kind::Plain) name(expression.name, expression.term.position);
    std::size_t length = 0;
    for (const ast::Expression& operand : expression.operands) length += literals(operand);
    for (const ast::Body& braces : expression.body) length += literals(braces);
    return length;
  }

  void term(const ast::Term& term) {
    const bool constant = term.kind == ast::Term::Kind::Text || term.kind == ast::Term::Kind::Number;
    constant ? add(term.text) : name(term.text, term.position);
  }

  void name(std::string_view name, ast::Position at) {
    checkName(in_, at, name);
    add(name);
  }

  void add(std::string_view text) {
    constexpr std::size_t kPunctuation = 4;
    poll();
    bytes_ += text.size() + kPunctuation;
    in_.checkLimit(at_, bytes_, limits::kStatementBytes, "bytes in one statement");
  }

  const Scanner& in_;
  ast::Position at_;
  std::size_t bytes_ = 0;
};

}  // namespace

void checkSize(const Scanner& in, const ast::Statement& statement) {
  std::visit(SizeCheck(in, statement), statement.content);
}

void checkName(const Scanner& in, ast::Position at, std::string_view name) {
  in.checkLimit(at, name.size(), limits::kNameBytes, "bytes in a name");
}

void checkBodyLength(const Scanner& in, ast::Position at, std::size_t length) {
  in.checkLimit(at, length, limits::kBodyLength, "atoms, comparisons and path steps in a body");
}

void checkHeadLength(const Scanner& in, ast::Position at, std::size_t length) {
  in.checkLimit(at, length, limits::kHeadLength, "atoms and equalities in a head");
}

}  // namespace ontology::syntax
