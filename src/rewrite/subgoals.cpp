#include "pg_ontology/rewrite/subgoals.hpp"

#include <algorithm>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/rewrite/body_splitter.hpp"

namespace ontology {
namespace {

// Takes out of `body` the literals that are connected to `seed`.
Body takeSubgoal(Body& body, Variable seed, const Variables& inner) {
  Body subgoal;
  Variables reached{seed};
  const auto take = [&](auto& from, auto& to) {
    return std::erase_if(from, [&](const auto& literal) {
      const Variables variables = intersect(variablesOf(literal), inner);
      if (intersect(variables, reached).empty()) return false;
      reached = unite(reached, variables);
      to.push_back(literal);
      return true;
    });
  };
  while (take(body.positive, subgoal.positive) + take(body.negative, subgoal.negative) +
             take(body.conditions, subgoal.conditions) >
         0) {
    poll();
  }
  return subgoal;
}

bool standsAlone(const Body& subgoal) {
  // Arithmetic could fail for values that the rest of the body rules out.
  const auto computes = [](const Condition& c) { return !c.left.isTerm() || !c.right.isTerm(); };
  return variablesOf(subgoal) == variablesOf(subgoal.positive) &&
         std::ranges::none_of(subgoal.conditions, computes);
}

}  // namespace

void extractSubgoals(Program& program, Rule& rule, const Variables& inner,
                     const std::function<bool(const Body&)>& accepts,
                     std::optional<Restriction::Sort> exported) {
  const Variables head = headVariables(rule);
  for (Variables left = intersect(inner, variablesOf(rule.body.positive)); !left.empty();) {
    Body rest = rule.body;
    Body subgoal = takeSubgoal(rest, left.front(), inner);
    const Variables variables = variablesOf(subgoal);
    const Variables hidden = intersect(variables, inner);
    left = subtract(left, hidden);
    if (!intersect(hidden, head).empty() || !standsAlone(subgoal) || !accepts(subgoal)) continue;

    const Variables shown = intersect(variables, unite(head, variablesOf(rest)));
    std::vector<Restriction> restrictions = rule.body.restrictions;
    for (const Variable variable : exported ? shown : Variables{})
      restrictions.push_back({variable, *exported});
    rest.positive.push_back(
        BodySplitter(program, rule, {}, std::move(restrictions)).fold(std::move(subgoal), shown));
    const Variables gone = subtract(variables, shown);
    std::erase_if(rest.restrictions, [&](const Restriction& each) { return contains(gone, each.variable); });
    rule.body = std::move(rest);
  }
}

}  // namespace ontology
