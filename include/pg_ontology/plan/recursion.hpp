// A recursion through an aggregate is a stratum of its own. What it reads are the certain answers of a
// smaller problem, and what it derives are sources of the rest. So it works above and beneath every method.
#pragma once

#include "pg_ontology/aggregate/recursion.hpp"
#include "pg_ontology/plan/plan.hpp"

namespace ontology {

/// What a node::Recursion does between its two children. The first goals of the lower one are the predicates
/// below the recursion, in their order.
struct RecursionPlan {
  /// Facts with invented values that the rest has to share with the recursion.
  struct Handover {
    std::size_t goal;  // of the lower child
    SourceId into;
  };
  Recursion recursion;
  std::vector<SourceId> into;  // by goal of the recursion
  /// Then the rest gets the facts below in place of their rules and equalities.
  bool readsInvented = false;
  std::vector<Handover> passed;
  bool allConflicts = false;  // these two are the problem's
  bool keepInvented = false;
};

/// By predicate: where it stands to a recursion.
enum class Tier : std::uint8_t {
  Below,  // it depends neither on the recursion nor on a choice
  Within,
  Above,
  Beside,  // it depends on a choice, but not on the recursion
};

/// Restricts the recursion to the values of one argument of each predicate that the rest of the problem can
/// ask about, if there are such arguments. Rules below compute these values, since a demand that came out of
/// the recursion itself would make each group wait for the others. Each rule of the recursion has one head
/// atom.
void restrictToDemand(Problem& problem, std::vector<Tier>& tiers);

}  // namespace ontology
