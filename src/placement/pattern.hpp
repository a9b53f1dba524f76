// A spanning body as a hypergraph on the variables that can be invented values.
#pragma once

#include <functional>

#include "draft.hpp"
#include "extent.hpp"

namespace ontology::placement {

struct Literal {
  enum class Kind : std::uint8_t { Atom, Inequality, Walk, Head };
  Kind kind;
  bool negated;
  Atom atom;         // for an inequality, just its terms
  Variables mobile;  // those that it has

  /// Whether one node has an address for all its values.
  bool isCompact() const { return !negated && kind != Kind::Walk; }
  bool touches(const Variables& variables) const { return !intersect(mobile, variables).empty(); }
};

/// A *part* is a connected set of mobile variables, with the literals that touch it.
class Pattern {
 public:
  using Blocks = std::vector<Variables>;

  /// The `parameters` stand for themselves at every node. Nodes know the other variables by their address.
  Pattern(const Rule& rule, const NullFlow& flow, Variables parameters, const std::set<PredicateId>& walks);

  /// Those that can be invented values. The others are placed at the root.
  const Variables& mobile() const { return mobile_; }
  const Variables& parameters() const { return parameters_; }
  /// The head is one, if it has a mobile variable.
  const std::vector<Literal>& literals() const { return literals_; }

  /// The variables outside the part whose addresses its literals need.
  Variables neighboursOf(const Variables& part) const;
  /// Those of them that have to be imported wherever the part is placed.
  Variables tiedTo(const Variables& part) const;
  Variables parametersOf(const Variables& part) const;
  bool hasHead(const Variables& part) const;
  bool canBeOneValue(const Variables& variables) const;
  /// Whether a negation or an inequality spans the two.
  bool tellsApart(const Variables& a, const Variables& b) const;

  Blocks partsOf(Variables variables) const;
  /// Each way to divide the variables into parts that can lie in different subtrees.
  void forEachDivision(const Variables& variables, const std::function<void(const Blocks&)>& visit) const;

 private:
  Variables gather(const Variables& part, const std::function<bool(const Literal&)>& counts) const;
  void divide(const Variables& left, Blocks& blocks, const std::function<void(const Blocks&)>& visit) const;

  Variables mobile_;
  Variables parameters_;
  std::vector<Literal> literals_;
  std::vector<NullFlow::Set> inventors_;  // by variable
};

/// With the empty one and the whole.
void forEachSubset(const Variables& variables, const std::function<void(const Variables&)>& visit);

}  // namespace ontology::placement
