// The forward flow of types from sources and constants through the rules.
#pragma once

#include <deque>
#include <vector>

#include "skeleton.hpp"

namespace ontology {

/// The least fixpoint, so it does not depend on the order of rules or atoms. A slot that no constant can
/// reach then gets the type that its rules suggest, which gives an empty result sensible columns.
class TypeFlow {
 public:
  /// Whether equalities turn unknown values into constants.
  enum class Merges : bool { No, Yes };
  /// Whether suggested types count.
  enum class Suggestions : bool { No, Yes };

  TypeFlow(const Skeleton& skeleton, TypeSystem& types, Merges merges);

  const Sorts& at(SlotId slot) const { return sorts_[slot]; }
  /// Whether an equality may make an unknown value there a constant that has no type yet.
  bool takesUntyped(SlotId slot) const { return merges_ == Merges::Yes && merged_[slot].untyped; }
  /// Whether the slot is a parameter that leaves its term free to take values from elsewhere.
  bool isLoose(SlotId slot) const { return skeleton_.slots()[slot].parameter && sorts_[slot].flags != 0; }

  /// Works out the variables of a clause, for of() to read.
  void enter(const Clause& clause, Suggestions suggestions = Suggestions::Yes);
  /// Also gives the `_` of its negated paths and defined atoms their sorts.
  void enterWithWildcards(const Clause& clause);
  Sorts of(Term term) const;
  Sorts of(const Expression& expression) const;
  std::vector<Sorts> ofOperands(const Expression& expression) const;
  /// Enters it, and tells whether some variable has nothing but the domain to take its values from.
  bool rangesOverDomain(const Clause& clause);

 private:
  void run(Suggestions suggestions);
  void enqueue(const std::vector<std::uint32_t>& clauses);
  void grow(SlotId slot, const Sorts& sorts);
  void put(SlotId slot, const Sorts& sorts);
  void fire(const Clause& clause);
  void carryMergesBack(const Clause& clause);
  void mergeInto(SlotId slot, const Sorts& constants);

  void constrain(Variable variable, const Sorts& sorts);
  bool isResolved(Term term) const { return !term.isVariable() || resolved_[term.variable()]; }
  bool isResolved(const Expression& expression) const;
  bool assign(const Expression& target, const Expression& source);
  bool resolveLoose(const Atom& atom, bool fromDomain);

  const Skeleton& skeleton_;
  TypeSystem& types_;
  Merges merges_;
  std::vector<Sorts> sorts_;     // by slot
  std::vector<Sorts> merged_;    // by slot: the constants that an unknown value here may become
  std::vector<bool> suggested_;  // by slot
  Sorts domain_;                 // of the terms of all facts
  std::vector<std::uint32_t> domainReaders_;
  std::deque<std::uint32_t> pending_;
  std::vector<bool> queued_;

  const Clause* clause_ = nullptr;
  Suggestions suggestions_ = Suggestions::No;
  std::vector<Sorts> variables_;
  std::vector<bool> resolved_;
  bool tookDomain_ = false;
};

}  // namespace ontology
