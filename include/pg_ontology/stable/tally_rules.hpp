// Prepares the aggregates of the open part for grounding.
#pragma once

#include <optional>

#include "pg_ontology/logic/program.hpp"

namespace ontology::stable {

/// Leaves only the sum, min or max of the last argument of the matches, which is a constant. Rules compute
/// it, so a computation that fails is treated as any other. Throws Unsupported for any other aggregate than
/// these, count and avg, and for one in a recursion. The program has its group rules, before and after.
void reduceToTallies(Program& program);

/// A sum of n choices can have 2^n values. If its readers only compare it, then all values between two
/// neighbouring thresholds are alike to them, and one can stand for the others.
///
/// Returns, by aggregate, a predicate with each group and at least its thresholds; or nothing, if each value
/// counts.
std::vector<std::optional<PredicateId>> addThresholds(Program& program, const Goals& goals);

}  // namespace ontology::stable
