// Answers a nested query over an endless chase. The bags are compiled away into their behaviours, which
// leaves definitions over the root's facts. Where a variable or a flag would take a value of a bag, it takes
// a token that names a piece or a residual there.
#pragma once

#include "pg_ontology/engine/context.hpp"
#include "pg_ontology/monadic/upper_rules.hpp"

namespace ontology {

/// It invents nothing, and has no inputs.
struct RootProgram {
  Program program;
  PredicateId answers;  // of the question
};

/// `lower` is what takeUpperRules() left, stratified and without equalities or constraints. The head of
/// `question` has distinct variables, none of them harmful. Nothing if either is beyond the summaries.
std::optional<RootProgram> compileMarks(Program lower, const UpperRules& upper,
                                        const UpperRules::Entry& question, Context& context);

}  // namespace ontology
