// A strategy is a way to solve some problems exactly. planner.cpp has the table of them.
#pragma once

#include <optional>
#include <string>
#include <variant>

#include "pg_ontology/analysis/termination.hpp"
#include "pg_ontology/plan/passes.hpp"

namespace ontology {

/// A stratified problem with its constraints as goals, after the passes that all methods share.
struct NormalForm {
  NormalForm(Problem problem, const Settings& settings);

  Task task;
  Keep keep;
  ConstraintChecks checks;
  /// The task before Normalize, if its witnesses had to depend on whole bodies.
  std::optional<Task> pruned;
  bool merges = false;
  std::optional<NullFlow> flow;
  Termination termination;
  bool ends = false;
};

/// What the strategies see of a request, and share.
class Planning {
 public:
  explicit Planning(Request request) : request(std::move(request)) {}

  const Problem& problem() const { return request.problem; }
  const Settings& settings() const { return request.settings; }
  /// Made on first use. If no rule invents values the chase is sure to take it, and it uses the problem up.
  NormalForm& normalForm();

  /// A plan that reads the sources and then plans anew, if the problem has any.
  std::optional<Plan> afterReading() const;

  Request request;
  bool isLastResort = false;  // a tentative strategy has found that those below cannot do better

 private:
  std::optional<NormalForm> normalForm_;
};

/// Why a strategy does not take a problem.
struct Refusal {
  std::string reason;  // empty if the problem lacks a rare feature, which is not worth a line of each plan
};
using Attempt = std::variant<Plan, Refusal>;

Attempt settleAggregates(Planning& planning);
Attempt solveRecursiveAggregates(Planning& planning);
/// Throws Unsupported if any is left, so that no strategy below sees one.
Attempt refuseAggregates(Planning& planning);
Attempt watchUndecidedAxioms(Planning& planning);
Attempt lookForNulls(Planning& planning);
Attempt reasonOnTypes(Planning& planning);
Attempt mergeNames(Planning& planning);
Attempt solveStableModels(Planning& planning);
Attempt aggregateInEachModel(Planning& planning);
Attempt summarizeBags(Planning& planning);
Attempt chaseShyRules(Planning& planning);
Attempt rewriteStickyRules(Planning& planning);
Attempt waitForParameters(Planning& planning);
Attempt obeyForcedMethod(Planning& planning);
Attempt chaseToTheEnd(Planning& planning);
Attempt mergeHarmlessly(Planning& planning);
Attempt rewriteOrientedRules(Planning& planning);
Attempt reasonOnTypesAfterAll(Planning& planning);
Attempt placeDistantValues(Planning& planning);
Attempt rewriteByPieces(Planning& planning);
Attempt splitInHalves(Planning& planning);
Attempt settleNegatedLayer(Planning& planning);
Attempt searchBetweenBounds(Planning& planning);

/// As solveStableModels, for any problem.
Plan groundChoices(Planning& planning);
/// Throws Unsupported if `not` or `!=` in a rule can see the effect of an equality on the given NULLs, or on
/// an invented value.
void refuseVisibleMerging(const Program& program, const std::vector<Position>& unknowns);
/// Why a method for endless chases should not be tried, if so. It `pays` if the chase would be worse.
std::optional<Refusal> whyNotTried(Planning& planning, Method method, bool pays);
/// Why the problem may not be reduced to others, if so.
std::optional<Refusal> whyNotReduced(const Planning& planning);

inline constexpr const char* kAnotherIsForced = "pg_ontology.method names another";

}  // namespace ontology
