#include "pg_ontology/monadic/marks.hpp"

#include <utility>

#include "bag_grammar.hpp"
#include "pg_ontology/analysis/termination.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/rewrite/localize.hpp"
#include "root_writer.hpp"

namespace ontology {
namespace {

/// Only the endless part is summarized, so that as few variables as possible need a guard.
std::optional<BagProgram> planEndlessBags(Program program, const Goals& goals) {
  keepOnly(program, relevantPredicates(program, goals));
  const NullFlow flow(program);
  const std::vector<bool> endless = analyzeTermination(program, flow).endless;
  std::vector<bool> witnesses(program.predicates.size());
  for (std::size_t r = 0; r < endless.size(); ++r) {
    if (endless[r]) witnesses[program.rules[r].head[0].predicate] = true;
  }
  if (localize(program, flow, flow.inventorsOf(endless))) return std::nullopt;
  return planBags(std::move(program), witnesses);
}

}  // namespace

std::optional<RootProgram> compileMarks(Program lower, const UpperRules& upper,
                                        const UpperRules::Entry& question, Context& context) {
  const std::optional<NestedQuery> query = nest(lower, upper, question);
  if (!query) return std::nullopt;
  const Goals read = query->modelPredicates();
  const std::optional<BagProgram> bags = planEndlessBags(lower, read);
  if (!bags) return std::nullopt;

  TreeGrammar grammar;
  grammar.addGlobals(query->rules());
  Behaviours behaviours(grammar, *query);
  RootWriter root(lower, *query, behaviours.residuals(), grammar.facts, question.rule.origin,
                  context.dictionary);
  for (const Value global : grammar.globals) root.addValue(global);
  std::vector<TreeGrammar::Child> children;
  {
    Summaries summaries(*bags, context);
    summaries.run();
    for (const PredicateId predicate : read) root.addFacts(predicate, summaries.store()[predicate]);
    children = addBags(grammar, summaries, read);
  }
  const std::vector<Behaviour> byShape = behaviours.ofEndlessTrees(ShapeId(0));
  for (const TreeGrammar::Child& child : children) root.addChild(child, byShape[child.shape]);
  return root.finish();
}

}  // namespace ontology
