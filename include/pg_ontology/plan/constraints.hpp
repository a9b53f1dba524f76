// Constraints as goals, so that a method has nothing to do but derive facts.
#pragma once

#include <span>
#include <vector>

#include "pg_ontology/engine/outcome.hpp"

namespace ontology {

class ConstraintChecks {
 public:
  /// Replaces each constraint by observer rules, and appends their predicates to `goals`.
  ConstraintChecks(Program& program, Goals& goals, bool withWitnesses);

  /// How many goals it added.
  std::size_t size() const { return goals_; }
  /// Takes the facts of those goals off the end of the result, and adds the conflicts that they show.
  void report(Entailment& result) const;

 private:
  struct Check {
    Rule constraint;
    /// The arguments of its goals. With witnesses, the first has all variables; if some can hold an invented
    /// value, which methods do not return, a second has the others.
    std::vector<Variables> views;
  };

  static void report(const Check& check, std::span<const Rows> facts, std::vector<Conflict>& conflicts);

  std::vector<Check> checks_;
  std::size_t goals_ = 0;
  bool withWitnesses_;
};

/// For pg_ontology.check_consistency = off: drops the constraints that cannot choose between models, and the
/// equalities that have no null or name to merge. Undecided axioms stay, since they may add facts.
void dropIdleConstraints(Program& program);

}  // namespace ontology
