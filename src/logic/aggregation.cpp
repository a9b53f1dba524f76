#include "pg_ontology/logic/aggregation.hpp"

#include <algorithm>

namespace ontology {

Rule standInRule(const Program& program, const Aggregate& aggregate) {
  Rule rule{.head = {{aggregate.result}},
            .body = {.positive = {{aggregate.matches}}},
            .origin = aggregate.origin,
            .observer = aggregate.observer};
  for (std::size_t k = 0; k < program.predicates[aggregate.matches].arity(); ++k) {
    const bool groups = k < groupArity(program, aggregate);
    const Variable variable = rule.addVariable(groups ? "a group" : "an input");
    rule.body.positive[0].terms.emplace_back(variable);
    if (groups) rule.head[0].terms.emplace_back(variable);
  }
  rule.head[0].terms.emplace_back(Value::small(0));
  return rule;
}

std::vector<std::string> namesOfMatch(const Program& program, const Aggregate& aggregate) {
  std::vector<std::string> names(program.predicates[aggregate.matches].arity(), "_");
  const auto rule = std::ranges::find_if(program.rules, [&](const Rule& each) {
    return !each.head.empty() && each.head[0].predicate == aggregate.matches;
  });
  for (std::size_t k = 0; rule != program.rules.end() && k < names.size(); ++k) {
    if (const Term term = rule->head[0].terms[k]; term.isVariable())
      names[k] = rule->variables[term.variable()];
  }
  return names;
}

bool mayFail(const Expression& expression) {
  if (expression.isTerm()) return false;
  return expression.routine != nullptr || expression.op == Operator::Divide ||
         std::ranges::any_of(expression.operands, [](const Expression& each) { return mayFail(each); });
}

bool mayFail(const Body& body) {
  return std::ranges::any_of(body.conditions,
                             [](const Condition& each) { return mayFail(each.left) || mayFail(each.right); });
}

}  // namespace ontology
