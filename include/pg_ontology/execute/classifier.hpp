// Into which classes an unknown value gets if it is put into one. The program's facts count, but it has no
// inputs.
#pragma once

#include <memory>

#include "pg_ontology/engine/context.hpp"
#include "pg_ontology/logic/program.hpp"

namespace ontology {

class Classifier {
 public:
  /// The classes are unary predicates, in ascending order. The program has no paths or definitions.
  Classifier(Program program, Goals classes, Context& context);
  ~Classifier();

  /// Does the work that these classes can share.
  void prepare(const Goals& asked);
  /// In ascending order, and with the class itself. Empty if the value leaves no model. Throws LimitExceeded
  /// if that is undecided.
  Goals around(PredicateId sub);

 private:
  class OnTypes;

  Goals aroundByPlan(PredicateId sub);

  Program program_;
  Goals classes_;
  Context& context_;
  std::unique_ptr<OnTypes> onTypes_;  // if the rules have the shapes of a description logic
};

}  // namespace ontology
