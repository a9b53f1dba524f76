#pragma once

#include <span>
#include <vector>

#include "pg_ontology/engine/store.hpp"

namespace ontology {

/// The variable that the condition would bind, given those that are bound already.
std::optional<Variable> assignedBy(const Condition& condition, const std::vector<bool>& bound);

/// The positive atoms of the body in a cheap order, judged from the rows that each has to read now.
/// Greedy from each of a few starts, so polynomial in the length of the body. The `given` variables have
/// their values from the outset.
std::vector<std::size_t> orderJoin(const Rule& rule, std::span<const Range> ranges, Store& store,
                                   std::span<const Variable> given);

}  // namespace ontology
