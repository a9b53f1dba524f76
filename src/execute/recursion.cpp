// Solves a recursion through an aggregate on the result of one plan, for another. See plan/recursion.hpp.
#include "pg_ontology/plan/recursion.hpp"

#include "pg_ontology/execute/executor.hpp"

namespace ontology {

Outcome runRecursion(const node::Recursion& node, Executor& executor) {
  Context& context = executor.context();
  const auto& [recursion, into, passed] = *node.plan;
  shareCommonSources({node.below.get(), node.rest.get()}, *context.facts);
  Outcome outcome = executor.run(*node.below);
  auto* below = std::get_if<Entailment>(&outcome);
  if (below == nullptr || !below->conflicts.empty()) return outcome;
  for (const auto& [goal, source] : passed) context.facts->provide(source, below->facts[goal]);
  below->facts.resize(recursion.program.predicates.size() - recursion.members);
  std::vector<Rows> facts = solveRecursion(recursion, std::move(below->facts), context);
  for (std::size_t g = 0; g < facts.size(); ++g) context.facts->provide(into[g], std::move(facts[g]));
  return executor.run(*node.rest);
}

}  // namespace ontology
