// Recognizes the wide predicates that are regular paths over narrow ones, however their rules are written.
#pragma once

#include <compare>
#include <optional>
#include <set>

#include "extent.hpp"
#include "pg_ontology/base/graph.hpp"

namespace ontology::placement {

/// An automaton without empty moves. It starts in state 0, which does not accept.
struct Walk {
  struct Move {
    std::size_t from;
    PredicateId step;  // narrow and binary
    bool backwards;
    std::size_t to;
    friend auto operator<=>(const Move&, const Move&) = default;
  };

  std::size_t states = 0;
  std::set<Move> moves;
  std::set<std::size_t> accepting;
};

/// The rules that walks can be made of, as they were when this was constructed.
struct LongRules {
  LongRules(const Program& program, const Extent& extent);

  /// Whether a walk has to look into the rules of the predicate, since one node may not have both its values.
  bool isLong(PredicateId predicate) const { return byHead.contains(predicate); }
  bool inOneRecursion(PredicateId a, PredicateId b) const { return recursions.of[a] == recursions.of[b]; }

  std::multimap<PredicateId, Rule> byHead;
  Components recursions;
  std::set<PredicateId> stated;  // the predicates that may have facts which no plain rule derives
};

/// Nothing unless each rule below the wide predicate is a chain from one argument to the other, and each
/// recursion keeps to one end of its chains. Adds rules for the steps.
std::optional<Walk> walkOf(Program& program, const Extent& extent, const LongRules& rules, PredicateId wide);

/// Moves each variable that only one narrow atom and what it covers have into a rule of its own. `rule` must
/// not be one of the program's.
void foldEars(Program& program, const Extent& extent, Rule& rule);

}  // namespace ontology::placement
