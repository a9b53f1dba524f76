// Prepares the aggregates of a program for its histories. See aggregate_trace.hpp.
#pragma once

#include "pg_ontology/provenance/history.hpp"

namespace ontology {

/// Asks for the final facts that the aggregates need, and keeps interim values from all that is outside their
/// recursion. If it asks, it freezes the inputs and returns all negated predicates that a history may not
/// have whole.
Goals addFinalFacts(TracedProgram& traced, Context& context);

/// Keeps the 0 of a count or sum from the groups that have been merged into others.
void guardZeros(TracedProgram& traced);

}  // namespace ontology
