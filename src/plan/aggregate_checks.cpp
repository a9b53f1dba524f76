// The aggregates that have no meaning, or may not have the one that their author expects.
#include <algorithm>

#include "pg_ontology/analysis/null_flow.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/plan/aggregates.hpp"
#include "pg_ontology/rewrite/group_rules.hpp"

namespace ontology {
namespace {

/// A row is counted if it becomes a match with all its columns, directly or through rules that drop none.
void markCountedSources(Program& program) {
  Graph kept(program.predicates.size());
  for (const Rule& rule : program.rules) {
    poll();
    for (const Atom& head : rule.head) {
      for (const Atom& atom : rule.body.positive) {
        if (includes(variablesOf(head), variablesOf(atom))) kept[head.predicate].push_back(atom.predicate);
      }
    }
  }
  std::shared_ptr<std::vector<Source>> marked;
  for (const Aggregate& aggregate : program.aggregates) {
    if (aggregate.aggregation->ignoresRepeats()) continue;
    std::vector<std::uint32_t> counted = kept[aggregate.matches];
    if (const auto context = aggregate.aggregation->context) std::erase(counted, *context);
    const std::vector<bool> reached = reachable(kept, std::move(counted));
    for (std::size_t p = 0; p < reached.size(); ++p) {
      for (const Input& input : program.predicates[p].inputs) {
        poll();
        const Source& source = (*program.sources)[input.source];
        if (!reached[p] || source.isComputed() || !source.countedIn.empty()) continue;
        if (!marked) program.sources = marked = std::make_shared<std::vector<Source>>(*program.sources);
        (*marked)[input.source].countedIn = program.describe(aggregate.origin);
      }
    }
  }
}

}  // namespace

void checkAggregates(Program& program) {
  if (program.aggregates.empty()) return;
  if (std::ranges::any_of(program.rules, invents)) refuseInventedInputs(program);
  markCountedSources(program);
}

void refuseAggregatesBelowMerges(const Program& program, const std::vector<bool>& see) {
  const Graph readers = reversed(dependencyGraph(program));
  for (std::size_t a = 0; a < see.size(); ++a) {
    if (!see[a]) continue;
    const Aggregate& aggregate = program.aggregates[a];
    const std::vector<bool> above = reachable(readers, {static_cast<std::uint32_t>(aggregate.result)});
    for (const Rule& rule : program.rules) {
      poll();
      if (!readsAny(rule.body, above) || (!equates(rule) && !invents(rule))) continue;
      throw Error(
          ErrorCode::Unsupported,
          std::string("an aggregate can see a value that an equality may merge, and ") +
              (equates(rule) ? "an equality" : "a rule that invents") + " depends on it",
          "The aggregate is in: " + program.describe(aggregate.origin) +
              "\nIt is needed by: " + program.describe(rule.origin),
          "Move the aggregate into the query, which sees the merged values, or materialize its result "
          "and bind that table.");
    }
  }
}

}  // namespace ontology
