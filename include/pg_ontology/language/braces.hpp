// Ways through a body that also enter the braces of its aggregates. Each takes a tree that is const or not.
#pragma once

#include "pg_ontology/language/ast.hpp"

namespace ontology::ast {

/// Calls `visit` for the body, and then for each that stands in braces, however deep.
template <class BodyOrExpression, class Visit>
void forEachBody(BodyOrExpression& tree, const Visit& visit) {
  if constexpr (requires { tree.conditions; }) {
    visit(tree);
    for (auto& condition : tree.conditions) {
      forEachBody(condition.left, visit);
      forEachBody(condition.right, visit);
    }
  } else {
    for (auto& operand : tree.operands) forEachBody(operand, visit);
    for (auto& braces : tree.body) forEachBody(braces, visit);
  }
}

template <class MaybeConstBody, class Visit>
void forEachAtom(MaybeConstBody& body, const Visit& visit) {
  forEachBody(body, [&](auto& each) {
    for (auto& atom : each.positive) visit(atom);
    for (auto& atom : each.negative) visit(atom);
  });
}

}  // namespace ontology::ast
