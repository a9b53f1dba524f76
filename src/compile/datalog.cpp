#include "pg_ontology/compile/datalog.hpp"

#include <algorithm>

#include "aggregates.hpp"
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

std::size_t stepsFor(const Program& program) {
  return 2'000'000 + 100 * program.rules.size();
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
  if (!unguarded || !whyNot(RuleClass::Warded, given) || readsOnlyStickyRules(given))
    return obstacle ? noDatalog("it tests invented values of an endless chase", *obstacle)
                    : datalogTooLarge(given);
  if (!whyNot(RuleClass::Sticky, given)) {
    return noDatalog(
        "its recursion passes through invented values",
        "The rules are sticky, which gives a rewriting to paths and definitions over constants only. " +
            obstacle.value_or(*unguarded));
  }
  if (!whyNot(RuleClass::WeaklyFrontierGuarded, given)) {
    return noDatalog("weakly guarded rules have none in general",
                     "They can ask questions that take exponential time, and Datalog cannot. These rules are "
                     "neither warded, sticky nor nearly frontier-guarded. " +
                         *unguarded);
  }
  return noDatalog("the rules are neither nearly frontier-guarded, warded, sticky nor acyclic", *unguarded);
}

/// Tries each way with a moderate budget, and only then insists on one that is sure to end.
class InventionRemoval {
 public:
  /// `program` is `given` with its witnesses separated.
  InventionRemoval(const Program& program, const Program& given, const Goals& goals)
      : program_(program),
        given_(given),
        goals_(goals),
        sticky_(readsOnlyStickyRules(given)),
        flow_(program),
        localized_(program) {
    obstacle_ = localize(localized_, flow_, flow_.inventorsOf(std::vector<bool>(program.rules.size(), true)));
  }

  /// A large result is of no use in SQL, so it is not worth waiting for.
  Program run(DatalogUse use) && {
    const std::size_t steps = stepsFor(program_);
    const bool guarded = !whyNot(RuleClass::NearlyFrontierGuarded, given_);
    const bool ends = analyzeTermination(program_, flow_).ends();
    // Saturating rules that join without a guard leaves recursion where sticky rules need none.
    const bool piecesFirst = sticky_ && !guarded;
    std::optional<Program> result = piecesFirst ? byPieces(steps) : std::nullopt;
    if (!result) result = bySaturation(Folding::AtRoots, steps);
    if (!result) result = bySaturation(Folding::Always, steps);
    if (!result && ends) result = byFlattening(steps);
    if (!result && !piecesFirst) result = byPieces(steps);
    if (!result && use != DatalogUse::Sql && sticky_) result = byPieces(kStepsIfFinite);
    if (!result && use != DatalogUse::Sql && guarded) result = bySaturation(Folding::AtRoots, kStepsIfFinite);
    if (result) return *std::move(result);
    throw ends ? datalogTooLarge(given_) : whyNotRewritten(given_, obstacle_);
  }

 private:
  std::optional<Program> bySaturation(Folding folding, std::size_t steps) {
    if (obstacle_) return std::nullopt;
    try {
      RewriteBudget budget(steps);
      return saturate(localized_, folding, budget);
    } catch (const NegatesInvented& rule) {
      obstacle_ = "An invented value can stand under `not` in " + program_.describe(rule.origin);
      return std::nullopt;
    } catch (const RewriteBudget::Exhausted&) {
      return std::nullopt;
    }
  }

  std::optional<Program> byFlattening(std::size_t steps) const {
    try {
      RewriteBudget budget(steps);
      return flattenSkolemTerms(program_, budget);
    } catch (const RewriteBudget::Exhausted&) {
      return std::nullopt;
    }
  }

  std::optional<Program> byPieces(std::size_t steps) {
    auto rewriting = unifyPieces(given_, goals_, steps);
    if (auto* program = std::get_if<Program>(&rewriting)) {
      std::erase_if(program->rules, [](Rule& rule) { return !holdsWithoutInvention(rule); });
      return std::move(*program);
    }
    const NoRewriting& failure = std::get<NoRewriting>(rewriting);
    // That sticky rules have no guard is not what stands in the way.
    if (!failure.outOfSteps && sticky_) obstacle_ = failure.reason;
    return std::nullopt;
  }

  const Program& program_;
  const Program& given_;
  const Goals& goals_;
  bool sticky_;
  NullFlow flow_;
  Program localized_;
  std::optional<std::string> obstacle_;
};

void removeInvention(DatalogQuery& query, const Goals& goals, DatalogUse use, const Passes& passes) {
  Program& program = query.program;
  const Program given = program;
  const auto anyInvents = [&] { return std::ranges::any_of(program.rules, invents); };
  if (anyInvents()) restrictAnswers(program, query.goals(), Restriction::Sort::Constant);
  if (use == DatalogUse::TextAsWritten) splitHeads(program);
  separateWitnesses(program, narrowestScope(program));
  if (passes.redundancy) removeRedundancy(program);
  keepRelevant(program, goals);
  if (use == DatalogUse::Sql && passes.projection) projectUnusedArguments(program, goals);
  if (anyInvents()) program = InventionRemoval(program, given, goals).run(use);
  // An answer has no unknown value, with or without these.
  if (use != DatalogUse::Sql) {
    for (Rule& rule : program.rules) rule.body.restrictions.clear();
  }
  dropUnfillable(program);
  keepRelevant(program, goals);
  if (use != DatalogUse::TextAsWritten) simplifyIfAffordable(program, goals, passes);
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
  standInForAggregates(query);
  equalitiesToConstraints(program);
  constraintsToChecks(query);
  besideAggregates(query, [&](const Goals& goals) { removeInvention(query, goals, use, passes); });
  return query;
}

}  // namespace ontology
