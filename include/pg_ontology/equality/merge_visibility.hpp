#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pg_ontology/analysis/null_flow.hpp"

namespace ontology {

/// `Y = Z :- ..., Y != Z` says the same without the inequality.
bool isIdleInequality(const Rule& rule, const Condition& condition);
/// Whether more facts or merges can take a match away from the body.
bool negatesOrDiffers(const Rule& rule);
/// The same, for a rule that adds to the model.
bool isNonMonotone(const Rule& rule);

/// A stable model is defined before any merging, so a rule's `not` or `!=` has no meaning if a merge could
/// change its outcome: directly, or by firing a rule below it. Returns a sentence that names such a rule.
/// Observers are exempt, since they see the merged model. `unknowns` are where SQL NULLs may be.
std::optional<std::string> whereMergingIsSeen(const Program& program, const std::vector<Position>& unknowns);

/// By aggregate: whether a merge of such values could change its matches.
std::vector<bool> aggregatesThatSeeMerges(const Program& program, const std::vector<Position>& unknowns);
/// The same, given the predicates whose facts a merge can change by itself.
std::vector<bool> aggregatesAbove(const Program& program, std::vector<std::uint32_t> changed);

}  // namespace ontology
