// What the two methods for a recursion share.
#pragma once

#include <optional>

#include "pg_ontology/aggregate/recursion.hpp"

namespace ontology {

/// By predicate below the recursion.
using LowerFacts = std::vector<Relation>;

/// The relations for a program that extends the recursion's. It borrows the lower ones, indexes and all.
class Workspace : public Store {
 public:
  Workspace(const Program& program, const Recursion& recursion, LowerFacts& lower, Context& context);
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;
  ~Workspace() { exchange(); }

  /// No step that has read the relation may run again.
  void reset(PredicateId predicate) { (*this)[predicate] = Relation((*this)[predicate].arity()); }
  std::vector<Rows> takeGoals();

 private:
  void exchange();

  const Recursion& recursion_;
  LowerFacts& lower_;
};

/// A condition that binds a variable.
struct Assignment {
  Variable variable;
  const Condition* condition;

  const Expression& value() const;
};

/// Those of the rule, in an order in which they can be made. Adds their variables to `bound`.
std::vector<Assignment> assignmentsOf(const Body& body, std::vector<bool>& bound);
/// By variable of the rule.
std::vector<bool> boundByAtoms(const Rule& rule);

/// Whether a computed value can become part of a group. Otherwise there are finitely many groups.
bool computesGroups(const Recursion& recursion);

}  // namespace ontology
