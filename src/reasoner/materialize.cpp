#include <algorithm>

#include "pg_ontology/reasoner/calls.hpp"

namespace ontology {
namespace {

Goals goalsNamed(const Program& program, const std::vector<std::string>& names) {
  Goals goals;
  for (const std::string& name : names) {
    const PredicateId predicate = findPredicate(program, name);
    if (std::ranges::count(goals, predicate) == 0) goals.push_back(predicate);
  }
  return goals;
}

/// Those of its source, if it has one.
std::vector<std::string> columnNamesOf(const Program& program, const Predicate& predicate) {
  std::vector<std::string> names;
  for (std::size_t k = 0; k < predicate.arity() && !predicate.inputs.empty(); ++k) {
    const Input& input = predicate.inputs.front();
    const std::string& name = (*program.sources)[input.source].columns[input.columns[k]].name;
    if (!name.empty() && std::ranges::count(names, name) == 0) names.push_back(name);
  }
  if (names.size() == predicate.arity()) return names;
  names.clear();
  for (std::size_t k = 0; k < predicate.arity(); ++k) names.push_back("c" + std::to_string(k + 1));
  return names;
}

}  // namespace

Tables materialize(const Call& call, const std::optional<std::vector<std::string>>& predicates,
                   Invented invented) {
  Tables result;
  const auto goalsOf = [&](const Program& program) {
    return predicates ? goalsNamed(program, *predicates) : userPredicates(program);
  };
  Problem problem{.keepInvented = invented == Invented::Include};
  const auto lowerFor = [&](const Call& scoped) {
    problem.program = lowerCall(scoped, result.dictionary, goalsOf).program;
    problem.goals = goalsOf(problem.program);
  };
  try {
    lowerFor(predicates ? call : aboutAllFacts(call));
  } catch (const Error& error) {
    if (!predicates || error.code() != ErrorCode::Undefined) throw;
    lowerFor(aboutAllFacts(call));  // the rows of a table may have the name
  }
  for (const PredicateId goal : problem.goals) {
    const Predicate& predicate = problem.program.predicates[goal];
    result.tables.push_back(
        {predicate.name, columnNamesOf(problem.program, predicate), predicate.types, Rows()});
  }
  const auto origins = problem.program.origins;
  Context context = contextFor(call, result.dictionary);
  Entailment entailment = entail(std::move(problem), context);
  requireModel(entailment, origins, context);
  for (std::size_t g = 0; g < result.tables.size(); ++g)
    result.tables[g].rows = std::move(entailment.facts[g]);
  return result;
}

}  // namespace ontology
