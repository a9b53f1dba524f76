#include "pg_ontology/rewrite/definitions.hpp"

#include <algorithm>
#include <deque>
#include <set>
#include <utility>

#include "flag_writer.hpp"
#include "pg_ontology/analysis/affected.hpp"
#include "pg_ontology/analysis/null_flow.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/domain.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/rewrite/paths.hpp"
#include "pg_ontology/rewrite/terms.hpp"
#include "pg_ontology/rewrite/witnesses.hpp"
#include "strangers.hpp"

namespace ontology {
namespace {

/// The domain without the predicates that only pass on the terms of others.
PredicateId addLeanDomain(Program& program, OriginId origin) {
  const std::vector<bool> counted = domainPredicates(program);
  std::vector<bool> introduces;
  for (const Predicate& p : program.predicates) introduces.push_back(p.facts != nullptr || !p.inputs.empty());
  for (const Rule& rule : program.rules) {
    poll();
    std::vector<Atom> sources = rule.body.positive;
    std::erase_if(sources, [&](const Atom& atom) { return !counted[atom.predicate]; });
    const Variables known = variablesOf(sources);
    const auto isKnown = [&](Term term) { return term.isVariable() && contains(known, term.variable()); };
    for (const Atom& head : rule.head) {
      if (!std::ranges::all_of(head.terms, isKnown)) introduces[head.predicate] = true;
    }
  }
  const PredicateId domain = addDomain(program, origin);
  std::erase_if(program.rules, [&](const Rule& rule) {
    return !rule.head.empty() && rule.head[0].predicate == domain &&
           !introduces[rule.body.positive[0].predicate];
  });
  return domain;
}

std::vector<Position> definedPositions(const Program& program) {
  std::vector<Position> positions;
  if (std::ranges::none_of(program.rules, invents)) return positions;
  for (const MonadicDefinition& definition : program.definitions) {
    for (unsigned k = 0; k < program.predicates[definition.predicate].arity(); ++k)
      positions.push_back({definition.predicate, k});
  }
  return positions;
}

class MonadicExpansion {
 public:
  MonadicExpansion(Program& program, const Goals& goals, const ExpansionOptions& options, WitnessScope scope)
      : program_(program),
        goals_(goals),
        options_(options),
        scope_(scope),
        namesMayMerge_(std::ranges::any_of(program.rules, &Rule::mergesNames)),
        original_(program.predicates.size()),
        components_(stronglyConnected(dependencyGraph(program))),
        flow_(program, definedPositions(program)),
        strangers_(program),
        domain_(addLeanDomain(program, program.definitions.front().origin)) {
    for (const MonadicDefinition& definition : program.definitions)
      definitions_[definition.predicate].source = &definition;
  }

  StandIns run() {
    restrictGoals();
    // A flag over the domain makes more rules relevant.
    for (takeRelevantRules(); !tasks_.empty(); takeRelevantRules()) {
      for (; !tasks_.empty(); tasks_.pop_front()) expand(std::move(tasks_.front()));
    }
    std::erase_if(program_.rules, [&](const Rule& rule) {
      return usesDefinition(rule) ||
             (!usesDomain_ && !rule.head.empty() && rule.head[0].predicate == domain_);
    });
    program_.definitions.clear();
    return std::move(standIns_);
  }

 private:
  struct Definition {
    const MonadicDefinition* source = nullptr;
    std::vector<CheckProgram> directions;  // made on first use
  };
  struct Task {
    Rule rule;
    std::vector<std::uint32_t> cycles;  // the components of the user's rule, if it is recursive
    bool nested = false;                // within a definition
    std::size_t inherited = 0;          // its first variables are those of the rule that uses the definition
    std::optional<std::size_t> first;   // the positive atom to start from, if that is settled
  };
  struct Start {
    std::size_t index;  // among the positive atoms
    DefinedAtom use;
    FlagPlan plan;
  };

  bool isDefined(const Atom& atom) const { return definitions_.contains(atom.predicate); }
  bool usesDefinition(const Rule& rule) const {
    const auto defined = [&](const Atom& atom) { return isDefined(atom); };
    return std::ranges::any_of(rule.body.positive, defined) ||
           std::ranges::any_of(rule.body.negative, defined);
  }

  const std::vector<CheckProgram>& directionsOf(PredicateId predicate) {
    auto& [source, directions] = definitions_.at(predicate);
    if (!directions.empty()) return directions;
    directions.push_back(forwardCheck(*source, program_.predicates[predicate].arity()));
    if (auto backward = backwardCheck(program_, directions[0])) directions.push_back(*std::move(backward));
    return directions;
  }

  /// Says which values are wanted in the rules of the goals that nothing reads, so that no other is carried.
  void restrictGoals() {
    if (!options_.answers) return;
    const Graph readers = reversed(dependencyGraph(program_));
    for (Rule& rule : program_.rules) {
      if (rule.head.size() != 1 || !usesDefinition(rule) || invents(rule)) continue;
      const PredicateId head = rule.head[0].predicate;
      if (std::ranges::count(goals_, head) == 0 || !readers[head].empty()) continue;
      for (const Variable variable : intersect(headVariables(rule), doubtful(rule)))
        rule.body.restrictions.push_back({variable, *options_.answers});
    }
  }

  /// The variables that may hold an invented value, as far as that is known without expanding anything.
  Variables doubtful(const Rule& rule) const {
    if (options_.allInvented) return variablesOf(rule.body);
    if (flow_.inventors().empty()) return {};
    Variables variables = subtract(variablesOf(rule.body), constantVariables(rule.body));
    for (const Restriction& restriction : rule.body.restrictions) std::erase(variables, restriction.variable);
    for (const Atom& atom : rule.body.positive) {
      for (unsigned k = 0; k < atom.terms.size() && atom.predicate < original_; ++k) {
        if (atom.terms[k].isVariable() && flow_.at({atom.predicate, k}).none())
          std::erase(variables, atom.terms[k].variable());
      }
    }
    return variables;
  }

  void takeRelevantRules() {
    const std::vector<bool> relevant = relevantPredicates(program_, goals_);
    for (Rule& rule : std::exchange(program_.rules, {})) {
      poll();
      const auto matters = [&](const Atom& head) { return relevant[head.predicate]; };
      if (!usesDefinition(rule) || (!rule.head.empty() && std::ranges::none_of(rule.head, matters))) {
        program_.rules.push_back(std::move(rule));
        continue;
      }
      Task& task = tasks_.emplace_back(Task{std::move(rule)});
      for (const Atom& head : task.rule.head) {
        const std::uint32_t component = components_.of[head.predicate];
        if (components_.cyclic[component]) task.cycles.push_back(component);
      }
    }
  }

  /// Replaces one defined atom: the positive one that is cheapest to start from, else a negated one.
  void expand(Task task) {
    poll();
    if (!usesDefinition(task.rule)) return program_.rules.push_back(std::move(task.rule));
    if (!task.first) bindComputedFlags(task);
    const std::vector<Atom>& atoms = task.rule.body.positive;
    std::vector<Start> starts;
    for (std::size_t a = 0; a < atoms.size(); ++a) {
      if (!isDefined(atoms[a]) || task.first.value_or(a) != a) continue;
      DefinedAtom use = useOf(task, &Body::positive, a);
      FlagPlan plan = cheapestPlan(use);
      starts.push_back({a, std::move(use), std::move(plan)});
    }
    if (starts.empty()) return expandNegated(std::move(task));
    std::ranges::stable_sort(starts, {}, [](const Start& start) { return start.plan.cost; });
    for (const auto& [index, use, plan] : starts) {
      WrittenCheck written = writeCheck(program_, task.rule, use, plan, domain_);
      const Variables unbound = subtract(variablesOf(use.call), variablesOf(use.binders));
      if (task.first || !mayUseDomain(use, written) ||
          intersect(unbound, strangers_.reachedWithout(task.rule.body, atoms[index])).empty())
        return replace(task, use, std::move(written), &Body::positive);
    }
    bindFlagsInEachOrder(std::move(task), starts);
  }

  /// If not, the check finds every value of its flags, in a fact or not.
  bool mayUseDomain(const DefinedAtom& use, const WrittenCheck& written) const {
    return written.usesDomain || strangers_.nests(use.call.predicate);
  }

  /// Whichever defined atom came first would miss a stranger that only the others can find. So the flags get
  /// their values from all ways to start: with each of those atoms, or with the operands of a computation.
  void bindFlagsInEachOrder(Task task, const std::vector<Start>& starts) {
    Body& body = task.rule.body;
    const Variables bound = variablesOf(starts[0].use.binders);
    // With the bound flags too, so that a stranger serves only the matches that have found it.
    Variables all;
    for (const Start& start : starts) all = unite(all, variablesOf(start.use.call));
    const Atom flags = addSupplier("flags", all);
    const Task way{derivedRule(task.rule, flags, body), task.cycles, task.nested, task.inherited};
    for (const Start& start : starts) tasks_.emplace_back(way).first = start.index;
    forEachComputation(body, [&](Variable target, const Expression& value) {
      const Variables operands = subtract(variablesOf(value), bound);
      if (contains(bound, target) || operands.empty()) return;
      std::vector<Atom>& atoms = tasks_.emplace_back(way).rule.body.positive;
      for (const Variable operand : operands) atoms.push_back({domain_, {operand}});
      usesDomain_ = true;
    });
    body.positive.push_back(flags);
    tasks_.push_back(std::move(task));
  }

  // Flags that came from the rule's own recursion would close a cycle through the negation. That changes no
  // model, but needs a slower method, so it is done only to avoid the domain.
  void expandNegated(Task task) {
    const std::vector<Atom>& negated = task.rule.body.negative;
    const auto first = std::ranges::find_if(negated, [&](const Atom& atom) { return isDefined(atom); });
    DefinedAtom use = useOf(task, &Body::negative, first - negated.begin());
    use.kept = unite(use.kept, variablesOf(use.call));
    DefinedAtom stratified = use;
    std::erase_if(stratified.binders, [&](const Atom& atom) {
      // The domain could not stand in for a computed value.
      return !computed_.contains(atom.predicate) && mayRecur(task, atom);
    });
    WrittenCheck written = writeCheck(program_, task.rule, stratified, cheapestPlan(stratified), domain_);
    const Variables covered = unite(variablesOf(stratified.binders), strangers_.withinDomain(task.rule.body));
    if (written.usesDomain || (mayUseDomain(use, written) && !includes(covered, variablesOf(use.call))))
      written = writeCheck(program_, task.rule, use, cheapestPlan(use), domain_);
    replace(task, use, std::move(written), &Body::negative);
  }

  /// Gives each flag that an `=` computes an atom, so that it is supplied like any other.
  void bindComputedFlags(Task& task) {
    Body& body = task.rule.body;
    Body plain = body;
    std::erase_if(plain.positive, [&](const Atom& atom) { return isDefined(atom); });
    const Variables matched = variablesOf(plain.positive);
    const Variables bound = boundVariables(plain);
    Variables computed;
    forEachAtom(body, [&](const Atom& atom) {
      if (isDefined(atom)) computed = unite(computed, intersect(variablesOf(atom), subtract(bound, matched)));
    });
    if (computed.empty()) return;
    // The defined atoms that only test stay, since they may keep the computation from failing.
    const auto waits = [&](const Atom& atom) {
      return !includes(isDefined(atom) ? matched : bound, variablesOf(atom));
    };
    plain.positive = body.positive;
    std::erase_if(plain.positive, waits);
    std::erase_if(plain.negative, waits);
    std::erase_if(plain.conditions,
                  [&](const Condition& test) { return !includes(bound, variablesOf(test)); });
    restrictLike(plain, body.restrictions);
    body.positive.push_back(addSupplier("computed", computed));
    tasks_.push_back({derivedRule(task.rule, body.positive.back(), std::move(plain)), task.cycles,
                      task.nested, task.inherited});
  }

  Atom addSupplier(std::string name, const Variables& variables) {
    const PredicateId supplier = program_.addAuxiliary(std::move(name), variables.size());
    standIns_.suppliers.insert(supplier);
    computed_.insert(supplier);
    return atomOver(supplier, variables);
  }

  bool mayRecur(const Task& task, const Atom& atom) const {
    if (atom.predicate >= original_) return task.nested || !task.cycles.empty();
    return std::ranges::count(task.cycles, components_.of[atom.predicate]) > 0;
  }

  DefinedAtom useOf(const Task& task, std::vector<Atom> Body::*side, std::size_t index) const {
    const Rule& rule = task.rule;
    using Shown = ExpansionOptions::Shown;
    DefinedAtom use{(rule.body.*side)[index], rule.body};
    (use.rest.*side).erase((use.rest.*side).begin() + static_cast<std::ptrdiff_t>(index));
    std::ranges::copy_if(use.rest.positive, std::back_inserter(use.binders),
                         [&](const Atom& atom) { return !isDefined(atom); });
    std::ranges::copy_if(use.binders, std::back_inserter(use.recursive),
                         [&](const Atom& atom) { return mayRecur(task, atom); });
    for (std::size_t v = 0; v < task.inherited; ++v) use.persistent.emplace_back(v);
    use.shown = options_.shown == Shown::All || (options_.shown == Shown::Constraints && rule.isConstraint());
    const bool keepsAll = use.shown || (scope_ == WitnessScope::Body && invents(rule));
    use.kept = keepsAll ? variablesOf(rule.body) : frontier(rule);
    use.doubtful = doubtful(rule);
    use.namesMayMerge = namesMayMerge_;
    return use;
  }

  FlagPlan cheapestPlan(const DefinedAtom& use) {
    std::vector<FlagPlan> plans;
    for (const CheckProgram& check : directionsOf(use.call.predicate)) plans.push_back(planFlags(use, check));
    return std::move(*std::ranges::min_element(plans, {}, &FlagPlan::cost));
  }

  void replace(Task& task, const DefinedAtom& use, WrittenCheck written, std::vector<Atom> Body::*side) {
    usesDomain_ = usesDomain_ || written.usesDomain;
    if (written.result.terms == use.call.terms)
      standIns_.calls[written.result.predicate] = use.call.predicate;
    standIns_.suppliers.insert(written.filters.begin(), written.filters.end());
    for (Rule& rule : written.rules)
      tasks_.push_back({std::move(rule), task.cycles, true, task.rule.variables.size()});
    (written.body.*side).push_back(std::move(written.result));
    restrictLike(written.body, task.rule.body.restrictions);
    task.rule.body = std::move(written.body);
    task.first.reset();
    tasks_.push_back(std::move(task));
  }

  Program& program_;
  const Goals& goals_;
  const ExpansionOptions& options_;
  WitnessScope scope_;
  bool namesMayMerge_;
  std::size_t original_;  // the predicates that the next two know
  Components components_;
  NullFlow flow_;
  Strangers strangers_;
  PredicateId domain_;
  bool usesDomain_ = false;
  std::map<PredicateId, Definition> definitions_;
  std::set<PredicateId> computed_;
  std::deque<Task> tasks_;
  StandIns standIns_;
};

/// A goal that is itself defined becomes an ordinary predicate, with its definition under a new name.
void separateDefinedGoals(Program& program, const Goals& goals) {
  for (MonadicDefinition& definition : program.definitions) {
    const PredicateId goal = definition.predicate;
    if (std::ranges::count(goals, goal) == 0) continue;
    const Predicate declared = program.predicates[goal];
    definition.predicate = program.addAuxiliary(declared.name, declared.types);
    program.predicates[goal].auxiliary = true;  // it stays out of the domain
    redirectReaders(program, {{goal, definition.predicate}});
    program.rules.push_back(copyRule(goal, definition.predicate, declared.arity(), definition.origin));
    program.rules.back().observer = true;
  }
}

bool inventsFromDefinition(const Program& program) {
  std::vector<bool> defined(program.predicates.size());
  for (const MonadicDefinition& definition : program.definitions) defined[definition.predicate] = true;
  return std::ranges::any_of(program.rules, [&](const Rule& rule) {
    return invents(rule) &&
           std::ranges::any_of(rule.body.positive, [&](const Atom& atom) { return defined[atom.predicate]; });
  });
}

}  // namespace

StandIns expandMonadic(Program& program, const Goals& goals, const ExpansionOptions& options) {
  for (const PathDefinition& path : std::exchange(program.paths, {}))
    program.definitions.push_back(definitionOf(program, path));
  if (program.definitions.empty()) return {};
  separateDefinedGoals(program, goals);

  // A rule invents a value for each match of its whole body. Where nothing can count them, fewer will do.
  if (options.answers && inventsFromDefinition(program)) {
    Program exact = program;
    MonadicExpansion(exact, goals, options, WitnessScope::Body).run();
    keepRelevant(exact, goals);
    if (stratify(exact).stratified() && narrowestScope(exact) == WitnessScope::Frontier)
      return MonadicExpansion(program, goals, options, WitnessScope::Frontier).run();
  }
  return MonadicExpansion(program, goals, options, WitnessScope::Body).run();
}

}  // namespace ontology
