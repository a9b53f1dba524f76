// Each round writes one name for each group, and looks for more merges. Every merge that it finds follows
// from the rules, and when a complete search finds none, the groups are the least that satisfy them.
//
// Within a round, the chase goes on after each merge with only the facts that changed. So another round is
// needed only for what that misses: a merged constant in a rule, a spelling, or the depths of an endless
// chase.
#include "pg_ontology/execute/name_search.hpp"

#include <algorithm>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/chase/depth_policies.hpp"
#include "pg_ontology/equality/least_names.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/plan/planner.hpp"
#include "pg_ontology/plan/strategy.hpp"

namespace ontology {
namespace {

NullFlow::Set nullsEquatedBy(const Rule& rule, const NullFlow& flow) {
  poll();
  NullFlow::Set nulls(flow.inventors().size());
  for (const Variable side : headVariables(rule)) nulls |= flow.of(rule, side);
  return nulls;
}

/// Whether a null can be merged both by `=` and by `==`. Then their order decides which of them meets its
/// constants.
bool shareNulls(const Program& program) {
  const NullFlow flow(program, unknownPositions(program), NullFlow::Merging::Follow);
  NullFlow::Set byNames(flow.inventors().size());
  NullFlow::Set byOthers = byNames;
  for (const Rule& rule : program.rules) {
    if (equates(rule)) (rule.mergesNames ? byNames : byOthers) |= nullsEquatedBy(rule, flow);
  }
  return byNames.intersects(byOthers);
}

void refuseCircularNames(const Program& part, const NameGroups& groups) {
  const auto tests = [](const Rule& rule) { return hasTests(rule.body); };
  if (groups.empty() || std::ranges::none_of(part.rules, tests)) return;
  const NameFlow flow = flowOfMergedNames(part, groups);
  if (const std::optional<std::string> where = whereNamesAreSeen(part, flow)) {
    throw Error(ErrorCode::Unsupported, "== depends on a negation or != that can see the names it merges",
                *where, "Move the test into the query, or into a rule that no == depends on.");
  }
  if (const std::optional<OriginId> origin = whoJoinsNames(part, flow)) {
    throw Error(ErrorCode::Unsupported, "== depends on a || that can join a name it merges",
                "Each new name could give another, in: " + part.describe(*origin),
                "Build the name from values that == does not merge.");
  }
}

struct NameRound {
  NameGroups found;
  std::vector<Conflict> clashes;
  bool complete = false;  // if it has found nothing, there is nothing
};

/// The chase, or the first levels of an endless one.
NameRound chaseForNames(Program program, const Settings& settings, Context& context) {
  constexpr std::uint32_t kDepth = 2;
  NormalForm form({std::move(program)}, settings);
  Program& rules = form.task.program;
  std::vector<bool> endless(rules.rules.size());
  Chase::Options options{.allConflicts = true};
  NameRound round{NameGroups(context.dictionary), {}, true};
  if (!form.ends) {
    endless = form.termination.endless;
    const NullFlow::Set deep = form.flow->inventorsOf(endless);
    for (Rule& rule : rules.rules) {
      options.metered.push_back(!form.flow->harmful(rule, deep).empty());
      if (rule.body.negative.empty()) continue;
      // What a part of the chase lacks, the whole may have.
      rule.body.conditions.push_back({Comparison::NotEqual, {Value::small(0)}, {Value::small(0)}});
      round.complete = false;
    }
  }
  options.names = &round.found;
  Store store(rules, context);
  Cut policy(store, endless, kDepth);
  Chase chase(store, policy, options);
  try {
    chase.run();
  } catch (const SearchBudget::Exhausted&) {
    round.complete = false;
  }
  round.clashes = chase.merger().conflicts();
  round.complete = round.complete && !policy.reachedDepth();
  return round;
}

/// For an endless chase: with `=` in place of `==`, the methods report the names to merge as clashes.
std::variant<NameRound, Undecided> clashForNames(Program program, const Settings& settings,
                                                 Executor& executor) {
  const std::size_t statements = program.origins->size();
  auto origins = std::make_shared<std::vector<Origin>>(*program.origins);
  for (Rule& rule : program.rules) {
    if (!std::exchange(rule.mergesNames, false)) continue;
    origins->push_back(program.originOf(rule));  // a statement may have both kinds
    rule.origin = OriginId(origins->size() - 1);
  }
  program.origins = std::move(origins);
  Outcome outcome =
      executor.run(planForClashes({.program = std::move(program), .allConflicts = true}, settings));
  if (auto* undecided = std::get_if<Undecided>(&outcome)) return std::move(*undecided);

  const Dictionary& dictionary = executor.context().dictionary;
  NameRound round{NameGroups(dictionary)};
  for (Conflict& conflict : std::get<Entailment>(outcome).conflicts) {
    poll();
    const std::vector<Value>& sides = conflict.equated;
    if (conflict.origin >= statements && isText(sides.at(0), dictionary) && isText(sides.at(1), dictionary)) {
      round.found.unite(sides[0], sides[1]);
    } else {
      round.clashes.push_back(std::move(conflict));
    }
  }
  round.complete = round.clashes.empty();  // a search may stop at a clash
  return round;
}

NameSearch concludeFrom(const NameRound& last, const Program& part, const Dictionary& dictionary) {
  if (last.clashes.empty()) return {};
  const auto onTexts = [&](const Conflict& clash) {
    return std::ranges::all_of(clash.equated, [&](Value side) { return isText(side, dictionary); });
  };
  if (!std::ranges::all_of(last.clashes, onTexts) || (last.complete && !shareNulls(part))) return {true};
  const std::vector<Value>& sides = last.clashes[0].equated;
  return {
      true,
      Undecided{{ErrorCode::LimitExceeded, "= meets two names, and it is not known whether == merges them",
                 "They are " + dictionary.spelling(sides.at(0)) + " and " + dictionary.spelling(sides.at(1)) +
                     ", in: " + part.describe(last.clashes[0].origin),
                 "If they name one thing, state that with ==. If not, the ontology has no model."}}};
}

}  // namespace

Program partBelowNames(Program program) {
  const NullFlow flow(program, unknownPositions(program), NullFlow::Merging::Follow);
  const Graph dependencies = dependencyGraph(program);
  NullFlow::Set nulls(flow.inventors().size());  // of the part so far
  const auto belongs = [&](const Rule& rule) {
    return equates(rule) && (rule.mergesNames || nullsEquatedBy(rule, flow).intersects(nulls));
  };
  std::vector<bool> below;
  for (NullFlow::Set before; below.empty() || before != nulls;) {
    before = nulls;
    std::vector<std::uint32_t> roots;
    for (const Rule& rule : program.rules) {
      if (belongs(rule)) forEachAtom(rule.body, [&](const Atom& atom) { roots.push_back(atom.predicate); });
    }
    below = reachable(dependencies, std::move(roots));
    if (nulls.empty()) break;
    for (std::size_t p = 0; p < below.size(); ++p) {
      poll();
      for (unsigned k = 0; below[p] && k < program.predicates[p].arity(); ++k)
        nulls |= flow.at({PredicateId(p), k});
    }
  }
  std::erase_if(program.rules, [&](const Rule& rule) { return rule.head.empty() && !belongs(rule); });
  keepOnly(program, below);
  return program;
}

NameSearch searchForNames(const Program& part, NameGroups& groups, Settings settings, Executor& executor) {
  settings.method = Method::Auto;
  settings.checkConsistency = true;
  settings.passes.relevance = true;
  for (;;) {
    poll();
    refuseCircularNames(part, groups);
    Program program = part;
    useLeastNames(program, groups);
    NameRound round = chaseForNames(program, settings, executor.context());
    if (round.found.empty() && !round.complete) {
      std::variant<NameRound, Undecided> deeper = clashForNames(std::move(program), settings, executor);
      if (auto* undecided = std::get_if<Undecided>(&deeper)) return {.undecided = std::move(*undecided)};
      round = std::get<NameRound>(std::move(deeper));
    }
    if (round.found.empty()) return concludeFrom(round, part, executor.context().dictionary);
    require(groups.absorb(round.found), "a round to merge only least names");
  }
}

}  // namespace ontology
