#pragma once

#include <vector>

#include "pg_ontology/chase/witness_step.hpp"

namespace ontology {

/// Which of the goals' facts a method returns.
enum class Keep { Constants, Unknowns, All };

/// Moves the goals' facts out of the store, which is of no use afterwards.
std::vector<Rows> takeGoals(Store& store, const Goals& goals, Keep keep);

/// The chase of a stratified program after separateEqualities() and separateWitnesses(), with its constraints
/// turned into rules. It ends if the program and the policy make it.
class Chase {
 public:
  struct Options {
    /// Observers wait for observe(). Equalities imply it.
    bool observeLast = false;
    bool allConflicts = false;
    /// By rule: whether its work counts against the search budget. May be empty.
    std::vector<bool> metered;
    /// Where `==` merges names. Without it, `==` is `=`.
    NameGroups* names = nullptr;
  };

  Chase(Store& store, WitnessPolicy& policy, const Options& options);

  /// Applies rules and equalities until nothing changes, or until two constants clash.
  void run();
  /// Offers the declined triggers again, and runs on.
  void resume();
  /// Evaluates the observers on the merged model. Nothing runs after this.
  void observe();
  /// observe(), then the result.
  Entailment finish(const Goals& goals, Keep keep);

  Merger& merger() { return merger_; }

 private:
  Store& store_;
  Merger merger_;
  Fixpoint model_;
  Fixpoint observers_;
  std::vector<WitnessStep*> witnessSteps_;
  bool allConflicts_;
};

}  // namespace ontology
