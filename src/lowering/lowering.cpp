#include "pg_ontology/lowering/lowering.hpp"

#include <algorithm>
#include <boost/unordered/unordered_flat_set.hpp>
#include <numeric>

#include "aggregates.hpp"
#include "coded_tables.hpp"
#include "draft.hpp"
#include "normal_form.hpp"
#include "parameter_relations.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/language/printer.hpp"
#include "pg_ontology/logic/domain.hpp"
#include "typing_scope.hpp"

namespace ontology {
namespace {

Origin originOfStatement(const ast::Statement& statement) {
  return {statement.label, print(statement, WithLabel::No)};
}

std::shared_ptr<const std::vector<Origin>> allOrigins(const LoweringInput& input) {
  require(input.stored.size() == (input.origins ? input.origins->size() : 0), "one origin a statement");
  if (input.origins && input.local.empty()) return input.origins;
  auto origins = std::make_shared<std::vector<Origin>>();
  origins->reserve(input.stored.size() + input.local.size());
  if (input.origins) origins->assign(input.origins->begin(), input.origins->end());
  for (const ast::Statement& statement : input.local) {
    poll();
    origins->emplace_back(originOfStatement(statement)).inQuery = true;
  }
  return origins;
}

/// A broken source gets stand-in columns, so that no pass has to treat its input differently.
void connectInputs(Program& program) {
  std::shared_ptr<std::vector<Source>> padded;
  for (Predicate& predicate : program.predicates) {
    for (Input& input : predicate.inputs) {
      input.columns.resize(predicate.arity());
      std::iota(input.columns.begin(), input.columns.end(), 0);
      if ((*program.sources)[input.source].columns.size() >= predicate.arity()) continue;
      if (!padded) padded = std::make_shared<std::vector<Source>>(*program.sources);
      (*padded)[input.source].columns.resize(predicate.arity(), {.nullable = false});
    }
  }
  if (padded) program.sources = padded;
}

void fillDomain(Program& program) {
  const auto found = std::ranges::find(program.predicates, kDomainName, &Predicate::name);
  if (found == program.predicates.end()) return;
  if (found->arity() != 1) {
    throw Error(ErrorCode::Clash, "predicate " + printPredicate(kDomainName) +
                                      " has 1 argument, but is used with " + std::to_string(found->arity()));
  }
  const PredicateId domain(found - program.predicates.begin());
  std::optional<OriginId> reader;
  forEachRuleWithFlags(program, [&](const Rule& rule, std::size_t /*flags*/) {
    forEachAtom(rule.body, [&](const Atom& atom) {
      if (!reader && atom.predicate == domain) reader = rule.origin;
    });
  });
  if (reader) addDomainRules(program, domain, *reader);
}

void replacePlaceholders(Draft& draft, ParametersAs parametersAs) {
  const auto valueOf = [&](Value placeholder) {
    const Literal& literal = draft.literal(placeholder);
    return literal.parameter != 0 && parametersAs == ParametersAs::Relations ? placeholder : literal.value;
  };
  forEachRuleWithFlags(draft.program(), [&](Rule& rule, std::size_t /*flags*/) {
    poll();
    forEachTerm(rule, [&](Term& term) {
      if (!term.isVariable()) term = valueOf(term.value());
    });
  });
  for (std::size_t p = 0; p < draft.facts.size(); ++p) {
    poll();
    if (draft.facts[p].count == 0) continue;
    for (Value& value : draft.facts[p].values) value = valueOf(value);
    draft.program().predicates[p].facts = std::make_shared<const Facts>(std::move(draft.facts[p]));
  }
}

/// A column of constants is named by its number, and a repeated variable gets that number as a suffix.
void completeColumnNames(std::vector<std::string>& names) {
  boost::unordered_flat_set<std::string, std::hash<std::string>> taken;
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (names[k].empty()) names[k] = "column" + std::to_string(k + 1);
    while (!taken.insert(names[k]).second) names[k] += "_" + std::to_string(k + 1);
  }
}

void prepare(const LoweringInput& input, CodedTables& tables, Draft& draft, Dictionary& dictionary) {
  Program& program = draft.program();
  program.origins = allOrigins(input);
  program.sources = input.sources ? input.sources : std::make_shared<const std::vector<Source>>();
  draft.storedStatements = input.stored.size();
  draft.describeStatement = [&program](OriginId origin) { return program.describe(origin); };
  translate({.stored = input.stored, .local = input.local, .parameters = input.parameters}, draft,
            dictionary);
  if (input.declares) program.rules.erase(program.rules.begin());
  orderDefinitions(draft);
  tables.connect(draft);
  connectInputs(program);
  fillDomain(program);
}

Goals goalsOf(const LoweringInput& input, const Lowered& lowered) {
  if (lowered.query) return {*lowered.query};
  if (input.goals) return input.goals(lowered.program);
  Goals all;
  while (all.size() < lowered.program.predicates.size()) all.emplace_back(all.size());
  return all;
}

Lowered lowerWith(const LoweringInput& input, CodedTables& tables, TypeSystem& types,
                  Dictionary& dictionary) {
  ParameterTypes parameters;  // what the discarded drafts have tried counts too
  for (TypingScope scope(types);;) {
    Draft draft;
    draft.lowered.parameters = std::move(parameters);
    prepare(input, tables, draft, dictionary);
    if (tables.rowsDecide()) tables.disconnectEmpty(draft, goalsOf(input, draft.lowered));
    scope.apply(draft);
    mergeVariables(draft, scope.converts() ? MergeMatched::No : MergeMatched::Yes);
    const TypingReport report = assignTypes(draft, types, dictionary);
    const bool fits = draft.clashes.empty() && report.crossings.empty();
    if (!fits && scope.revise(draft, report, goalsOf(input, draft.lowered))) {
      parameters = std::move(draft.lowered.parameters);
      continue;
    }
    replacePlaceholders(draft, input.parametersAs);
    writeZeros(draft, types, dictionary);
    tables.slice(draft.program());
    isolateSets(draft);
    normalize(draft.program());
    nameConjunctions(draft);
    if (input.parametersAs == ParametersAs::Relations && draft.lowered.parameters.needed > 0)
      relateParameters(draft);
    extractAggregates(draft);
    completeColumnNames(draft.lowered.columnNames);
    return std::move(draft.lowered);
  }
}

}  // namespace

Lowered lower(const LoweringInput& input, TypeSystem& types, Dictionary& dictionary) {
  CodedTables tables(input);
  try {
    return lowerWith(input, tables, types, dictionary);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::Clash || input.scope == Scope::AnyData || !tables.letRowsDecide()) throw;
  }
  return lowerWith(input, tables, types, dictionary);
}

void checkSignatures(std::span<const ast::Statement> stored, std::span<const ast::Statement> added,
                     std::span<const Source> sources) {
  Draft draft;
  draft.program().sources = std::make_shared<const std::vector<Source>>(sources.begin(), sources.end());
  draft.describeStatement = [&](OriginId origin) {
    const ast::Statement& statement = origin < stored.size() ? stored[origin] : added[origin - stored.size()];
    const Program quoted{.origins = std::make_shared<std::vector<Origin>>(1, originOfStatement(statement))};
    return quoted.describe(OriginId(0));
  };
  Dictionary numbers;
  translate({.stored = stored, .added = added}, draft, numbers);
  orderDefinitions(draft);
  fillDomain(draft.program());
}

}  // namespace ontology
