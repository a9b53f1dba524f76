#include "pg_ontology/stable/division.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/analysis/affected.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/rewrite/copy_rules.hpp"
#include "pg_ontology/rewrite/group_rules.hpp"
#include "pg_ontology/rewrite/subgoals.hpp"
#include "pg_ontology/stable/tally_rules.hpp"

namespace ontology::stable {
namespace {

template <class Test>
bool anyAtom(const Body& body, Test test) {
  return std::ranges::any_of(body.positive, test) || std::ranges::any_of(body.negative, test);
}

class Divider {
 public:
  Divider(Program program, Opening opening) : program_(std::move(program)), opening_(opening) {
    addGroupRules(program_);
    findChosen();
  }

  Division run(const Goals& goals) {
    extractSettledSubgoals();
    findChosen();
    const NullFlow flow(program_, {}, NullFlow::Merging::Follow);
    findOpen(flow);
    Division division;
    std::vector<Rule> settledRules;
    std::vector<Rule> openRules;
    std::vector<bool> read(open_.size());
    for (const PredicateId goal : goals) read[goal] = true;
    const NullFlow::Set& mergeable = flow.mergeable();
    for (const Rule& rule : program_.rules) {
      poll();
      const bool chosen = isChosen(rule);
      if (!rule.equalities.empty() && chosen) division.mergesAcross = true;
      addWithHeads(rule, rule.head.empty() && !chosen, settledRules,
                   [&](PredicateId p) { return !chosen_[p]; });
      if (!addWithHeads(rule, rule.head.empty() && chosen, openRules,
                        [&](PredicateId p) { return open_[p]; }))
        continue;
      forEachAtom(rule.body, [&](const Atom& atom) { read[atom.predicate] = true; });
    }
    for (std::size_t p = 0; p < open_.size(); ++p) {
      for (unsigned k = 0; open_[p] && k < program_.predicates[p].arity(); ++k) {
        if (flow.at({PredicateId(p), k}).intersects(mergeable)) division.mergesAcross = true;
      }
    }
    program_.rules = std::move(settledRules);
    addHandovers(read, division);
    division.open = program_;
    division.open.rules = std::move(openRules);
    for (Predicate& predicate : division.open.predicates) {
      predicate.facts = nullptr;
      predicate.inputs.clear();
    }
    std::erase_if(division.open.aggregates, [&](const Aggregate& each) { return !open_[each.result]; });
    reduceToTallies(division.open);
    dropGroupRules(program_);
    std::erase_if(program_.aggregates, [&](const Aggregate& each) { return chosen_[each.result]; });
    division.settled = std::move(program_);
    return division;
  }

 private:
  void findChosen() {
    chosen_ = stratify(program_).open;
    if (opening_ != Opening::Everything) return;
    // The stratified part can take any aggregate, so it keeps those that it can.
    std::vector<std::uint32_t> results;
    for (const Aggregate& aggregate : program_.aggregates) {
      if (!chosen_[aggregate.result]) results.push_back(aggregate.result);
    }
    const std::vector<bool> aggregated = reachable(dependencyGraph(program_), std::move(results));
    for (const Rule& rule : program_.rules) {
      for (const Atom& head : rule.head) chosen_[head.predicate] = !aggregated[head.predicate];
    }
  }

  bool readsChosen(const Body& body) const {
    return anyAtom(body, [&](const Atom& atom) { return chosen_[atom.predicate]; });
  }

  bool isChosen(const Rule& rule) const {
    if (rule.head.empty())
      return readsChosen(rule.body) || (rule.isConstraint() && opening_ != Opening::Least);
    return std::ranges::any_of(rule.head, [&](const Atom& head) { return chosen_[head.predicate]; });
  }

  // A stratified subgoal that keeps its invented values to itself needs no grounding, whatever its class.
  void extractSettledSubgoals() {
    if (opening_ == Opening::Everything) return;
    const NullFlow flow(program_, {}, NullFlow::Merging::Follow);
    const bool countsMatches = witnessScopeFor(program_) == WitnessScope::Body;
    for (Rule& rule : std::exchange(program_.rules, {})) {
      poll();
      if (isChosen(rule) && rule.equalities.empty() && !(countsMatches && invents(rule))) {
        extractSubgoals(
            program_, rule, flow.harmful(rule), [&](const Body& subgoal) { return !readsChosen(subgoal); },
            Restriction::Sort::NotInvented);
      }
      program_.rules.push_back(std::move(rule));
    }
  }

  // A predicate is open if it is chosen, or if a rule for an open one needs its facts with invented values.
  void findOpen(const NullFlow& flow) {
    Graph needs(chosen_.size());
    std::vector<std::uint32_t> starts;
    for (std::uint32_t p = 0; p < chosen_.size(); ++p) {
      if (chosen_[p]) starts.push_back(p);
    }
    for (const Rule& rule : program_.rules) {
      const Variables harmful = flow.harmful(rule);
      forEachAtom(rule.body, [&](const Atom& atom) {
        if (intersect(variablesOf(atom), harmful).empty()) return;
        for (const Atom& head : rule.head) needs[head.predicate].push_back(atom.predicate);
        if (rule.head.empty() && isChosen(rule)) starts.push_back(atom.predicate);
      });
      if (opening_ != Opening::Everything) continue;
      forEachOccurrence(rule.head, [&](ontology::Position position, Variable) {
        if (flow.at(position).any()) starts.push_back(position.predicate);
      });
    }
    open_ = reachable(needs, std::move(starts));
  }

  template <class Keeps>
  static bool addWithHeads(Rule rule, bool keepHeadless, std::vector<Rule>& rules, Keeps keeps) {
    std::erase_if(rule.head, [&](const Atom& head) { return !keeps(head.predicate); });
    if (rule.head.empty() && !keepHeadless) return false;
    rules.push_back(std::move(rule));
    return true;
  }

  // The open part derives its own predicates, so of those it gets only what is stated.
  void addHandovers(const std::vector<bool>& read, Division& division) {
    std::vector<OriginId> origins(open_.size());
    for (const Rule& rule : program_.rules) {
      for (const Atom& head : rule.head) origins[head.predicate] = rule.origin;
    }
    for (std::size_t index = 0; index < open_.size(); ++index) {
      const PredicateId p(index);
      const Predicate& predicate = program_.predicates[p];
      if (!open_[p] && read[p]) division.handovers.push_back({p, p});
      if (!open_[p] || (predicate.facts == nullptr && predicate.inputs.empty())) continue;
      division.handovers.push_back({chosen_[p] ? p : separateStated(program_, p, origins[p]), p});
    }
  }

  Program program_;
  Opening opening_;
  std::vector<bool> chosen_;  // by predicate: it may differ between models
  std::vector<bool> open_;
};

}  // namespace

WitnessScope witnessScopeFor(const Program& program) {
  const NullFlow flow(program, {}, NullFlow::Merging::Follow);
  const auto choosesForInvented = [&](const Rule& rule) {
    return rule.disjunctive && (invents(rule) || !intersect(flow.harmful(rule), headVariables(rule)).empty());
  };
  return std::ranges::any_of(program.rules, choosesForInvented) ? WitnessScope::Body
                                                                : narrowestScope(program);
}

Division divide(Program program, const Goals& goals, Opening opening) {
  return Divider(std::move(program), opening).run(goals);
}

}  // namespace ontology::stable
