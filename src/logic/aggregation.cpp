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
