#include "pg_ontology/placement/placement.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/rewrite/terms.hpp"
#include "placer.hpp"
#include "spanning_rules.hpp"

namespace ontology::placement {
namespace {

constexpr std::size_t kMostMobile = 12;

class Placement {
 public:
  Placement(Program& program, SpanningRules spanning)
      : program_(program),
        spanning_(std::move(spanning)),
        extent_(program),
        foreigners_(program, extent_),
        readers_(reversed(dependencyGraph(program))) {}

  void run() {
    for (const Rule& rule : program_.rules) checkTreeShape(rule);
    for (const Rule& rule : spanning_.rules) splitOnForeigners(rule, walksIn(rule));
    std::erase_if(program_.rules,
                  [&](const Rule& rule) { return extent_.derivesWide(rule) || extent_.spansBags(rule); });
    if (cases_.empty()) return;
    const ValueTree tree(program_, constants_, cases_[0].first);
    std::map<PredicateId, WalkRules> walks;
    for (const auto& [predicate, walk] : spanning_.walks) {
      if (walk) walks.try_emplace(predicate, tree, *walk);
    }
    for (const auto& [rule, pattern] : cases_) writePlacements(rule, pattern, extent_, tree, walks);
  }

 private:
  /// Makes the constants at the argument imports of every node. False if they can be any.
  bool importForeigners(PredicateId predicate, std::size_t argument) {
    const Foreigners::Values values = foreigners_.at(predicate, argument);
    if (values) constants_.insert(values->begin(), values->end());
    return values.has_value();
  }

  Obstacle unguarded(const Rule& rule) const {
    return {program_, spanning_.rules.empty() ? rule : spanning_.rules[0],
            "distant invented values are compared. That is decided over guarded rules, and this one has no "
            "guard: " +
                program_.describe(rule.origin)};
  }

  void checkTreeShape(const Rule& rule) {
    if (invents(rule)) {
      const Atom& trigger = rule.body.positive[0];
      for (std::size_t k = 0; k < trigger.terms.size(); ++k) {
        if (!importForeigners(trigger.predicate, k)) throw unguarded(rule);
      }
    }
    for (const Atom& head : rule.disjunctive ? rule.head : std::vector<Atom>{}) {
      const Variables invented = intersect(extent_.flow().harmful(rule), variablesOf(head));
      if (invented.size() > 1 && extent_.guardOf(rule.body, invented) == nullptr) throw unguarded(rule);
    }
  }

  /// The predicates to follow as walks: the wide ones, and any other that can be.
  ///
  /// The new rules read the shape of the tree, and both the facts and the gaps of a negated walk. So those
  /// must not depend on them.
  std::set<PredicateId> walksIn(const Rule& rule) {
    std::vector<std::uint32_t> heads;
    for (const Atom& head : rule.head) heads.push_back(head.predicate);
    const std::vector<bool> above = reachable(readers_, std::move(heads));
    const auto isAbove = [&](const Atom& atom) { return above[atom.predicate]; };
    if (std::ranges::any_of(program_.rules, [&](const Rule& r) { return invents(r) && isAbove(r.head[0]); }))
      throw Obstacle(program_, rule,
                     "distant invented values are compared, and more are invented as a result");
    const bool headAtRoot = intersect(extent_.flow().harmful(rule), headVariables(rule)).empty();
    std::set<PredicateId> followed;
    forEachAtom(rule.body, [&](const Atom& atom) {
      const auto walk = spanning_.walks.find(atom.predicate);
      if (walk == spanning_.walks.end() || !walk->second) return;
      const char* obstacle = nullptr;
      if (isAbove(atom) && std::ranges::count(rule.body.negative, atom.predicate, &Atom::predicate) > 0)
        obstacle = "a path on invented values is negated within its own recursion";
      for (const Walk::Move& move : walk->second->moves) {
        if (!importForeigners(move.step, 0) || !importForeigners(move.step, 1))
          obstacle = "a path joins invented values with values that no guard holds";
      }
      if (extent_.isWide(atom.predicate) && obstacle != nullptr) throw Obstacle(program_, rule, obstacle);
      if (extent_.isWide(atom.predicate) || (obstacle == nullptr && headAtRoot))
        followed.insert(atom.predicate);
    });
    return followed;
  }

  /// A value that a node may not have imported has no address. Such a variable is either invented, or a
  /// parameter.
  void splitOnForeigners(const Rule& rule, const std::set<PredicateId>& walks) {
    const Variables harmful = extent_.flow().harmful(rule);
    if (harmful.size() > kMostMobile)
      throw Obstacle(program_, rule, "the tests on invented values have too many cases");
    Variables foreign;
    forEachAtom(rule.body, [&](const Atom& atom) {
      for (std::size_t k = 0; k < atom.terms.size() && !walks.contains(atom.predicate); ++k) {
        if (!atom.terms[k].isVariable()) continue;
        const Variables own{atom.terms[k].variable()};
        const bool besideInvented = !intersect(harmful, subtract(variablesOf(atom), own)).empty();
        if (besideInvented && !importForeigners(atom.predicate, k)) foreign = unite(foreign, own);
      }
    });
    if (!intersect(harmful, headVariables(rule)).empty()) {
      if (std::ranges::any_of(rule.body.conditions, computes))
        throw Obstacle(program_, rule, "distant invented values are compared beside a computation");
      foreign = unite(foreign, subtract(headVariables(rule), harmful));
    }
    forEachSubset(intersect(foreign, harmful), [&](const Variables& invented) {
      Rule variant = rule;
      for (const Variable variable : invented)
        variant.body.restrictions.push_back({variable, Restriction::Sort::Invented});
      cases_.emplace_back(variant, Pattern(variant, extent_.flow(), subtract(foreign, invented), walks));
    });
  }

  Program& program_;
  SpanningRules spanning_;
  Extent extent_;
  Foreigners foreigners_;
  Graph readers_;
  std::set<Value> constants_;
  std::vector<std::pair<Rule, Pattern>> cases_;
};

}  // namespace
}  // namespace ontology::placement

namespace ontology {

std::optional<std::string> placeVariables(Program& program, const Goals& goals) {
  const placement::Extent extent(program);
  const auto spans = [&](const Rule& rule) { return extent.derivesWide(rule) || extent.spansBags(rule); };
  if (std::ranges::none_of(program.rules, spans)) return "";
  try {
    placement::SpanningRules spanning = placement::normalizeSpanningRules(program, goals);
    placement::inventOneByOne(program);
    placement::Placement(program, std::move(spanning)).run();
  } catch (placement::Obstacle& obstacle) {
    return std::move(obstacle.sentence);
  }
  keepRelevant(program, goals);
  return std::nullopt;
}

}  // namespace ontology
