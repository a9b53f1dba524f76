#include "pg_ontology/chase/bag_program.hpp"

#include <algorithm>
#include <set>

#include "pg_ontology/analysis/null_flow.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/literals.hpp"

namespace ontology {
namespace {

/// Finds the predicates whose facts a bag has to be told by its caller. The fewer there are, the fewer bags.
///
/// A match is found in the bag that invented its newest value, and that bag has all facts with such a value.
/// So only the atoms without it can be facts from further up. An atom with all the harmful variables has it.
/// So has one with an *anchor*: a variable that holds an own value of the bag whenever the match has a local
/// value at all. A negated atom without an anchor has to be known wherever it is met.
class ContextFinder {
 public:
  ContextFinder(BagProgram& bags, const NullFlow& flow, const NullFlow::Set& local) : bags_(bags) {
    for (const Predicate& predicate : bags.program.predicates) isOwn_.emplace_back(predicate.arity(), true);
    readers_.resize(isOwn_.size());
    for (std::uint32_t r = 0; r < bags.program.rules.size(); ++r) {
      const Rule& rule = bags.program.rules[r];
      Variables& harmful = harmful_.emplace_back(flow.harmful(rule, local));
      for (const auto& [variable, sort] : rule.body.restrictions) {
        if (sort == Restriction::Sort::NotLocal) std::erase(harmful, variable);
      }
      for (const Atom& atom : rule.body.positive) readers_[atom.predicate].push_back(r);
    }
  }

  void run() {
    for (std::uint32_t r = 0; r < harmful_.size(); ++r) pending_.insert(r);
    while (!pending_.empty()) {
      poll();
      visit(pending_.extract(pending_.begin()).value());
    }
  }

 private:
  bool anchors(const Rule& rule, Term term, const Variables& variables) const {
    Variables reached;
    for (const Atom& atom : rule.body.positive) {
      for (std::size_t k = 0; k < atom.terms.size(); ++k) {
        if (atom.terms[k] == term && isOwn_[atom.predicate][k]) reached = unite(reached, variablesOf(atom));
      }
    }
    return includes(reached, variables);
  }

  void disown(PredicateId predicate, std::size_t argument) {
    if (!isOwn_[predicate][argument]) return;
    isOwn_[predicate][argument] = false;
    pending_.insert(readers_[predicate].begin(), readers_[predicate].end());
  }

  void visit(std::uint32_t index) {
    const Rule& rule = bags_.program.rules[index];
    const Variables& harmful = harmful_[index];
    const Atom& head = rule.head[0];
    const Variables passed = intersect(harmful, variablesOf(head));
    for (std::size_t k = 0; k < head.terms.size(); ++k) {
      const bool own = bags_.summarized[index] ? k >= rule.body.positive[0].terms.size()
                                               : anchors(rule, head.terms[k], passed);
      if (!own) disown(head.predicate, k);
    }
    const auto putInContext = [&](const Atom& atom) {
      if (intersect(variablesOf(atom), harmful).empty() ||
          std::ranges::any_of(atom.terms, [&](Term term) { return anchors(rule, term, harmful); }))
        return;
      bags_.roles[atom.predicate].inContext = true;
      for (std::size_t k = 0; k < atom.terms.size(); ++k) disown(atom.predicate, k);
    };
    for (const Atom& atom : rule.body.positive) {
      if (!includes(variablesOf(atom), harmful)) putInContext(atom);
    }
    std::ranges::for_each(rule.body.negative, putInContext);
  }

  BagProgram& bags_;
  std::vector<Variables> harmful_;  // by rule
  Graph readers_;                   // by predicate
  /// By predicate and argument: whether each fact with a local value has an own value of its bag there.
  std::vector<std::vector<bool>> isOwn_;
  std::set<std::uint32_t> pending_;
};

void markRoles(BagProgram& bags) {
  const Program& program = bags.program;
  const NullFlow flow(program);
  const NullFlow::Set local = flow.inventorsOf(bags.summarized);
  bags.roles.resize(program.predicates.size());
  for (std::size_t p = 0; p < program.predicates.size(); ++p) {
    for (unsigned k = 0; k < program.predicates[p].arity(); ++k) {
      if (flow.at({PredicateId(p), k}).intersects(local)) bags.roles[p].holdsLocals = true;
    }
  }
  for (std::uint32_t r = 0; r < program.rules.size(); ++r) {
    if (bags.summarized[r]) bags.roles[program.rules[r].body.positive[0].predicate].triggers.push_back(r);
  }
  ContextFinder(bags, flow, local).run();
}

/// The order of the fixpoint is enough for the negation of a predicate that no bag contributes to.
void addGates(BagProgram& bags) {
  Program& program = bags.program;
  std::vector<std::uint32_t> witnesses;
  for (std::size_t r = 0; r < program.rules.size(); ++r) {
    if (bags.summarized[r]) witnesses.push_back(program.rules[r].head[0].predicate);
  }
  const std::vector<bool> fromBags = reachable(reversed(dependencyGraph(program)), std::move(witnesses));
  const std::vector<unsigned> levels = stratify(program).level;
  std::vector<Rule> conclusions;
  for (Rule& rule : program.rules) {
    poll();
    if (std::ranges::none_of(rule.body.negative, [&](const Atom& atom) { return fromBags[atom.predicate]; }))
      continue;
    // Arithmetic waits too, since it may fail on a match that the negation rules out.
    const Variables later = unite(headVariables(rule), testedVariables(rule.body));
    const Variables needed = intersect(later, variablesOf(rule.body.positive));
    BagProgram::Gate gate{program.addAuxiliary("waiting", needed.size()),
                          program.addAuxiliary("cleared", needed.size()), 0};
    for (const Atom& atom : rule.body.negative) gate.level = std::max(gate.level, levels[atom.predicate] + 1);
    Body rest{{atomOver(gate.cleared, needed)},
              std::exchange(rule.body.negative, {}),
              std::exchange(rule.body.conditions, {})};
    std::erase_if(rule.body.restrictions, [&](const Restriction& restriction) {
      return !contains(variablesOf(rule.body.positive),
                       restriction.variable);  // a computed value is a constant
    });
    conclusions.push_back(
        derivedRule(rule, std::exchange(rule.head[0], atomOver(gate.waiting, needed)), std::move(rest)));
    bags.gates.push_back(gate);
  }
  if (bags.gates.empty()) return;
  program.rules.insert(program.rules.end(), conclusions.begin(), conclusions.end());
  bags.summarized.resize(program.rules.size());
  bags.roles.resize(program.predicates.size());
  for (std::size_t p = 0; p < levels.size(); ++p) bags.roles[p].level = levels[p];
  bags.topLevel = std::ranges::max(levels);
}

}  // namespace

BagProgram planBags(Program program, const std::vector<bool>& witnesses) {
  BagProgram bags{std::move(program)};
  bool negates = false;
  for (const Rule& rule : bags.program.rules) {
    const PredicateId head = rule.head[0].predicate;
    bags.summarized.push_back(head < witnesses.size() && witnesses[head]);
    negates = negates || !rule.body.negative.empty();
  }
  markRoles(bags);
  if (negates) addGates(bags);
  return bags;
}

}  // namespace ontology
