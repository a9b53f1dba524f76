#include "pg_ontology/aggregate/recursion.hpp"

#include "monotone_search.hpp"
#include "ordered_groups.hpp"
#include "pg_ontology/base/overloaded.hpp"

namespace ontology {
namespace {

std::vector<Rows> solveEitherWay(const Recursion& recursion, LowerFacts& lower, Context& context) {
  const auto monotone = [&](Patience patience) {
    return searchMonotone(recursion, lower, patience, context);
  };
  const auto succeed = [&](std::vector<Rows> facts, const char* method) {
    context.note(method);
    return facts;
  };
  // Where groups are computed, those that might come about can be without end.
  MonotoneOutcome first = monotone(computesGroups(recursion) ? Patience::Endless : Patience::Limited);
  if (!std::holds_alternative<std::vector<Rows>>(first)) {
    auto ordered = computeInOrder(recursion, lower, context);
    if (auto* facts = std::get_if<std::vector<Rows>>(&ordered))
      return succeed(std::move(*facts),
                     "Aggregates in the order of the data: exact because no group depends on itself.");
    if (std::holds_alternative<Slow>(first)) first = monotone(Patience::Endless);
    if (const auto* obstacle = std::get_if<Obstacle>(&first)) {
      const GroupCycle& cycle = std::get<GroupCycle>(ordered);
      throw Error(ErrorCode::Unsupported,
                  "a recursion through an aggregate is neither monotone nor ordered by the data",
                  "A group depends on itself: " + cycle.groups + ", in " +
                      recursion.program.describe(cycle.origin) + "\nIt is not monotone because " +
                      obstacle->reason + ", in " + recursion.program.describe(obstacle->origin),
                  "Remove the cycle from the data. Or test a count or a sum only by > or >=, and a min or a "
                  "max only in the direction in which it moves.");
    }
  }
  return succeed(std::get<std::vector<Rows>>(std::move(first)),
                 "Monotone aggregates: exact because a better value never takes back a conclusion.");
}

}  // namespace

std::vector<Rows> solveRecursion(const Recursion& recursion, std::vector<Rows> below, Context& context) {
  LowerFacts lower;
  for (Rows& rows : below) lower.emplace_back(rows.arity()).growTo(std::move(rows));
  try {
    return solveEitherWay(recursion, lower, context);
  } catch (const SearchBudget::Exhausted&) {
    throw Error(ErrorCode::LimitExceeded,
                "recursion through an aggregate did not end within pg_ontology.search_limit",
                "This aggregate keeps getting new groups or better values: " +
                    recursion.program.describe(recursion.program.aggregates.front().origin),
                "Bound the computed values, or raise pg_ontology.search_limit.");
  }
}

}  // namespace ontology
