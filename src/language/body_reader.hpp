// The body of a native rule: atoms, negation, paths, and comparisons between expressions.
#pragma once

#include "atom_reader.hpp"

namespace ontology::syntax {

class BodyReader {
 public:
  BodyReader(Scanner& in, AtomReader& atoms) : in_(in), atoms_(atoms) {}

  /// Reads up to the full stop, and leaves that.
  ast::Body body() { return literals().tree; }
  /// Whether an atom comes next, as opposed to a comparison that starts with a name.
  bool atAtom();
  /// Whether `not` comes next as a keyword, as opposed to a predicate or a constant.
  bool atNegation();

 private:
  /// A chain of operators deepens a tree without any recursion here, so depth is tracked apart.
  template <class Tree>
  struct Measured {
    Tree tree;
    std::size_t depth = 1;
  };
  using Expression = Measured<ast::Expression>;
  using Path = Measured<ast::Path>;

  Measured<ast::Body> literals();
  ast::Atom negatedAtom();
  std::optional<ast::Atom> positiveAtom();
  bool atRestOfCondition() const;
  ast::Atom atomOrPath();
  Measured<ast::Condition> condition();
  Comparison comparison();
  Expression expression(int precedence = 0);
  Expression operand();
  Expression primary();
  Expression call();
  bool acceptDistinct();
  void adopt(Expression& parent, Expression operand) const;
  Expression combine(Operator op, Expression left, Expression right) const;
  Path pathList(ast::Path::Kind kind);
  Path pathStep();
  Path wrap(ast::Path::Kind kind, Path part) const;

  Scanner& in_;
  AtomReader& atoms_;
  std::size_t depth_ = 0;
};

}  // namespace ontology::syntax
