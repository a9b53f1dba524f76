#include "pg_ontology/reasoner/models.hpp"

#include <algorithm>

#include "pg_ontology/execute/grounded_problem.hpp"
#include "pg_ontology/execute/names.hpp"
#include "pg_ontology/execute/triggers.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/reasoner/calls.hpp"
#include "pg_ontology/rewrite/definitions.hpp"
#include "pg_ontology/stable/enumeration.hpp"

namespace ontology {
namespace {

// A constraint that is skipped would let through a model that is none.
Context checkingContext(const Call& call, Dictionary& dictionary) {
  Context context = contextFor(call, dictionary);
  context.settings.checkConsistency = true;
  return context;
}

bool isAlwaysOneModel(const Program& program, const Settings& settings) {
  return settings.method != Method::Game && stratify(program).stratified();
}

/// Leaves what grounding takes. Returns the groups of names that its facts stand for.
NameGroups reduceToPlainRules(Problem& problem, Executor& executor) {
  Program& program = problem.program;
  if (!program.paths.empty() || !program.definitions.empty()) expandMonadic(program, problem.goals);
  keepRelevant(program, problem.goals);
  dischargeUndecidedAxioms(program, executor);
  if (std::ranges::none_of(program.rules, &Rule::mergesNames))
    return NameGroups(executor.context().dictionary);
  Request request{std::move(problem), executor.context().settings};
  request.problem.mode = Mode::Possible;  // each model counts
  std::variant<NameGroups, Undecided> groups = eliminateNames(request, executor);
  if (auto* undecided = std::get_if<Undecided>(&groups)) throw std::move(undecided->why);
  problem = std::move(request.problem);
  return std::get<NameGroups>(std::move(groups));
}

}  // namespace

void listModels(const Call& call, std::size_t limit, const std::function<void(Tables&)>& visit) {
  Tables model;
  Problem problem{lowerCall(call, model.dictionary).program};
  if (limit == 0) return;
  problem.goals = userPredicates(problem.program);
  for (const PredicateId goal : problem.goals) {
    const Predicate& predicate = problem.program.predicates[goal];
    model.tables.push_back({predicate.name, {}, predicate.types, Rows()});
  }
  const auto show = [&](std::vector<Rows> facts) {
    for (std::size_t g = 0; g < facts.size(); ++g) model.tables[g].rows = std::move(facts[g]);
    visit(model);
  };
  Context context = checkingContext(call, model.dictionary);
  if (isAlwaysOneModel(problem.program, context.settings)) {
    Entailment result = entail(std::move(problem), context);
    if (result.conflicts.empty()) show(std::move(result.facts));
    return;
  }
  Executor executor(context);
  const NameGroups names = reduceToPlainRules(problem, executor);
  const Plan plan = planForModels(std::move(problem), context);
  GroundedProblem grounded(std::get<node::Stable>(plan.node), executor);
  if (grounded.failedEarly()) return;
  stable::enumerate(grounded.program(), grounded.shown(), limit, grounded.referee(),
                    [&](const stable::AtomSet& atoms) {
                      std::vector<Rows> facts = grounded.facts(atoms);
                      for (Rows& rows : facts) rows = names.spellOut(std::move(rows));
                      show(std::move(facts));
                    });
}

std::string countModels(const Call& call) {
  Dictionary dictionary;
  Problem problem{lowerCall(call, dictionary).program};
  const Program& program = problem.program;
  Context context = checkingContext(call, dictionary);
  if (isAlwaysOneModel(program, context.settings))
    return entail(std::move(problem), context).conflicts.empty() ? "1" : "0";

  // A stratified predicate has the same facts in each model, unless a choice decides what is merged.
  problem.goals = userPredicates(program);
  if (std::ranges::all_of(program.rules, [](const Rule& rule) { return rule.equalities.empty(); })) {
    const std::vector<bool> open = stratify(program).open;
    std::erase_if(problem.goals, [&](PredicateId goal) { return !open[goal]; });
  }
  Executor executor(context);
  reduceToPlainRules(problem, executor);
  const Plan plan = planForModels(std::move(problem), context);
  GroundedProblem grounded(std::get<node::Stable>(plan.node), executor);
  return grounded.failedEarly() ? "0"
                                : stable::count(grounded.program(), grounded.shown(), grounded.referee());
}

}  // namespace ontology
