#include "pg_ontology/base/memory.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/plan/question.hpp"
#include "pg_ontology/reasoner/calls.hpp"
#include "pg_ontology/reasoner/plan_cache.hpp"

namespace ontology {
namespace {

Table shapeOf(const Lowered& lowered) {
  const std::vector<Type>& types = lowered.program.predicates[*lowered.query].types;
  return {{}, lowered.columnNames, types, Rows(types.size())};
}

/// Makes the query Boolean, so that no method has to list the answers. They still have to be constants.
void askForAnyAnswer(Lowered& lowered) {
  for (Rule& rule : lowered.program.rules) {
    if (rule.head.empty() || rule.head[0].predicate != *lowered.query) continue;
    for (const Variable variable : headVariables(rule))
      rule.body.restrictions.push_back({variable, Restriction::Sort::Constant});
    rule.head[0].terms.clear();
  }
  lowered.program.predicates[*lowered.query].types.clear();
  lowered.columnNames.clear();
}

/// With several models, each may have an answer although no one answer is certain.
bool hasOneModel(const Program& program) {
  return stratify(program).stratified();
}

Lowered lowerQuestion(const Call& call, const Question& question, ParametersAs parametersAs,
                      Dictionary& dictionary) {
  Lowered lowered = lowerCall(call, question, dictionary, {.parametersAs = parametersAs});
  if (question.anyAnswer && hasOneModel(lowered.program)) askForAnyAnswer(lowered);
  return lowered;
}

PlanCache::Compiled compile(const Call& call, const Question& question, const Settings& settings) {
  indexFor(call);  // its memory is not the plan's
  const std::ptrdiff_t before = memory::used();
  Dictionary constants;
  Lowered lowered = lowerQuestion(call, question, ParametersAs::Relations, constants);
  const bool keeps = settings.passes.cache && !lowered.sessionDependent;
  CompiledQuestion parts{std::move(constants),    lowered.parameters,     shapeOf(lowered), {},
                         lowered.program.origins, lowered.program.sources};
  parts.plan = planQuestion(std::move(lowered), question.mode, settings);
  auto compiled = std::make_shared<const CompiledQuestion>(std::move(parts));
  if (keeps)
    call.ontology.plans().add(question, settings, compiled,
                              std::max<std::ptrdiff_t>(memory::used() - before, 0));
  return compiled;
}

/// Nothing if the question was compiled for parameters that are typed differently.
std::optional<Tables> run(const CompiledQuestion& compiled, const Call& call, const Question& question) {
  Tables result{compiled.constants, {compiled.shape}};
  const auto values = compiled.parameters.read(question.parameters, call.database, result.dictionary);
  if (!values) return std::nullopt;
  call.database.use(compiled.sources);
  Context context = contextFor(call, result.dictionary);
  for (std::size_t k = 0; k < values->size(); ++k) {
    Rows relation(1);
    relation.append({&(*values)[k], 1});
    context.facts->provide(compiled.parameters.occurrences[k].source, std::move(relation));
  }
  std::optional<SqlAccess> sql;
  const auto lower = [&] {
    return lowerQuestion(call, question, ParametersAs::Constants, result.dictionary);
  };
  if (call.sql != nullptr) sql.emplace(SqlAccess{*call.sql, lower});

  Entailment entailment = decided(Executor(context, std::move(sql)).run(compiled.plan));
  requireModel(entailment, compiled.origins, context);
  result.tables[0].rows = std::move(entailment.facts[0]);
  result.stored = std::move(entailment.stored);
  return result;
}

}  // namespace

Tables answer(const Call& call, const Question& question) {
  Settings settings = call.settings;
  if (call.sql == nullptr) settings.evaluator = Evaluator::Engine;
  for (const PlanCache::Compiled& known : call.ontology.plans().find(question, settings)) {
    if (std::optional<Tables> result = run(*known, call, question)) return *std::move(result);
  }
  std::optional<Tables> result = run(*compile(call, question, settings), call, question);
  require(result.has_value(), "the parameters to be read as they just were");
  return *std::move(result);
}

Table describe(const Call& call, const Question& question) {
  Dictionary dictionary;
  return shapeOf(lowerCall(call, question, dictionary));
}

}  // namespace ontology
