// Divides a program into a stratified part, which any method may evaluate, and the part to be grounded.
#pragma once

#include "pg_ontology/logic/program.hpp"
#include "pg_ontology/rewrite/witnesses.hpp"

namespace ontology::stable {

/// The two programs have the same predicates. Nothing invented passes from one to the other.
struct Division {
  /// Stratified, with all the sources.
  Program settled;
  /// The rules on or above a choice, and those whose invented values they see. No sources. Its aggregates are
  /// as reduceToTallies() leaves them.
  Program open;
  /// The facts of `from` in the settled part are the stated facts of `to` in the open part.
  struct Handover {
    PredicateId from;
    PredicateId to;
  };
  std::vector<Handover> handovers;
  /// Whether an equality depends on a choice, or may merge a value of the open part. Then the division is
  /// void.
  bool mergesAcross = false;
};

enum class Opening {
  Least,
  Constraints,  // they all go to the open part
  Everything,   // every rule does
};

/// The widest scope that something in the program can tell from the narrowest.
WitnessScope witnessScopeFor(const Program& program);

/// A goal that is settled keeps only its facts that have no invented value.
Division divide(Program program, const Goals& goals, Opening opening);

}  // namespace ontology::stable
