#include "pg_ontology/plan/question.hpp"

#include <algorithm>

#include "pg_ontology/logic/parameters.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/plan/aggregates.hpp"
#include "pg_ontology/plan/members.hpp"
#include "pg_ontology/plan/planner.hpp"

namespace ontology {
namespace {

/// SQL has its constants in its text, where the host's planner and other servers can see them.
Plan sqlToStartWith(const Lowered& question, const Settings& settings) {
  return {readsParameters(question.program) ? node::Sql{} : rewriteForSql(question, settings)};
}

std::vector<SourceId> tablesReadBy(const Lowered& question) {
  const Program& program = question.program;
  const std::vector<bool> relevant = relevantPredicates(program, {*question.query});
  std::vector<SourceId> tables;
  for (std::size_t p = 0; p < relevant.size(); ++p) {
    for (const Input& input : program.predicates[p].inputs) {
      if (relevant[p] && !(*program.sources)[input.source].isComputed()) tables.push_back(input.source);
    }
  }
  return tables;
}

/// A selective query may read little of large sources, and even the estimate would slow it down. So would
/// sizing very many tables.
bool isWorthSizing(const Program& program, std::size_t tables) {
  constexpr std::size_t kMostTables = 100;
  return tables <= kMostTables && std::ranges::none_of(program.rules, [&](const Rule& rule) {
           return rule.observer && isSelective(program, rule.body);
         });
}

/// Then the size of a table says nothing of the memory that the plan needs.
bool mayGroupInTable(const Plan& plan) {
  const auto* aggregates = std::get_if<node::Aggregates>(&plan.node);
  return aggregates != nullptr && std::ranges::any_of(aggregates->plan->layers, [](const auto& layer) {
           return layer.folds[0].scan.has_value();
         });
}

Plan chooseEvaluator(Lowered question, Mode mode, const Settings& settings) {
  if (settings.evaluator == Evaluator::Sql) return sqlToStartWith(question, settings);
  const auto planForEngine = [&] {
    return planFor({std::move(question.program), {*question.query}, mode}, settings);
  };
  if (settings.evaluator == Evaluator::Engine || settings.method != Method::Auto) return planForEngine();
  node::Evaluate evaluate{.sources = tablesReadBy(question)};
  if (evaluate.sources.empty()) return planForEngine();

  for (const SourceId table : evaluate.sources) {
    const Source& source = (*question.program.sources)[table];
    if (source.foreign && !evaluate.foreign) evaluate.foreign = source.relation;
  }
  evaluate.sizesFirst = isWorthSizing(question.program, evaluate.sources.size());
  evaluate.sql = subplan(evaluate.foreign ? sqlToStartWith(question, settings) : Plan{node::Sql{}});
  evaluate.engine = subplan(planForEngine());
  if (mayGroupInTable(*evaluate.engine)) evaluate.sizesFirst = false;
  return {std::move(evaluate)};
}

}  // namespace

Plan planQuestion(Lowered question, Mode mode, const Settings& settings) {
  std::shared_ptr<const MemberPlan> classes = separateMembers(question, settings);
  Plan rest = chooseEvaluator(std::move(question), mode, settings);
  if (classes == nullptr) return rest;
  return {node::Members{std::move(classes), subplan(std::move(rest))},
          "Members by their codes: exact because no edge joins two values, so each has the classes that its "
          "own codes imply."};
}

node::Sql rewriteForSql(Lowered question, const Settings& settings) {
  if (!settings.checkConsistency) dropIdleConstraints(question.program);
  std::shared_ptr<const SqlPlan> plan;
  try {
    plan = std::make_shared<const SqlPlan>(planSql(
        toDatalog(std::move(question), DatalogUse::Sql, settings.passes), SqlUse::Script, settings.passes));
  } catch (const Error& error) {
    if (!isRefusal(error)) throw;
    return {error};
  }
  const Rule* endless = settings.evaluator == Evaluator::Sql ? nullptr : plan->endlessRule();
  if (endless == nullptr) return {plan};
  return {Error(ErrorCode::Unsupported, "a recursion that computes values may never end",
                "In: " + plan->query.program.describe(endless->origin))};
}

}  // namespace ontology
