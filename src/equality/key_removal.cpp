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

}  // namespace

bool hasOnlyKeys(const Program& program) {
  return std::ranges::all_of(program.rules, [](const Rule& rule) {
    return !equates(rule) || (!rule.mergesNames && functionalDependency(rule));
  });
}

void confineIdleKeys(Program& program) {
  // The flow of values takes quadratic space. So many rules are those of a description logic, which has keys.
  constexpr std::ptrdiff_t kMostInventors = 1000;
  const std::ptrdiff_t inventors = std::ranges::count_if(program.rules, invents);
  if (inventors == 0 || inventors > kMostInventors) return;
  const KeyCollisions collisions(program, unknownPositions(program));
  const std::vector<FunctionalDependency> keys = dependenciesOf(program);
  if (std::ranges::any_of(keys, [&](const auto& key) { return collisions.mayCollide(key); })) return;

  std::map<PredicateId, std::vector<Atom*>> groundHeads;
  for (const FunctionalDependency& key : keys) groundHeads.try_emplace(key.predicate);
  std::map<PredicateId, OriginId> confined;
  for (Rule& rule : program.rules) {
    for (Atom& head : rule.head) {
      if (!groundHeads.contains(head.predicate)) continue;
      if (collisions.holdsInvented(rule, head)) {
        confined.try_emplace(head.predicate, rule.origin);
      } else {
        groundHeads[head.predicate].push_back(&head);
      }
    }
  }
  for (const auto& [predicate, origin] : confined) {
    poll();
    const PredicateId ground = separateStated(program, predicate, origin);
    for (Atom* head : groundHeads[predicate]) head->predicate = ground;
    for (Rule& rule : program.rules) {
      if (!equates(rule) || rule.body.positive[0].predicate != predicate) continue;
      for (Atom& atom : rule.body.positive) atom.predicate = ground;
    }
  }
  if (!confined.empty()) dropUnfillable(program);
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

  const KeyCollisions collisions(program, {});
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
    const KeyCollisions collisions(program, {});
    for (const FunctionalDependency& key : dependenciesOf(program))
      colliding[key.predicate] = colliding[key.predicate] || collisions.mayCollide(key);
    fillKeysOnce(program, colliding);
  }
  std::erase_if(program.rules, equates);
  dropUnfillable(program);
}

}  // namespace ontology
