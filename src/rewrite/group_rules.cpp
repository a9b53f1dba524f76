#include "pg_ontology/rewrite/group_rules.hpp"

#include <set>

#include "pg_ontology/analysis/null_flow.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/aggregation.hpp"

namespace ontology {

void addGroupRules(Program& program) {
  for (const Aggregate& aggregate : program.aggregates)
    program.rules.push_back(standInRule(program, aggregate));
}

void dropGroupRules(Program& program) {
  std::set<PredicateId> results;
  for (const Aggregate& aggregate : program.aggregates) results.insert(aggregate.result);
  std::erase_if(program.rules, [&](const Rule& rule) {
    return !rule.head.empty() && results.contains(rule.head[0].predicate);
  });
}

void refuseInventedInputs(const Program& program) {
  const NullFlow flow(program, {}, NullFlow::Merging::Follow);
  for (const Aggregate& aggregate : program.aggregates) {
    if (aggregate.aggregation->ignoresRepeats()) continue;
    for (unsigned k = groupArity(program, aggregate); k < program.predicates[aggregate.matches].arity();
         ++k) {
      poll();
      const NullFlow::Set& nulls = flow.at({aggregate.matches, k});
      if (nulls.none()) continue;
      const Rule& inventor = program.rules[flow.inventors()[nulls.find_first()].rule.value()];
      throw Error(ErrorCode::Unsupported,
                  "the matches of " + aggregate.aggregation->name + " can hold an invented value",
                  "In: " + program.describe(aggregate.origin) + "\nIt is invented in: " +
                      program.describe(inventor.origin) + "\nHow many values a rule invents is not defined.",
                  "Use distinct, min or max, which take the constants only. Or aggregate over a predicate "
                  "that leaves the invented values out.");
    }
  }
}

}  // namespace ontology
