// Where every model has the same groups of names, they are found first. The rest is a problem over one name
// for each group, in which `==` merges no more than `=` does. Only its answers are spelled out under every
// name.
#include "pg_ontology/execute/names.hpp"

#include <algorithm>
#include <set>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/engine/source_step.hpp"
#include "pg_ontology/equality/least_names.hpp"
#include "pg_ontology/equality/name_axioms.hpp"
#include "pg_ontology/execute/name_search.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/parameters.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/plan/aggregates.hpp"

namespace ontology {
namespace {

/// Takes out the facts `a == b`, which may be very many.
NameGroups takeStatedNames(Program& program, const Dictionary& dictionary) {
  NameGroups groups(dictionary);
  const auto isName = [&](Term term) { return !term.isVariable() && isText(term.value(), dictionary); };
  std::erase_if(program.rules, [&](const Rule& rule) {
    poll();
    const auto onNames = [&](const Equality& each) { return isName(each.left) && isName(each.right); };
    if (!rule.mergesNames || rule.body != Body{} || !std::ranges::all_of(rule.equalities, onNames))
      return false;
    for (const auto& [left, right] : rule.equalities) groups.unite(left.value(), right.value());
    return true;
  });
  return groups;
}

/// Whether a method could read just some rows of the sources, also through the rules that rename them.
bool profitsFromLookups(const Program& program) {
  const auto selects = [&](const Rule& rule) { return rule.observer && isSelective(program, rule.body); };
  const auto needsAll = [](const Rule& rule) { return equates(rule) || invents(rule); };
  return std::ranges::any_of(program.rules, selects) && std::ranges::none_of(program.rules, needsAll) &&
         stratify(program).stratified();
}

/// Leaves `=` where a `==` can merge a null or has failed. Any other is known to hold.
void weakenNameEqualities(Program& program, bool anyFailed) {
  const NullFlow flow(program, unknownPositions(program), NullFlow::Merging::Follow);
  std::erase_if(program.rules, [&](const Rule& rule) {
    return rule.mergesNames && !anyFailed && intersect(flow.harmful(rule), headVariables(rule)).empty();
  });
  for (Rule& rule : program.rules) rule.mergesNames = false;
}

Error namesUnderChoices(const Program& part, const std::string& obstacle) {
  return {ErrorCode::Unsupported, "the names that == merges depend on a choice between models",
          obstacle + "\nThe choice is in: " + part.describe(stratify(part).choices.at(0)->origin),
          "Change that statement, or derive the == from facts that every model has."};
}

/// For `==` that depend on a choice, as those of `part` do.
void leaveNamesToModels(Problem& problem, const Program& part, const NameGroups& stated, Context& context) {
  Program& program = problem.program;
  freezeInputs(program, context);
  useLeastNames(program, stated);
  if (const std::optional<OriginId> mixed = confineToTexts(program, context.dictionary))
    throw namesUnderChoices(part,
                            "== can meet both text and other constants, in: " + program.describe(*mixed));
  if (std::ranges::none_of(program.rules, &Rule::mergesNames)) return;

  const NameFlow texts = flowOfTexts(program, context.dictionary);
  const bool counted = problem.mode == Mode::Possible || problem.keepInvented;
  std::optional<std::string> obstacle = obstacleToNameAxioms(program, texts, counted);
  if (!obstacle) obstacle = whereNamesAreSeen(program, texts);
  const std::vector<bool> see = aggregatesThatSeeNames(program, texts);
  if (const auto first = std::ranges::find(see, true); !obstacle && first != see.end())
    obstacle =
        "An aggregate can see them, in: " + program.describe(program.aggregates[first - see.begin()].origin);
  if (!obstacle && (problem.keepInvented || problem.keepUnknowns) &&
      NullFlow(program, unknownPositions(program), NullFlow::Merging::Follow).mergeable().any())
    obstacle = "Invented values are wanted, and models may merge them differently.";
  if (obstacle) throw namesUnderChoices(part, *obstacle);
  restateEqualitiesAsConstraints(program);
  if (std::ranges::any_of(program.rules, &Rule::mergesNames)) axiomatizeNames(program, texts);
}

/// A constraint that compares names has become several, with atoms that the user has not written.
void tidyWitnesses(std::vector<Conflict>& conflicts, std::size_t predicates) {
  std::set<std::vector<std::uint32_t>> seen;
  for (Conflict& conflict : conflicts)
    std::erase_if(conflict.witness, [&](const Fact& fact) { return fact.predicate >= predicates; });
  std::erase_if(conflicts, [&](const Conflict& conflict) {
    poll();
    std::vector key{static_cast<std::uint32_t>(conflict.origin)};
    std::ranges::transform(conflict.equated, std::back_inserter(key), &Value::bits);
    for (const Fact& fact : conflict.witness)
      std::ranges::transform(fact.values, std::back_inserter(key), &Value::bits);
    return !seen.insert(std::move(key)).second;
  });
}

}  // namespace

std::variant<NameGroups, Undecided> eliminateNames(Request& request, Executor& executor) {
  Context& context = executor.context();
  Program& program = request.problem.program;
  const OriginId origin = std::ranges::find_if(program.rules, &Rule::mergesNames)->origin;
  NameGroups groups = takeStatedNames(program, context.dictionary);
  dropUnfillable(program);
  if (std::ranges::any_of(program.rules, &Rule::mergesNames)) {
    Program part = partBelowNames(program);
    if (!part.aggregates.empty()) {
      throw Error(ErrorCode::Unsupported,
                  "the names that == merges depend on an aggregate, in a call that lists models",
                  "In: " + part.describe(part.aggregates[0].origin),
                  "Materialize the result of the aggregate, and bind that table.");
    }
    if (!stratify(part).stratified()) {
      context.note(
          "Names by equality axioms: exact because no negation in a rule can see what a model merges.");
      leaveNamesToModels(request.problem, part, groups, context);
      return groups;
    }
    freezeInputs(part, context);
    for (std::size_t p = 0; p < program.predicates.size(); ++p) {
      if (part.predicates[p].facts != nullptr) program.predicates[p] = part.predicates[p];
    }
    NameSearch search = searchForNames(part, groups, request.settings, executor);
    if (search.undecided) return *std::move(search.undecided);
    weakenNameEqualities(program, search.clashes);
    // The search may have stopped at the clash, so its groups must not give answers.
    request.settings.checkConsistency = request.settings.checkConsistency || search.clashes;
  }
  context.note("One name for each group: exact because == merges the same names in every model.");
  if (request.settings.passes.relevance) keepRelevant(program, request.problem.goals);
  if (!groups.empty() && !profitsFromLookups(program)) freezeInputs(program, context);
  if (!program.aggregates.empty() && !groups.empty())
    refuseAggregatesBelowMerges(program, aggregatesThatSeeNames(program, flowOfMergedNames(program, groups)));
  useLeastNames(program, groups, origin);
  return groups;
}

Outcome runNames(const node::Names& names, Executor& executor) {
  Request request = names.request;
  Program& program = request.problem.program;
  const std::size_t predicates = program.predicates.size();
  bindParameters(program, [&](SourceId source) { return executor.context().facts->provided(source)[0][0]; });
  std::variant<NameGroups, Undecided> groups = eliminateNames(request, executor);
  if (auto* undecided = std::get_if<Undecided>(&groups)) return std::move(*undecided);

  Outcome outcome = executor.solve(std::move(request.problem), request.settings);
  auto* result = std::get_if<Entailment>(&outcome);
  if (result == nullptr) return outcome;
  tidyWitnesses(result->conflicts, predicates);
  if (!result->conflicts.empty()) return outcome;
  for (Rows& rows : result->facts) rows = std::get<NameGroups>(groups).spellOut(std::move(rows));
  return outcome;
}

}  // namespace ontology
