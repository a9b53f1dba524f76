#include "pg_ontology/stable/bag_rules.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/rewrite/body_splitter.hpp"
#include "pg_ontology/rewrite/localize.hpp"
#include "pg_ontology/rewrite/subgoals.hpp"

namespace ontology::stable {
namespace {

// The variables that share a positive atom with this one.
Variables neighboursOf(const Rule& rule, Variable variable) {
  Variables neighbours;
  for (const Atom& atom : rule.body.positive) {
    if (const Variables variables = variablesOf(atom); contains(variables, variable))
      neighbours = unite(neighbours, variables);
  }
  return neighbours;
}

// The variable that the rule for a piece of a cyclic body takes to be the piece's nearest.
std::optional<Variable> nearestOf(const Rule& rule) {
  const auto found = std::ranges::find(rule.body.restrictions, Restriction::Sort::Local, &Restriction::sort);
  return found == rule.body.restrictions.end() ? std::nullopt : std::optional(found->variable);
}

// All the rules that come of one keep its variables, so one set of harmful variables serves for them all.
class BagSplitter {
 public:
  BagSplitter(Program& program, Rule rule, Variables harmful)
      : program_(program),
        rule_(std::move(rule)),
        harmful_(std::move(harmful)),
        firstPart_(program.predicates.size()),
        headAtRoot_(intersect(harmful_, headVariables(rule_)).empty()) {
    for (const Variable variable : subtract(variablesOf(rule_.body.positive), harmful_))
      rule_.body.restrictions.push_back({variable, Restriction::Sort::NotLocal});
  }

  BagRules run(const NullFlow& flow, const NullFlow::Set& inventors) {
    program_.rules = {rule_};
    if (auto breach = localize(program_, flow, inventors)) return {.whyNot = std::move(breach)};
    std::vector<BagRule> rules = collect();
    const auto keepsToBag = [](const BagRule& each) { return keepsToItsBag(each.rule, each.local); };
    if (headAtRoot_ && !std::ranges::all_of(rules, keepsToBag) && splitIntoPieces()) rules = collect();
    program_.rules.clear();
    return {std::move(rules)};
  }

 private:
  // Takes the rules out of the program. Seen from the root, a body in pieces is concluded at the root, and
  // each piece is matched in the bag that invents its nearest value.
  std::vector<BagRule> collect() {
    const bool downwards = headAtRoot_ && std::ranges::any_of(program_.rules, [](const Rule& rule) {
                             return nearestOf(rule).has_value();
                           });
    std::vector<BagRule> rules;
    while (!program_.rules.empty()) {
      poll();
      Rule rule = std::move(program_.rules.back());
      program_.rules.pop_back();
      Variables local;
      if (const auto nearest = nearestOf(rule); downwards && nearest) {
        local = {*nearest};
      } else if (!downwards || (!rule.head.empty() && rule.head[0].predicate >= firstPart_)) {
        extractOutskirts(rule);
        local = localIn(rule);
      }
      rules.push_back({std::move(rule), std::move(local)});
    }
    return rules;
  }

  Variables localIn(const Rule& rule) const { return intersect(harmful_, variablesOf(rule.body)); }

  // What is far from some local value becomes a subgoal: first tables, then other bags, then the bag itself.
  void extractOutskirts(Rule& rule) {
    if (localIn(rule).empty()) return;
    const auto extract = [&](const Variables& inner) {
      const Body whole = rule.body;
      extractSubgoals(program_, rule, inner, [&](const Body& subgoal) {
        return variablesOf(subgoal) != variablesOf(whole) ||
               subgoal.conditions.size() < whole.conditions.size();
      });
    };
    const Variables head = headVariables(rule);
    Variables farConstants;
    for (const Variable local : localIn(rule))
      farConstants = unite(farConstants, subtract(variablesOf(rule.body), neighboursOf(rule, local)));
    extract(subtract(farConstants, unite(head, harmful_)));

    Variables farLocals = subtract(localIn(rule), head);
    const Variables constants = subtract(variablesOf(rule.body), harmful_);
    std::erase_if(farLocals, [&](Variable local) { return includes(neighboursOf(rule, local), constants); });
    extract(farLocals);
    extract(localIn(rule));
  }

  // Rolling a body up may carry an answer variable downwards. Pieces only ever report upwards.
  bool splitIntoPieces() {
    constexpr std::size_t kMostVariables = 7;
    if (harmful_.size() > kMostVariables) return false;
    BodySplitter splitter(program_, rule_, harmful_, rule_.body.restrictions);
    std::vector<Body> nodes;
    Body rest;
    for (const Atom& atom : rule_.body.positive)
      (splitter.harmfulIn(variablesOf(atom)).empty() ? rest : nodes.emplace_back()).positive.push_back(atom);
    const auto place = [&](const auto& test, auto member) {
      const Variables variables = variablesOf(test);
      const auto node = std::ranges::find_if(
          nodes, [&](const Body& each) { return includes(variablesOf(each), variables); });
      const bool isLocal = !splitter.harmfulIn(variables).empty();
      if (isLocal && node == nodes.end()) return false;
      ((isLocal ? *node : rest).*member).push_back(test);
      return true;
    };
    if (!std::ranges::all_of(rule_.body.negative,
                             [&](const Atom& atom) { return place(atom, &Body::negative); }) ||
        !std::ranges::all_of(rule_.body.conditions,
                             [&](const Condition& c) { return place(c, &Body::conditions); })) {
      return false;
    }
    std::vector<Atom> core;
    core.reserve(nodes.size());
    for (const Body& node : nodes)
      core.push_back(isSingleAtom(node) ? node.positive[0] : splitter.fold(node, variablesOf(node)));
    return splitCycles(splitter, core, rest, headVariables(rule_));
  }

  Program& program_;
  Rule rule_;
  Variables harmful_;
  std::size_t firstPart_;  // of the predicates that the splitting adds
  bool headAtRoot_;
};

}  // namespace

bool keepsToItsBag(const Rule& rule, const Variables& local) {
  const Variables all = variablesOf(rule.body);
  return std::ranges::all_of(local, [&](Variable variable) { return neighboursOf(rule, variable) == all; });
}

BagRules splitForBags(Program& program, Rule rule, const NullFlow& flow, const NullFlow::Set& inventors) {
  Variables harmful = flow.harmful(rule, inventors);
  if (harmful.empty() || invents(rule)) return {{{std::move(rule), std::move(harmful)}}};
  return BagSplitter(program, std::move(rule), std::move(harmful)).run(flow, inventors);
}

}  // namespace ontology::stable
