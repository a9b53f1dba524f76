// Grounds one aggregate: the values that each group may have, and the rules that say which a model has.
//
// No recursion passes through it, so a model settles the inputs before the value (Lifschitz and Turner,
// "Splitting a Logic Program"). The rules of a group have only its own atoms, so groups stay apart.
#pragma once

#include <functional>
#include <optional>

#include "pg_ontology/engine/fixpoint.hpp"
#include "pg_ontology/stable/ground_program.hpp"

namespace ontology::stable {

class Tally {
 public:
  /// The literal of a fact that is possible.
  using LiteralOf = std::function<Literal(PredicateId, Row)>;
  static constexpr RowNumber kAll = std::numeric_limits<RowNumber>::max();

  /// The aggregate is as reduceToTallies() leaves it, and `thresholds` as addThresholds() gives them.
  Tally(Aggregate aggregate, std::optional<PredicateId> thresholds)
      : aggregate_(std::move(aggregate)), thresholds_(thresholds) {}

  PredicateId result() const { return aggregate_.result; }
  PredicateId inputs() const { return aggregate_.matches; }

  /// Derives each value that a group may have, if the first `certain` inputs hold and any of the others.
  std::unique_ptr<Step> step(RowNumber certain) const;
  /// Defines the atoms of those values.
  void addRules(Store& store, RowNumber certain, const LiteralOf& literalOf, GroundProgram& program) const;

 private:
  class ValueStep;
  class Group;

  void forEachGroup(Store& store, RowNumber certain, const std::function<void(Group&)>& visit) const;

  Aggregate aggregate_;
  std::optional<PredicateId> thresholds_;
};

}  // namespace ontology::stable
