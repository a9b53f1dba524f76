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
    std::vector<std::pair<Rule, Variables>> cases;
    for (const Rule& rule : spanning_.rules) {
      checkReaders(rule);
      splitOnForeigners(rule, cases);
    }
    std::erase_if(program_.rules,
                  [&](const Rule& rule) { return extent_.derivesWide(rule) || extent_.spansBags(rule); });
    if (cases.empty()) return;
    const ValueTree tree(program_, constants_, cases[0].first);
    std::map<PredicateId, WalkRules> walks;
    for (const auto& [predicate, walk] : spanning_.walks) walks.try_emplace(predicate, tree, walk);
    for (const auto& [rule, parameters] : cases)
      writePlacements(rule, Pattern(rule, extent_, parameters), extent_, tree, walks);
  }

 private:
  /// Makes the constants at the argument imports of every node. False if they can be any.
  bool importForeigners(PredicateId predicate, std::size_t argument) {
    const Foreigners::Values values = foreigners_.at(predicate, argument);
    if (values) constants_.insert(values->begin(), values->end());
    return values.has_value();
  }

  void checkTreeShape(const Rule& rule) {
    if (invents(rule)) {
      const Atom& trigger = rule.body.positive[0];
      for (std::size_t k = 0; k < trigger.terms.size(); ++k) {
        if (!importForeigners(trigger.predicate, k))
          throw Obstacle(program_, rule, "no body atom holds all the variables");
      }
    }
    for (const Atom& head : rule.disjunctive ? rule.head : std::vector<Atom>{}) {
      const Variables invented = intersect(extent_.flow().harmful(rule), variablesOf(head));
      if (invented.size() > 1 && extent_.guardOf(rule.body, invented) == nullptr)
        throw Obstacle(program_, rule, "no body atom holds all the invented values of its head");
    }
  }

  /// The new rules read the shape of the tree, and both the facts and the gaps of a negated walk. So those
  /// must not depend on them.
  void checkReaders(const Rule& rule) {
    std::vector<std::uint32_t> heads;
    for (const Atom& head : rule.head) heads.push_back(head.predicate);
    const std::vector<bool> above = reachable(readers_, std::move(heads));
    const auto isAbove = [&](const Atom& atom) { return above[atom.predicate]; };
    if (std::ranges::any_of(program_.rules, [&](const Rule& r) { return invents(r) && isAbove(r.head[0]); }))
      throw Obstacle(program_, rule,
                     "distant invented values are compared, and more are invented as a result");
    forEachAtom(rule.body, [&](const Atom& atom) {
      if (!extent_.isWide(atom.predicate)) return;
      if (isAbove(atom) && std::ranges::count(rule.body.negative, atom) > 0)
        throw Obstacle(program_, rule, "a path on invented values is negated within its own recursion");
      for (const Walk::Move& move : spanning_.walks.at(atom.predicate).moves) {
        if (!importForeigners(move.step, 0) || !importForeigners(move.step, 1))
          throw Obstacle(program_, rule, "a path joins invented values with values that no guard holds");
      }
    });
  }

  /// A value that a node may not have imported has no address. Such a variable is either invented, or a
  /// parameter.
  void splitOnForeigners(const Rule& rule, std::vector<std::pair<Rule, Variables>>& cases) {
    const Variables harmful = extent_.flow().harmful(rule);
    if (harmful.size() > kMostMobile)
      throw Obstacle(program_, rule, "the tests on invented values have too many cases");
    Variables foreign;
    forEachAtom(rule.body, [&](const Atom& atom) {
      for (std::size_t k = 0; k < atom.terms.size() && !extent_.isWide(atom.predicate); ++k) {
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
      auto& [variant, parameters] = cases.emplace_back(rule, subtract(foreign, invented));
      for (const Variable variable : invented)
        variant.body.restrictions.push_back({variable, Restriction::Sort::Invented});
    });
  }

  Program& program_;
  SpanningRules spanning_;
  Extent extent_;
  Foreigners foreigners_;
  Graph readers_;
  std::set<Value> constants_;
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
