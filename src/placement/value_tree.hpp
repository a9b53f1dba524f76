// The tree of invented values, as rules that the others can read.
//
// Each witness rule invents one value, a *node*, from the values of its trigger, which the node *imports*.
// The youngest invented one among those is its parent; if there is none, its parent is the root. A node knows
// a value by its *address*, a constant: the first position at which it is imported, `self`, or else `far`. So
// a rule can speak of all the values around a node, and still have the node as its only invented value.
//
// The line from a node to its parent is named in two ways. An *edge* is the witness rule with the imported
// values. A *port* is the same with the addresses that the parent has for them.
#pragma once

#include <map>
#include <set>

#include "draft.hpp"

namespace ontology::placement {

/// Carries facts with the same further arguments across each edge, in one direction.
struct Channel {
  Helper atChild;   // node
  Helper atParent;  // node, port
  Helper atRoot;    // edge
};

enum class Direction : bool { Up, Down };

/// Splits each witness rule with several new values into a chain of rules with one.
void inventOneByOne(Program& program);

class ValueTree {
 public:
  /// Every node also imports the `constants`. `model` lends its origin to the new rules.
  ValueTree(Program& program, const std::set<Value>& constants, const Rule& model);

  Program& program() const { return program_; }
  OriginId origin() const { return model_.origin; }
  Draft draft() const { return {program_, model_}; }

  /// The most values that a node imports. An edge or a port has one term more.
  std::size_t width() const { return width_; }
  Terms freshEdge(Draft& draft) const { return draft.fresh(width_ + 1); }
  static Term position(std::size_t index) { return Value::small(static_cast<std::uint32_t>(index)); }
  Term self() const { return position(width_); }
  Term far() const { return position(width_ + 1); }

  Channel open(const std::string& name, std::size_t arity, Direction direction) const;
  /// The facts of a narrow atom, at their youngest value. Its arguments are that node, the addresses of
  /// `addressed`, and the other variables of the atom.
  Helper atNodes(const Atom& atom, const Variables& addressed, const Rule& rule) const;
  /// The draft with `node`, which is one of the variables, and the addresses that it has for them.
  Draft addressing(Draft draft, Variable node, const Variables& variables, Terms& addresses) const;

  Helper has;          // node, address: not far
  Helper outside;      // node, address: not self
  Helper ports;        // node, port
  Helper samePort;     // node, port, port
  Helper sees;         // node, port, the node's address of a value, the child's
  Helper rootEdges;    // edge
  Helper sameEdge;     // edge, edge
  Helper rootValue;    // edge, address, value
  Helper rootImports;  // edge, value

 private:
  void addWitness(const Rule& rule, Term tag, const Terms& constants);
  void addPorts(const Rule& rule, Term tag, const Terms& constants);

  Program& program_;
  Rule model_;
  std::size_t width_ = 0;
  Helper value_;   // node, address, value
  Helper edges_;   // node, its edge
  Helper opened_;  // node, port, edge
};

}  // namespace ontology::placement
