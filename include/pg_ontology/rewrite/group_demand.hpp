// Magic sets for the groups of an aggregate. Its matches are a problem of their own, so the constants in the
// rules above it would not reach them.
#pragma once

#include <map>
#include <optional>

#include "pg_ontology/logic/program.hpp"

namespace ontology {

class GroupDemand {
 public:
  /// `lower` is the part of `whole` below the aggregates, and takes the new rules. They read only the
  /// predicates that are `usable`. Neither program has paths or definitions, or an equality that can merge.
  GroupDemand(const Program& whole, const Goals& goals, std::vector<bool> usable, Program& lower);

  /// Leaves out matches whose groups no rule can ask for: if few are left, or if they could make a
  /// computation fail. Returns whether it has.
  bool restrict(const Aggregate& aggregate);

 private:
  /// A unary predicate with at least the values that are asked for at an argument.
  struct Wanted {
    PredicateId values;
    bool few = true;
  };
  struct Reader {
    const Rule* rule;
    const Atom* atom;
  };

  std::optional<Wanted> wanted(PredicateId predicate, unsigned argument);
  std::optional<Wanted> collect(PredicateId predicate, unsigned argument);
  std::optional<Body> narrowing(const Rule& rule, Variable variable, bool& few);

  const Program& whole_;
  const Goals& goals_;
  std::vector<bool> usable_;
  Program& lower_;
  std::vector<bool> seeded_;
  std::vector<bool> open_;
  std::vector<std::vector<Reader>> readers_;  // by predicate
  std::map<std::pair<PredicateId, unsigned>, std::optional<Wanted>> known_;
  unsigned depth_ = 0;
};

}  // namespace ontology
