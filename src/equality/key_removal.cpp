#include "pg_ontology/equality/key_removal.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/equality/axioms.hpp"
#include "pg_ontology/equality/key_collisions.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/rewrite/copy_rules.hpp"

namespace ontology {
namespace {

std::vector<FunctionalDependency> dependenciesOf(const Program& program) {
  std::vector<FunctionalDependency> dependencies;
  for (const Rule& rule : program.rules) {
    poll();
    if (auto dependency = functionalDependency(rule)) dependencies.push_back(*std::move(dependency));
  }
  return dependencies;
}

/// The variables of the literals that a merge can make false.
Variables deniedVariables(const Body& body) {
  Variables denied = variablesOf(body.negative);
  for (const Condition& condition : body.conditions) {
    if (condition.comparison == Comparison::NotEqual) denied = unite(denied, variablesOf(condition));
  }
  for (const auto& [variable, sort] : body.restrictions) {
    if (sort == Restriction::Sort::Invented || sort == Restriction::Sort::NotConstant)
      denied = unite(denied, {variable});
  }
  return denied;
}

/// The fillers of the keys that may be taken, and whatever is invented from their values.
NullFlow::Set surplusInventors(const Program& program, const KeyCollisions& collisions) {
  const NullFlow& flow = collisions.flow();
  NullFlow::Set surplus(flow.inventors().size());
  for (const FunctionalDependency& key : dependenciesOf(program)) {
    if (collisions.mayCollide(key)) surplus |= collisions.fillers(key);
  }
  std::vector<bool> applied(program.rules.size());
  for (NullFlow::Set before; std::exchange(before, surplus) != surplus;) {
    for (std::size_t r = 0; r < program.rules.size(); ++r)
      applied[r] = invents(program.rules[r]) && !flow.harmful(program.rules[r], surplus).empty();
    surplus |= flow.inventorsOf(applied);
  }
  return surplus;
}

/// By the index of their rules.
using KeyRules = std::map<std::size_t, FunctionalDependency>;

/// Leaves the keys that stay idle while all other equalities merge. The first merge by one of them would have
/// to come before any by the rest, so they may all be taken as idle at once.
KeyCollisions keepIdleKeys(const Program& program, KeyRules& keys) {
  const std::vector<Position> unknowns = unknownPositions(program);
  for (;;) {
    Program merging = program;
    for (const auto& [rule, key] : keys) merging.rules[rule].equalities.clear();
    KeyCollisions collisions(program, NullFlow(merging, unknowns, NullFlow::Merging::Follow));
    const auto collides = [&](const auto& entry) { return collisions.mayCollide(entry.second); };
    if (std::erase_if(keys, collides) == 0 || keys.empty()) return collisions;
  }
}

}  // namespace

bool hasOnlyKeys(const Program& program) {
  return std::ranges::all_of(program.rules, [](const Rule& rule) {
    return !equates(rule) || (!rule.mergesNames && functionalDependency(rule));
  });
}

bool confineIdleKeys(Program& program) {
  // The flow of values takes quadratic space. So many rules are those of a description logic, which has keys.
  constexpr std::ptrdiff_t kMostInventors = 1000;
  KeyRules keys;
  for (std::size_t r = 0; r < program.rules.size(); ++r) {
    poll();
    if (auto key = functionalDependency(program.rules[r])) keys.emplace(r, *std::move(key));
  }
  const std::ptrdiff_t inventors = keys.empty() ? 0 : std::ranges::count_if(program.rules, invents);
  if (inventors == 0 || inventors > kMostInventors) return false;
  const KeyCollisions collisions = keepIdleKeys(program, keys);

  std::vector<bool> holdsInvented(program.predicates.size());
  for (const Rule& rule : program.rules) {
    for (const Atom& head : rule.head) {
      if (collisions.holdsInvented(rule, head)) holdsInvented[head.predicate] = true;
    }
  }
  std::erase_if(keys, [&](const auto& entry) { return !holdsInvented[entry.second.predicate]; });
  if (keys.empty()) return false;

  std::vector<Rule> rules = std::exchange(program.rules, {});
  std::map<PredicateId, PredicateId> groundParts;
  for (const auto& [rule, key] : keys) {
    const auto [ground, isNew] = groundParts.try_emplace(key.predicate);
    if (isNew) ground->second = separateStated(program, key.predicate, rules[rule].origin);
    for (Atom& atom : rules[rule].body.positive) atom.predicate = ground->second;
  }
  for (Rule& rule : rules) {
    for (Atom& head : rule.head) {
      const auto ground = groundParts.find(head.predicate);
      if (ground != groundParts.end() && !collisions.holdsInvented(rule, head))
        head.predicate = ground->second;
    }
    program.rules.push_back(std::move(rule));
  }
  dropUnfillable(program);
  return true;
}

// Where no test and no choice meets a surplus value, mapping each to its image keeps every negated atom and
// every chosen one in place. So the models with and without the keys map into each other, one for one.
bool showsSurplusValues(const Problem& problem) {
  const Program& program = problem.program;
  if (problem.keepInvented) return true;
  // Without negation, the certain answers come from the models in which each value chooses as its image does.
  const auto mayShow = [&](const Rule& rule) {
    return !rule.body.negative.empty() || !deniedVariables(rule.body).empty() ||
           (rule.disjunctive && problem.mode == Mode::Possible);
  };
  if (std::ranges::none_of(program.rules, mayShow)) return false;

  const KeyCollisions collisions(program);
  const NullFlow::Set surplus = surplusInventors(program, collisions);
  return std::ranges::any_of(program.rules, [&](const Rule& rule) {
    Variables shown = deniedVariables(rule.body);
    if (rule.disjunctive) shown = unite(shown, invents(rule) ? variablesOf(rule.body) : headVariables(rule));
    return !intersect(shown, collisions.flow().harmful(rule, surplus)).empty();
  });
}

void dropNonConflictingKeys(Problem& problem) {
  Program& program = problem.program;
  if (showsSurplusValues(problem)) {
    std::vector<bool> colliding(program.predicates.size());
    const KeyCollisions collisions(program);
    for (const FunctionalDependency& key : dependenciesOf(program))
      colliding[key.predicate] = colliding[key.predicate] || collisions.mayCollide(key);
    fillKeysOnce(program, colliding);
  }
  std::erase_if(program.rules, equates);
  dropUnfillable(program);
}

}  // namespace ontology
