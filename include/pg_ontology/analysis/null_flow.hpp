// Where unknown values can go. Finer than affected positions: it follows each origin of nulls on its own, as
// joint acyclicity and shyness do, so a join of nulls from different origins is known to hold no null.
#pragma once

#include <boost/dynamic_bitset.hpp>
#include <vector>

#include "pg_ontology/base/graph.hpp"
#include "pg_ontology/logic/program.hpp"

namespace ontology {

struct Position {
  PredicateId predicate;
  unsigned argument = 0;
};

/// Ignores paths and definitions.
class NullFlow {
 public:
  /// An existential variable of the rule with this index, or else a position given to the constructor.
  struct Inventor {
    std::optional<std::size_t> rule;
    Variable variable;
  };
  /// A set of indexes into inventors().
  using Set = boost::dynamic_bitset<>;

  /// With Follow, a null can also stand wherever one can that an equality may merge it with.
  enum class Merging : bool { Ignore, Follow };

  /// `unknowns` are positions that hold nulls before any rule runs; they are the first inventors.
  explicit NullFlow(const Program& program, const std::vector<Position>& unknowns = {},
                    Merging merging = Merging::Ignore);

  const std::vector<Inventor>& inventors() const { return inventors_; }
  /// Whose nulls can stand at the position.
  const Set& at(Position position) const;
  /// Whose nulls a body variable can hold. None if it is ordered, computed with or restricted to constants.
  Set of(const Rule& rule, Variable variable) const;
  /// The body variables that can hold a null of any inventor, or of one in `among`.
  Variables harmful(const Rule& rule) const;
  Variables harmful(const Rule& rule, const Set& among) const;

  /// Whose nulls an equality can make equal to something else. Empty unless merging is followed.
  const Set& mergeable() const { return mergeable_; }
  /// The inventors of the rules that are marked in a vector by rule.
  Set inventorsOf(const std::vector<bool>& rules) const;

 private:
  class Agenda;

  void propagate(const Program& program, Agenda& agenda);
  bool passGroups(const Program& program, Agenda& agenda);
  bool merge(const Program& program, Agenda& agenda);
  Set& slot(Position position);

  std::vector<Inventor> inventors_;
  std::vector<std::size_t> firstPosition_;  // by predicate
  std::vector<Set> positions_;              // of no size until a null arrives
  Set none_;
  Set unknowns_;
  Set mergeable_;
};

/// The positions that a nullable column fills, or where a stated fact has a null.
std::vector<Position> unknownPositions(const Program& program);

}  // namespace ontology
