// Which predicates depend on which, and the strata that follow.
#pragma once

#include <optional>
#include <vector>

#include "pg_ontology/base/graph.hpp"
#include "pg_ontology/logic/program.hpp"

namespace ontology {

/// An edge leads from each predicate to those that its rules, inputs, path or definition read.
Graph dependencyGraph(const Program& program);

struct Strata {
  /// By predicate: the most negations on a chain of dependencies below it.
  std::vector<unsigned> level;
  /// By predicate: whether it is on or above a cycle through negation or an `or` head. Its level is void.
  std::vector<bool> open;
  /// The rules that negate within a cycle, or have an `or` head.
  std::vector<const Rule*> choices;

  bool stratified() const { return choices.empty(); }
};

Strata stratify(const Program& program);

/// By predicate: the indexes of the rules that derive it. Each rule has one head atom.
std::vector<std::vector<std::size_t>> rulesByHead(const Program& program);

/// Null if none or several derive it.
const Rule* onlyRuleFor(const Program& program, PredicateId predicate);
/// Whether its body is one atom of distinct variables, and its head one atom of some of those.
bool readsOneAtom(const Rule& rule);
/// Whether an atom, negated or not, has one of the predicates that are marked.
bool readsAny(const Body& body, const std::vector<bool>& predicates);

/// The predicates of each recursion, in ascending order.
std::vector<Goals> recursionsOf(const Program& program);

}  // namespace ontology
