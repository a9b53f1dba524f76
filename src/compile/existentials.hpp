// Two ways to a program that invents nothing and has the same facts over constants.
// Both need separateWitnesses() first, and throw RewriteBudget::Exhausted.
#pragma once

#include "clauses.hpp"

namespace ontology {

/// Which conclusions about a bag get a predicate for what they require of the data.
enum class Folding : bool {
  /// Those about a bag that imports no invented value. Deeper conclusions are copied into one another, where
  /// a name would hide from subsumption what it stands for, and the combinations of names would multiply.
  /// This ends for nearly frontier-guarded rules.
  AtRoots,
  /// All. This ends for warded rules, whose recursion may pass through any number of constants.
  Always,
};

/// Finds a rule for each way in which a bag returns a fact to its caller, in the manner of Gottlob, Rudolph
/// and Šimkus, "Expressiveness of Guarded Existential Rule Languages". The program has to be localized.
Program saturate(Program program, Folding folding, RewriteBudget& budget);

/// Writes each Skolem term as the list of its constants, with one predicate for each form of a fact, as in
/// Krötzsch and Rudolph, "Extending Decidable Existential Rules by Joining Acyclicity and Guardedness".
/// It takes any bodies, but the chase has to end.
Program flattenSkolemTerms(Program program, RewriteBudget& budget);

}  // namespace ontology
