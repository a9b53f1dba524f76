#include "pg_ontology/rewrite/group_rules.hpp"

#include <set>

#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/rewrite/terms.hpp"

namespace ontology {

Rule groupRuleOf(const Program& program, const Aggregate& aggregate) {
  Rule rule = copyRule(aggregate.result, aggregate.matches, program.predicates[aggregate.matches].arity(),
                       aggregate.origin);
  rule.head[0].terms.resize(groupArity(program, aggregate));
  rule.head[0].terms.emplace_back(Value::small(0));
  rule.observer = aggregate.observer;
  return rule;
}

void addGroupRules(Program& program) {
  for (const Aggregate& aggregate : program.aggregates)
    program.rules.push_back(groupRuleOf(program, aggregate));
}

void dropGroupRules(Program& program) {
  std::set<PredicateId> results;
  for (const Aggregate& aggregate : program.aggregates) results.insert(aggregate.result);
  std::erase_if(program.rules, [&](const Rule& rule) {
    return !rule.head.empty() && results.contains(rule.head[0].predicate);
  });
}

void refuseInventedInputs(const Program& program, const NullFlow& flow) {
  for (const Aggregate& aggregate : program.aggregates) {
    if (aggregate.aggregation->ignoresRepeats()) continue;
    for (unsigned k = groupArity(program, aggregate); k < program.predicates[aggregate.matches].arity();
         ++k) {
      if (flow.at({aggregate.matches, k}).none()) continue;
      throw Error(ErrorCode::Unsupported, "the matches of an aggregate can hold an invented value",
                  "In: " + program.describe(aggregate.origin),
                  "Use min, max or distinct, which take the constants only.");
    }
  }
}

}  // namespace ontology
