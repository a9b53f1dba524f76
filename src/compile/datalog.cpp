#include "pg_ontology/compile/datalog.hpp"

#include <algorithm>

#include "existentials.hpp"
#include "pg_ontology/analysis/termination.hpp"
#include "pg_ontology/classes/classes.hpp"
#include "pg_ontology/compile/pieces.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/domain.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/logic/undecided.hpp"
#include "pg_ontology/rewrite/answers.hpp"
#include "pg_ontology/rewrite/definitions.hpp"
#include "pg_ontology/rewrite/localize.hpp"
#include "pg_ontology/rewrite/oriented.hpp"
#include "pg_ontology/rewrite/projection.hpp"
#include "pg_ontology/rewrite/redundancy.hpp"
#include "pg_ontology/rewrite/terms.hpp"
#include "pg_ontology/rewrite/witnesses.hpp"
#include "simplify.hpp"

namespace ontology {
namespace {

Error noDatalog(const std::string& reason, std::string detail) {
  return {ErrorCode::Unsupported, "the query has no Datalog rewriting: " + reason, std::move(detail),
          "ontology_answer needs no rewriting, and ontology_materialize writes its facts to tables."};
}

Error datalogTooLarge(const Program& program) {
  const auto inventing = std::ranges::find_if(program.rules, invents);
  std::string detail = "The query depends on " + std::to_string(program.rules.size()) + " rules.";
  if (inventing != program.rules.end())
    detail += " The first that invents values is: " + program.describe(inventing->origin);
  return {ErrorCode::LimitExceeded, "the Datalog rewriting of the query is too large", detail,
          "Ask a smaller query, or use ontology_answer, which needs no rewriting."};
}

RewriteBudget budgetFor(const Program& program) {
  return RewriteBudget(2'000'000 + 100 * program.rules.size());
}

void openPredicates(Program& program) {
  const std::vector<bool> stated = domainPredicates(program);
  auto sources = std::make_shared<std::vector<Source>>();
  for (std::size_t p = 0; p < stated.size(); ++p) {
    if (!stated[p]) continue;
    Input& input = program.predicates[p].inputs.emplace_back(Input{SourceId(sources->size())});
    Source& source = sources->emplace_back();
    for (const Type& type : program.predicates[p].types) {
      input.columns.push_back(source.columns.size());
      source.columns.push_back({{}, type, false});
    }
  }
  program.sources = std::move(sources);
}

void refuseChoices(const Program& program) {
  const Strata strata = stratify(program);
  if (strata.stratified()) return;
  throw noDatalog(
      "the rules may have several stable models, or none",
      "This rule has `or`, or negates within a cycle: " + program.describe(strata.choices[0]->origin));
}

void refuseNamesAndAxioms(const Program& program) {
  if (const std::vector<OriginId> axioms = undecidedAxiomsOf(program); !axioms.empty())
    throw dependsOnAxioms(program, axioms);
  const auto names = std::ranges::find_if(program.rules, &Rule::mergesNames);
  if (names != program.rules.end())
    throw noDatalog("== may merge names", "In: " + program.describe(names->origin));
}

/// An equality that meets only constants merges nothing, and is a constraint.
void equalitiesToConstraints(Program& program) {
  if (std::ranges::all_of(program.rules, [](const Rule& rule) { return rule.equalities.empty(); })) return;
  const NullFlow flow(program, unknownPositions(program));
  for (Rule& rule : std::exchange(program.rules, {})) {
    if (rule.equalities.empty()) {
      program.rules.push_back(std::move(rule));
      continue;
    }
    if (!intersect(flow.harmful(rule), headVariables(rule)).empty()) {
      throw noDatalog("an equality may merge values",
                      "It can meet an invented value or a NULL: " + program.describe(rule.origin));
    }
    for (const auto& [left, right] : std::exchange(rule.equalities, {}))
      program.rules.emplace_back(rule).body.conditions.push_back({Comparison::NotEqual, {left}, {right}});
  }
}

void constraintsToChecks(DatalogQuery& query) {
  for (Rule& rule : query.program.rules) {
    if (!rule.isConstraint()) continue;
    query.checks.push_back({query.program.addAuxiliary("violation", 0), rule.origin});
    rule.head = {{query.checks.back().violation}};
    rule.observer = true;
  }
}

/// `given` is the program as the user wrote it, which the classes are about.
Error whyNotRewritten(const Program& given, const std::optional<std::string>& obstacle) {
  const auto unguarded = whyNot(RuleClass::NearlyFrontierGuarded, given);
  if (!unguarded || !whyNot(RuleClass::Warded, given) || !whyNot(RuleClass::Sticky, given))
    return obstacle ? noDatalog("it tests invented values of an endless chase", *obstacle)
                    : datalogTooLarge(given);
  if (!whyNot(RuleClass::WeaklyFrontierGuarded, given)) {
    return noDatalog("weakly guarded rules have none in general",
                     "They can ask questions that take exponential time, and Datalog cannot. These rules are "
                     "neither warded, sticky nor nearly frontier-guarded. " +
                         *unguarded);
  }
  return noDatalog("the rules are neither nearly frontier-guarded, warded, sticky nor acyclic", *unguarded);
}

Program withoutInvention(const Program& program, const Program& given, const Goals& goals) {
  const NullFlow flow(program);
  Program localized = program;
  std::optional<std::string> obstacle =
      localize(localized, flow, flow.inventorsOf(std::vector<bool>(program.rules.size(), true)));
  for (const Folding folding : {Folding::WithoutContext, Folding::Always}) {
    if (obstacle) break;
    try {
      RewriteBudget budget = budgetFor(program);
      return saturate(localized, folding, budget);
    } catch (const NegatesInvented& rule) {
      obstacle = "An invented value can stand under `not` in " + program.describe(rule.origin);
    } catch (const RewriteBudget::Exhausted&) {
      continue;
    }
  }
  if (auto rewriting = unifyPieces(given, goals, readsOnlyStickyRules(given) ? kStickySteps : 2'000'000);
      rewriting.index() == 0)
    return std::get<Program>(std::move(rewriting));
  if (!analyzeTermination(program, flow).ends()) throw whyNotRewritten(given, obstacle);
  RewriteBudget budget = budgetFor(program);
  return flattenSkolemTerms(program, budget);
}

}  // namespace

Goals DatalogQuery::goals() const {
  Goals goals{answer};
  for (const Check& check : checks) goals.push_back(check.violation);
  return goals;
}

DatalogQuery toDatalog(Lowered lowered, DatalogUse use, const Passes& passes) {
  DatalogQuery query{std::move(lowered.program), lowered.query.value(), {}, std::move(lowered.columnNames)};
  Program& program = query.program;
  query.open = use != DatalogUse::Sql && program.sources->empty();
  if (query.open) openPredicates(program);
  if (!program.paths.empty() || !program.definitions.empty()) expandMonadic(program, {query.answer});
  dropUnfillable(program);
  refuseNamesAndAxioms(program);
  std::erase_if(program.rules, [](Rule& rule) { return !solveEquations(rule); });
  dropUnfillable(program);
  if (passes.relevance) keepRelevant(program, {query.answer});
  refuseChoices(program);
  equalitiesToConstraints(program);
  constraintsToChecks(query);

  const Goals goals = query.goals();
  const Program given = program;
  const auto anyInvents = [&] { return std::ranges::any_of(program.rules, invents); };
  if (anyInvents()) restrictAnswers(program, goals, Restriction::Sort::Constant);
  if (use == DatalogUse::TextAsWritten) splitHeads(program);
  separateWitnesses(program, narrowestScope(program));
  if (passes.redundancy) removeRedundancy(program);
  keepRelevant(program, goals);
  if (use == DatalogUse::Sql && passes.projection) projectUnusedArguments(program, goals);
  try {
    if (anyInvents()) program = withoutInvention(program, given, goals);
    // An answer has no unknown value, with or without these.
    if (use != DatalogUse::Sql) {
      for (Rule& rule : program.rules) rule.body.restrictions.clear();
    }
    RewriteBudget budget = budgetFor(program);
    dropUnfillable(program);
    keepRelevant(program, goals);
    if (use != DatalogUse::TextAsWritten) simplifyDatalog(program, goals, passes, budget);
  } catch (const RewriteBudget::Exhausted&) {
    throw datalogTooLarge(given);
  }
  return query;
}

}  // namespace ontology
