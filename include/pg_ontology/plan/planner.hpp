// Chooses the method. It reads no data.
#pragma once

#include <optional>

#include "pg_ontology/plan/plan.hpp"

namespace ontology {

/// The plan of the first strategy that takes the problem. Throws Unsupported for a program that has no
/// meaning.
Plan planFor(Problem problem, const Settings& settings);
Plan planFor(Request request);

/// By a method that reports a clash with its two constants. The problem is stratified and narrowed, and has
/// no `==`, sources or constraints.
Plan planForClashes(Problem problem, const Settings& settings);

/// Nothing unless one run of one method decides it. The problem is stratified, and has no paths or
/// definitions.
std::optional<Plan> directPlanFor(Problem problem, const Settings& settings);

/// A Stable node, or a Replan that has to read first, even if there is no choice. For listing the models.
Plan groundingPlanFor(Problem problem, const Settings& settings);

/// Whether the choices can be grounded to the end, or in bags. The problem has no equalities.
bool groundsWithoutSearch(const Problem& problem, const Settings& settings);

/// For a problem that the two bounds have left open: its rewriting by piece unifiers, if that ends within the
/// search limit.
std::optional<Plan> planAfterSearch(const Request& request);

/// Why a search has not settled it: the rule that breaks each class.
Error undecidedError(const Request& request);

}  // namespace ontology
