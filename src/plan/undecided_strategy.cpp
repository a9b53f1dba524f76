// Problems with an axiom that rules cannot say. See logic/undecided.hpp and execute/triggers.cpp.
#include <algorithm>

#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/logic/undecided.hpp"
#include "pg_ontology/plan/planner.hpp"
#include "pg_ontology/plan/strategy.hpp"

namespace ontology {

Attempt watchUndecidedAxioms(Planning& planning) {
  Program& program = planning.request.problem.program;
  if (undecidedAxiomsOf(program).empty()) return Refusal{};
  const std::vector<bool> fillable = fillablePredicates(program);
  std::erase_if(program.rules, [&](const Rule& rule) {
    return standsInForAxiom(program, rule) && !std::ranges::all_of(rule.body.positive, [&](const Atom& atom) {
             return fillable[atom.predicate];
           });
  });
  if (undecidedAxiomsOf(program).empty()) return Refusal{"no fact can reach one"};

  // As plain constraints they do not come back here. Those that need no check are gone by now.
  Problem strict = planning.problem();
  auto origins = std::make_shared<std::vector<Origin>>(*program.origins);
  for (Origin& origin : *origins) origin.undecided = false;
  strict.program.origins = std::move(origins);
  Settings checking = planning.settings();
  checking.checkConsistency = true;
  return Plan{node::Triggers{subplan(planFor(std::move(strict), checking)), std::move(planning.request)}};
}

}  // namespace ontology
