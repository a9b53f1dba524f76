// Backward rewriting: one step, and the closure under such steps. See compile/pieces.hpp.
#pragma once

#include <functional>

#include "clauses.hpp"

namespace ontology {

/// Thrown for a query in which it would matter whether two invented values are the same.
struct ComparesInvented {
  OriginId origin;
};

/// The queries that result from unifying any of the `open` atoms of a query with head atoms of the rule. Only
/// the `harmful` variables may meet invented values, which become slots where a test has them.
///
/// Several pieces are also unified at once: the result for one of them alone may be subsumed by the query
/// itself, and be dropped before the others have their turn.
std::vector<Rule> rewritingsOf(const Rule& query, const std::vector<std::size_t>& open,
                               const Variables& harmful, const Rule& rule, RewriteBudget& budget);

/// The most general queries that the steps lead to from this one, breadth first.
std::vector<Rule> coverOf(const Rule& query, const std::function<std::vector<Rule>(const Rule&)>& stepsFrom,
                          RewriteBudget& budget);

}  // namespace ontology
