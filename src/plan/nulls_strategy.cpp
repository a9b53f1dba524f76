// Equalities that a rule's `not`, `!=` or choice can see. Keys that need no merging among invented values are
// taken out first. For any other, such a `not` or `!=` has no meaning. A nullable column counts for that only
// if it has a NULL.
#include <algorithm>

#include "pg_ontology/equality/key_removal.hpp"
#include "pg_ontology/equality/keys.hpp"
#include "pg_ontology/equality/merge_visibility.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/disjuncts.hpp"
#include "pg_ontology/logic/parameters.hpp"
#include "pg_ontology/plan/strategy.hpp"

namespace ontology {
namespace {

/// Whether a keyed predicate can hold anything but given constants.
bool keysMayMerge(const Program& program) {
  std::vector<bool> unsettled(program.predicates.size());
  for (const Position position : unknownPositions(program)) unsettled[position.predicate] = true;
  for (const Rule& rule : program.rules) {
    for (const Atom& head : rule.head) unsettled[head.predicate] = true;
  }
  return std::ranges::any_of(program.rules, [&](const Rule& rule) {
    return equates(rule) && unsettled[rule.body.positive[0].predicate];
  });
}

/// Without a plan, the strategies below get what is left of the problem. Stratified rules that see no merge
/// suit the chase, and come to the keys by themselves if it does not end.
std::optional<Plan> takeKeysOut(Planning& planning) {
  Program& program = planning.request.problem.program;
  if (std::ranges::none_of(program.rules, equates) || std::ranges::any_of(program.rules, &Rule::mergesNames))
    return std::nullopt;
  inventInConjunctions(program);
  if (!hasOnlyKeys(program) || whyNotStronglyNonConflicting(program))
    return confineIdleKeys(program) ? takeKeysOut(planning) : std::nullopt;
  if (!keysMayMerge(program)) return std::nullopt;
  const bool grounds = planning.settings().method == Method::Game || !stratify(program).stratified();
  if (!grounds && !whereMergingIsSeen(program, unknownPositions(program))) return std::nullopt;
  if (readsParameters(program)) return std::get<Plan>(waitForParameters(planning));
  return Plan{node::Merge{{planning.problem(), planning.settings()}}};
}

}  // namespace

void refuseVisibleMerging(const Program& program, const std::vector<Position>& unknowns) {
  const std::optional<std::string> where = whereMergingIsSeen(program, unknowns);
  if (!where) return;
  throw Error(
      ErrorCode::Unsupported, "negation or != in a rule can see a value that an equality may merge", *where,
      "Move the test into the query, which sees the merged values, or state the equality as a constraint.");
}

Attempt lookForNulls(Planning& planning) {
  if (std::optional<Plan> plan = takeKeysOut(planning)) return *std::move(plan);
  const Program& program = planning.problem().program;
  if (std::ranges::none_of(program.rules, equates) || !whereMergingIsSeen(program, unknownPositions(program)))
    return Refusal{"no negation in a rule can see a merge"};
  std::optional<Plan> later = planning.afterReading();
  refuseVisibleMerging(program, later ? std::vector<Position>() : unknownPositions(program));
  return std::move(later).value();
}

}  // namespace ontology
