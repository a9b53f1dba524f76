// What has to hold of each statement on its own, whatever format it came from.
#pragma once

#include "scanner.hpp"

namespace ontology::syntax {

/// The limits on its size.
void checkSize(const Scanner& in, const ast::Statement& statement);
/// That every variable is bound, every kind of term is in its place, and a definition is monadic.
void checkSafety(const Scanner& in, const ast::Statement& statement);

/// The readers call these as they go, so that a refusal is quick.
void checkName(const Scanner& in, ast::Position at, std::string_view name);
void checkBodyLength(const Scanner& in, ast::Position at, std::size_t length);
void checkHeadLength(const Scanner& in, ast::Position at, std::size_t length);

inline bool isPlainVariable(const ast::Term& term) {
  return term.kind == ast::Term::Kind::Variable;
}

// None of these looks into an aggregate, whose arguments and braces are a scope of their own.

template <class Visit>
void forEachAggregate(const ast::Expression& expression, const Visit& visit) {
  if (expression.kind == ast::Expression::Kind::Aggregate) return visit(expression);
  for (const ast::Expression& operand : expression.operands) forEachAggregate(operand, visit);
}

template <class Visit>
void forEachLeaf(const ast::Expression& expression, const Visit& visit) {
  if (expression.kind == ast::Expression::Kind::Aggregate) return;
  if (expression.isTerm()) visit(expression.term);
  for (const ast::Expression& operand : expression.operands) forEachLeaf(operand, visit);
}

template <class Visit>
void forEachEdge(const ast::Path& path, const Visit& visit) {
  if (path.kind == ast::Path::Kind::Edge) visit(path);
  for (const ast::Path& part : path.parts) forEachEdge(part, visit);
}

template <class Visit>
void forEachTerm(const std::vector<ast::Atom>& atoms, const Visit& visit) {
  for (const ast::Atom& atom : atoms) {
    for (const ast::Term& term : atom.terms) visit(term);
  }
}

template <class Visit>
void forEachTerm(const ast::Body& body, const Visit& visit) {
  forEachTerm(body.positive, visit);
  forEachTerm(body.negative, visit);
  for (const ast::Condition& condition : body.conditions) {
    forEachLeaf(condition.left, visit);
    forEachLeaf(condition.right, visit);
  }
}

}  // namespace ontology::syntax
