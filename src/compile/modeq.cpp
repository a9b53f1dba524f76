#include <algorithm>
#include <map>
#include <set>

#include "pg_ontology/compile/datalog.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/rewrite/oriented.hpp"
#include "simplify.hpp"

namespace ontology {
namespace {

/// A flag ranges over the terms of facts. So the constants that only rules bring in get a fact, and a
/// computed value, which can have none, is an obstacle.
std::optional<std::string> coverFlags(Program& program, const std::vector<bool>& marked) {
  std::set<Value> constants;
  for (std::size_t r = 0; r < marked.size(); ++r) {
    if (!marked[r]) continue;
    const Rule& rule = program.rules[r];
    if (!includes(variablesOf(rule.body.positive), headVariables(rule)))
      return "This rule computes a value for its head: " + program.describe(rule.origin);
    for (const Term term : rule.head[0].terms) {
      if (!term.isVariable()) constants.insert(term.value());
    }
  }
  if (constants.empty()) return std::nullopt;
  program.predicates[program.addAuxiliary("constant", 1)].facts =
      std::make_shared<Facts>(Facts{constants.size(), {constants.begin(), constants.end()}});
  return std::nullopt;
}

std::optional<std::string> defineAll(DatalogQuery& query) {
  Goals goals = query.goals();
  std::vector<bool> marked;
  for (const Rule& rule : query.program.rules)
    marked.push_back(std::ranges::count(goals, rule.head[0].predicate) == 0);
  const std::size_t known = query.program.predicates.size();
  if (auto obstacle = coverFlags(query.program, marked)) return obstacle;
  for (std::size_t p = known; p < query.program.predicates.size(); ++p) goals.emplace_back(p);
  auto obstacle = defineRules(query.program, goals, marked);
  keepRelevant(query.program, goals);
  return obstacle;
}

/// Leaves each stored predicate of a recursion its facts, and gives its rules and readers to a new one.
void separateDerived(Program& program) {
  const auto byHead = rulesByHead(program);
  std::map<PredicateId, PredicateId> derived;
  for (const Goals& members : recursionsOf(program)) {
    for (const PredicateId member : members) {
      const Predicate predicate = program.predicates[member];
      if (isStored(predicate)) derived[member] = program.addAuxiliary(predicate.name, predicate.types);
    }
  }
  redirectReaders(program, derived);
  for (const auto& [stored, whole] : derived) {
    for (const std::size_t r : byHead[stored]) program.rules[r].head[0].predicate = whole;
    program.rules.push_back(
        copyRule(whole, stored, program.predicates[stored].arity(), program.rules[byHead[stored][0]].origin));
  }
}

DatalogQuery withoutBoundedRecursion(DatalogQuery query, const Passes& passes) {
  separateDerived(query.program);
  unfoldBoundedRecursion(query.program, Effort::Thorough);
  simplifyIfAffordable(query.program, query.goals(), passes);
  return query;
}

}  // namespace

DatalogQuery toModeq(const Lowered& lowered, const Passes& passes) {
  const DatalogQuery datalog = toDatalog(lowered, DatalogUse::Text, passes);
  for (const Rule& rule : datalog.program.rules) {
    if (!datalog.isGroupRule(rule)) continue;
    throw Error(ErrorCode::Unsupported, "the query has no MODEQ rewriting: it depends on an aggregate",
                "In: " + datalog.program.describe(rule.origin), "Use the target 'datalog'.");
  }
  if (DatalogQuery query = datalog; !defineAll(query)) return query;
  // Simplifying may remove what is not oriented, but it may also hide what is.
  DatalogQuery asWritten = toDatalog(lowered, DatalogUse::TextAsWritten, passes);
  const std::optional<std::string> obstacle = defineAll(asWritten);
  if (!obstacle) return asWritten;
  if (DatalogQuery query = withoutBoundedRecursion(datalog, passes); !defineAll(query)) return query;
  throw Error(ErrorCode::Unsupported, "the query has no MODEQ rewriting: the rules are not fully oriented",
              *obstacle, "Use the target 'datalog', or let each recursion change one argument only.");
}

}  // namespace ontology
