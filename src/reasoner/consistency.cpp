#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/logic/display.hpp"
#include "pg_ontology/provenance/derivation.hpp"
#include "pg_ontology/provenance/tracing.hpp"
#include "pg_ontology/reasoner/calls.hpp"

namespace ontology {
namespace {

std::vector<Conflict> conflictsOf(Problem problem, Context context) {
  context.settings.checkConsistency = true;
  return entail(std::move(problem), context).conflicts;
}

/// With witnesses over the user's predicates, the defined ones among them.
std::vector<Conflict> allConflictsOf(Program program, const Context& context) {
  const std::size_t known = program.predicates.size();
  const auto calls =
      expandMonadic(program, {}, {Restriction::Sort::NotInvented, ExpansionOptions::Shown::Constraints})
          .calls;
  std::vector<Conflict> conflicts =
      conflictsOf({.program = std::move(program), .allConflicts = true}, context);
  for (Conflict& conflict : conflicts) {
    for (Fact& fact : conflict.witness) {
      if (const auto found = calls.find(fact.predicate); found != calls.end()) fact.predicate = found->second;
    }
    std::erase_if(conflict.witness, [&](const Fact& fact) { return fact.predicate >= known; });
  }
  return conflicts;
}

bool isClash(const Conflict& conflict) {
  return conflict.equated.size() == 2;
}

/// Which pairs a chase reports depends on its order, but not which constants they connect.
std::vector<Conflict> notConnectedBy(const MergeJournal& journal, std::vector<Conflict> clashes) {
  boost::unordered_flat_map<Value, std::size_t> numbers;
  boost::disjoint_sets_with_storage<> classes(2 * (journal.clashes().size() + clashes.size()));
  const auto classOf = [&](Value constant) {
    poll();
    return classes.find_set(numbers.try_emplace(constant, numbers.size()).first->second);
  };
  for (const MergeJournal::Clash& clash : journal.clashes())
    classes.union_set(classOf(clash.from), classOf(clash.to));
  std::erase_if(
      clashes, [&](const Conflict& clash) { return classOf(clash.equated[0]) == classOf(clash.equated[1]); });
  return clashes;
}

/// Finds the clashes again, with their chains. Those that it cannot find stay in `clashes`.
std::vector<Violation> traceClashes(std::vector<Conflict>& clashes, const Program& program, Context context) {
  std::vector<Violation> traced;
  std::vector<Conflict> missing = clashes;
  TracedProgram certain = traceableRules(program, std::nullopt);
  dropChoices(certain.program);
  const auto accept = [&](History& history) {
    const MergeJournal& journal = history.journal();
    std::vector<Conflict> left = notConnectedBy(journal, clashes);
    if (left.size() >= missing.size()) return false;
    missing = std::move(left);
    traced.clear();
    for (std::vector<std::string>& witness : clashWitnesses(history, program)) {
      const Origin& origin = (*program.origins)[journal[journal.clashes()[traced.size()].link].origin];
      traced.push_back({origin.label, origin.text, std::move(witness)});
    }
    return missing.empty();
  };
  try {
    searchHistories(std::move(certain), std::nullopt, context, accept);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::LimitExceeded) throw;  // the clashes are known all the same
  }
  clashes = std::move(missing);
  return traced;
}

Violation violationOf(const Conflict& conflict, const Program& program, const Display& display) {
  poll();
  const Origin& origin = (*program.origins)[conflict.origin];
  Violation violation{origin.label, origin.text};
  if (isClash(conflict))
    violation.witness.push_back(display.value(conflict.equated[0]) + " = " +
                                display.value(conflict.equated[1]));
  for (const Fact& fact : conflict.witness) {
    const auto aggregate = std::ranges::find(program.aggregates, fact.predicate, &Aggregate::result);
    violation.witness.push_back(aggregate == program.aggregates.end()
                                    ? display.fact(fact.predicate, fact.values)
                                    : aggregate->aggregation->name + " = " +
                                          display.value(fact.values.back(), aggregate->aggregation->type));
  }
  return violation;
}

}  // namespace

bool consistent(const Call& call) {
  Dictionary dictionary;
  return conflictsOf({lowerCall(call, dictionary, noGoals).program}, contextFor(call, dictionary)).empty();
}

std::vector<Violation> violations(const Call& call) {
  Dictionary dictionary;
  const Program program = lowerCall(call, dictionary, noGoals).program;
  const Context context = contextFor(call, dictionary);
  std::vector<Conflict> clashes;
  std::vector<Conflict> others;
  for (Conflict& conflict : allConflictsOf(program, context))
    (isClash(conflict) && conflict.witness.empty() ? clashes : others).push_back(std::move(conflict));

  std::vector<Violation> result;
  // A history would take two names of one thing for a clash.
  if (!clashes.empty() && std::ranges::none_of(program.rules, &Rule::mergesNames))
    result = traceClashes(clashes, program, context);
  const Display display(program, call.database, dictionary);
  for (const auto* conflicts : {&clashes, &others}) {
    for (const Conflict& conflict : *conflicts) result.push_back(violationOf(conflict, program, display));
  }
  return result;
}

std::vector<Membership> classify(const Call& call) {
  Dictionary dictionary;
  return classify(lowerCall(call, dictionary).program);
}

}  // namespace ontology
