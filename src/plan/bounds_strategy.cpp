// Any stratified rules, by a search that may not settle them. See chase/bounds.hpp.
#include "pg_ontology/plan/planner.hpp"
#include "pg_ontology/plan/strategy.hpp"

namespace ontology {

Attempt searchBetweenBounds(Planning& planning) {
  NormalForm& form = planning.normalForm();
  if (!form.merges)
    applyPasses(Stage::Demand, form.task.program, form.task.goals, planning.settings(),
                {.magic = {.throughNegation = false, .lazily = true}});
  const bool lowerOnly = planning.settings().method == Method::Chase || form.keep == Keep::All;
  const BoundsOptions options{form.keep, planning.problem().allConflicts, form.checks.size(), lowerOnly};
  return Plan{node::Bounds{std::move(form.task), options, std::move(planning.request)},
              "Two bounds: a part of the chase proves answers, and a finite model refutes the rest.",
              {form.checks}};
}

}  // namespace ontology
