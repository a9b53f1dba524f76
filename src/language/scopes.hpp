// Which variables of a body are bound, outside all braces and within each pair.
#pragma once

#include <map>
#include <string_view>
#include <vector>

#include "pg_ontology/language/ast.hpp"

namespace ontology::syntax {

/// The body is a scope, and so are the arguments and braces of each aggregate. The group of an aggregate is
/// those of its variables that a scope around it has too.
///
/// A variable is bound by a positive atom, by `X = expression` once the expression's variables are, and by
/// the scope around. An aggregate binds its group once all of that is bound within it. These are Horn
/// clauses, and one propagation finds their least model.
class Scopes {
 public:
  /// `outside` has the terms of the head.
  Scopes(const ast::Body& body, const std::vector<const ast::Term*>& outside);

  /// `scope` is the body, or the braces of one of its aggregates.
  bool binds(const ast::Body& scope, std::string_view variable) const;

 private:
  /// A variable in one scope, or that an aggregate has all its group.
  struct Node {
    bool bound = false;
    std::vector<std::size_t> waiting;  // implications
  };
  struct Implication {
    std::size_t conclusion;
    std::size_t missing;
  };
  struct Scope {
    Scope* outer = nullptr;
    std::map<std::string_view, std::size_t> variables;       // to nodes
    std::vector<std::pair<std::size_t, std::size_t>> group;  // the node here, and that in the outer scope
  };

  void addBody(Scope& scope, const ast::Body& body, const std::vector<ast::Expression>& arguments);
  void addNeeds(Scope& scope, const ast::Expression& expression, std::vector<std::size_t>& needs);
  std::size_t addAggregate(Scope& outer, const ast::Expression& aggregate);
  std::size_t node(Scope& scope, std::string_view variable);
  void imply(const std::vector<std::size_t>& premises, std::size_t conclusion);
  void propagate();

  std::map<const ast::Body*, Scope> scopes_;
  std::vector<Node> nodes_;
  std::vector<Implication> implications_;
  std::vector<std::size_t> ready_;
};

}  // namespace ontology::syntax
