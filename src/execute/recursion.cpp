// Solves a recursion through an aggregate on the result of one plan, for another. See plan/recursion.hpp.
#include "pg_ontology/plan/recursion.hpp"

#include "disguises.hpp"
#include "pg_ontology/execute/executor.hpp"

namespace ontology {

Outcome runRecursion(const node::Recursion& node, Executor& executor) {
  Context& context = executor.context();
  const RecursionPlan& plan = *node.plan;
  shareCommonSources({node.below.get(), node.rest.get()}, *context.facts);
  Outcome lower = executor.run(*node.below);
  auto* below = std::get_if<Entailment>(&lower);
  if (below == nullptr || (!below->conflicts.empty() && (!plan.allConflicts || below->facts.empty())))
    return lower;

  Disguises disguises;
  const auto provide = [&](SourceId source, Rows rows) {
    if (plan.readsInvented) disguises.putOn(rows, context.dictionary);
    context.facts->provide(source, std::move(rows));
  };
  for (const auto& [goal, source] : plan.passed) provide(source, below->facts[goal]);
  below->facts.resize(plan.recursion.program.predicates.size() - plan.recursion.members);
  std::vector<Rows> facts = solveRecursion(plan.recursion, std::move(below->facts), context);
  for (std::size_t g = 0; g < facts.size(); ++g) provide(plan.into[g], std::move(facts[g]));

  Outcome outcome = executor.run(*node.rest);
  if (auto* result = std::get_if<Entailment>(&outcome)) {
    disguises.takeOff(*result, plan.keepInvented);
    if (plan.readsInvented) std::ranges::move(below->conflicts, std::back_inserter(result->conflicts));
  }
  return outcome;
}

}  // namespace ontology
