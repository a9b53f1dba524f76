#include "pg_ontology/rewrite/answers.hpp"

#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/rewrite/terms.hpp"

namespace ontology {

void restrictAnswers(Program& program, const Goals& goals, Restriction::Sort sort) {
  std::vector<bool> unread(program.predicates.size());
  for (const PredicateId goal : goals) unread[goal] = true;
  for (const Rule& rule : program.rules) {
    forEachAtom(rule.body, [&](const Atom& atom) { unread[atom.predicate] = false; });
  }
  for (Rule& rule : program.rules) {
    if (rule.head.size() != 1 || !unread[rule.head[0].predicate] || invents(rule)) continue;
    if (isSingleAtom(rule.body) && rule.head[0].terms == rule.body.positive[0].terms) continue;
    for (const Variable variable : headVariables(rule)) rule.body.restrictions.push_back({variable, sort});
  }
}

void shieldGoals(Program& program, Goals& goals, Restriction::Sort sort) {
  restrictAnswers(program, goals, sort);
  std::vector<OriginId> origins(program.predicates.size());
  for (auto rule = program.rules.rbegin(); rule != program.rules.rend(); ++rule) {
    for (const Atom& head : rule->head) origins[head.predicate] = rule->origin;
  }
  for (PredicateId& goal : goals) {
    const PredicateId copy =
        program.addAuxiliary(program.predicates[goal].name, program.predicates[goal].types);
    Rule rule = copyRule(copy, goal, program.predicates[goal].arity(), origins[goal]);
    rule.observer = true;
    for (const Variable variable : headVariables(rule)) rule.body.restrictions.push_back({variable, sort});
    program.rules.push_back(std::move(rule));
    goal = copy;
  }
}

}  // namespace ontology
