#include "aggregates.hpp"

#include <algorithm>

#include "clauses.hpp"
#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/logic/parameters.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/rewrite/group_rules.hpp"

namespace ontology {
namespace {

/// The matches with invented values will be gone, and with them any group that has no others. Its 0 stays:
///
///   result(G..., V) :- own(G..., V).      has(G...) :- own(G..., _).
///   result(G..., 0) :- groups(G...), not has(G...).      groups(G...) :- matches(G..., _...).
void keepZerosOfInventedInputs(Program& program, Aggregate& aggregate) {
  const Predicate result = program.predicates[aggregate.result];
  const std::size_t width = result.arity() - 1;
  const auto addProjection = [&](const char* name, PredicateId from) {
    Rule rule =
        copyRule(program.addAuxiliary(name, width), from, program.predicates[from].arity(), aggregate.origin);
    rule.head[0].terms.resize(width);
    return program.rules.emplace_back(std::move(rule)).head[0];
  };
  Rule zero = standInRule(program, aggregate);
  zero.variables = namesOfMatch(program, aggregate);
  const PredicateId own = program.addAuxiliary(result.name, result.types);
  zero.body = {{addProjection("groups", aggregate.matches)}, {addProjection("has_value", own)}};
  program.rules.push_back(std::move(zero));
  program.rules.push_back(copyRule(std::exchange(aggregate.result, own), own, width + 1, aggregate.origin));
}

}  // namespace

void standInForAggregates(DatalogQuery& query) {
  Program& program = query.program;
  if (program.aggregates.empty()) return;
  refuseInventedInputs(program);
  const NullFlow flow(program);
  for (Aggregate& aggregate : program.aggregates) {
    bool skipsInvented = false;
    for (unsigned k = 0; k < program.predicates[aggregate.matches].arity(); ++k) {
      if (flow.at({aggregate.matches, k}).none()) continue;
      skipsInvented = true;
      if (k >= groupArity(program, aggregate)) continue;
      throw Error(ErrorCode::Unsupported,
                  "the query has no Datalog rewriting: a group may be an invented value",
                  "In: " + program.describe(aggregate.origin), "ontology_answer needs no rewriting.");
    }
    if (skipsInvented && hasZero(*aggregate.aggregation)) keepZerosOfInventedInputs(program, aggregate);
    query.aggregations.emplace(aggregate.result, aggregate.aggregation);
  }
  for (const Aggregate& aggregate : std::exchange(program.aggregates, {})) {
    Rule rule = standInRule(program, aggregate);
    rule.variables = namesOfMatch(program, aggregate);
    program.rules.push_back(std::move(rule));
  }
}

void besideAggregates(DatalogQuery& query, const std::function<void(const Goals&)>& pass) {
  Program& program = query.program;
  Goals goals = query.goals();
  if (query.aggregations.empty()) return pass(goals);
  const auto sources = program.sources;
  std::vector<Rule> groupRules;
  for (Rule& rule : std::exchange(program.rules, {}))
    (query.isGroupRule(rule) ? groupRules : program.rules).push_back(std::move(rule));
  for (const Rule& rule : groupRules) {
    const PredicateId result = rule.head[0].predicate;
    goals.push_back(rule.body.positive[0].predicate);
    if (!program.predicates[result].inputs.empty()) continue;
    goals.push_back(result);
    const PredicateId source = addComputed(program, "values", program.predicates[result].types, true);
    program.predicates[result].inputs = std::move(program.predicates[source].inputs);
    program.predicates.pop_back();
  }
  pass(goals);
  program.sources = sources;
  for (Rule& rule : groupRules) {
    program.predicates[rule.head[0].predicate].inputs.clear();
    program.rules.push_back(std::move(rule));
  }
  dropUnfillable(program);
  keepRelevant(program, query.goals());
}

const Rule* findRecursiveAggregate(const DatalogQuery& query) {
  if (query.aggregations.empty()) return nullptr;
  const Components components = stronglyConnected(dependencyGraph(query.program));
  const auto found = std::ranges::find_if(query.program.rules, [&](const Rule& rule) {
    return query.isGroupRule(rule) &&
           components.of[rule.head[0].predicate] == components.of[rule.body.positive[0].predicate];
  });
  return found == query.program.rules.end() ? nullptr : &*found;
}

const Rule* joinOfSources(const Program& program, const std::vector<const Rule*>& rules) {
  if (rules.size() != 1) return nullptr;
  const Rule& rule = *rules[0];
  const auto isSource = [&](const Atom& atom) { return !program.predicates[atom.predicate].inputs.empty(); };
  const auto multiplies = [](const Condition& c) { return returnsSet(c.right); };
  const bool joins = std::ranges::all_of(rule.body.positive, isSource) &&
                     includes(headVariables(rule), variablesOf(rule.body.positive)) &&
                     std::ranges::none_of(rule.body.conditions, multiplies);
  return joins ? &rule : nullptr;
}

}  // namespace ontology
