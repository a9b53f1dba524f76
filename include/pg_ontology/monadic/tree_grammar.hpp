// A finite description of tree-like structures: the bags of an endless chase, or the expansions of a
// recursive query. A shape stands for subtrees, and a node is one way to begin one.
#pragma once

#include <set>

#include "pg_ontology/logic/rule.hpp"
#include "pg_ontology/monadic/implications.hpp"

namespace ontology {

using ShapeId = Id<struct ShapeTag>;

struct TreeGrammar {
  struct Child {
    ShapeId shape;
    std::vector<Value> values;  // distinct: those of the parent that it shares
  };

  /// Its local values are first those that it shares with its parent, and then its own.
  struct Node {
    ShapeId shape;
    std::uint32_t shared = 0;
    std::uint32_t size = 0;
    bool isRoot = false;  // all facts are its own, even those over constants alone
    Theory theory;        // its facts, and after groundRules() all that follows within it
    std::vector<Child> children;

    bool owns(Value value) const { return isRoot || (value.isLocal() && value.index() >= shared); }
    bool owns(const Fact& fact) const;
  };

  static Value local(std::size_t index) { return {Value::Tag::Local, static_cast<std::uint32_t>(index)}; }

  ShapeId addShape() { return ShapeId(shapes++); }
  void addGlobals(const std::vector<Rule>& rules);
  /// Turns each value but the globals into the child's name for it, and returns what the child shares.
  std::vector<Value> share(std::vector<Value>& values) const;

  std::size_t shapes = 0;
  std::vector<Node> nodes;
  FactTable facts;
  std::set<Value> globals;  // the constants of the rules: every node shares them under their own names
};

/// Adds to each node the instances of the rules that have one of its own values and may fire. Facts
/// over shared values alone are left for the parent to supply. A witness rule adds children, of new shapes
/// with one node each. The rules have been through localizeEverywhere().
void groundRules(TreeGrammar& grammar, const std::vector<Rule>& rules);

}  // namespace ontology
