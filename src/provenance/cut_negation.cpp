#include "pg_ontology/provenance/cut_negation.hpp"

#include <algorithm>

#include "pg_ontology/analysis/termination.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/engine/source_step.hpp"
#include "pg_ontology/execute/executor.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/relevance.hpp"

namespace ontology {
namespace {

bool isAmong(const Goals& predicates, const Atom& atom) {
  return std::ranges::count(predicates, atom.predicate) > 0;
}

bool negatesInventedValues(const Program& program, const Goals& negated) {
  const NullFlow flow(program, {}, NullFlow::Merging::Follow);
  return std::ranges::any_of(program.rules, [&](const Rule& rule) {
    return std::ranges::any_of(rule.body.negative, [&](const Atom& atom) {
      return isAmong(negated, atom) && !intersect(flow.harmful(rule), variablesOf(atom)).empty();
    });
  });
}

struct NamedWitnesses {
  /// By witness predicate: all its facts down to the depth and maybe more, with unknowns for invented values.
  std::map<PredicateId, std::shared_ptr<const Facts>> tables;
  bool cut = false;
};

NamedWitnesses nameWitnesses(Program program, const Goals& negated, std::uint32_t depth, Context& context) {
  for (Rule& rule : program.rules)
    std::erase_if(rule.body.negative, [&](const Atom& atom) { return isAmong(negated, atom); });
  const TracedProgram generous{std::move(program)};
  History history(generous, depth, context);
  history.run(std::nullopt);

  NamedWitnesses named{.cut = !history.isWhole()};
  boost::unordered_flat_map<Value, Value> names;
  for (const Rule& rule : generous.program.rules) {
    if (!invents(rule)) continue;
    Facts facts = *factsOf(history.store()[rule.head[0].predicate].rows());
    for (Value& value : facts.values) {
      poll();
      if (!value.isInvented()) continue;
      const auto [entry, isNew] = names.try_emplace(value);
      if (isNew) entry->second = context.dictionary.freshUnknown();
      value = entry->second;
    }
    named.tables[rule.head[0].predicate] = std::make_shared<const Facts>(std::move(facts));
  }
  return named;
}

PredicateId addTable(Program& program, PredicateId like, std::shared_ptr<const Facts> facts) {
  const PredicateId table = program.addAuxiliary("table", program.predicates[like].types);
  program.predicates[table].facts = std::move(facts);
  return table;
}

/// Writes the rules for `name(Value, Name)`. A value that is not invented is its own name.
class Naming {
 public:
  Naming(Program& program, OriginId origin)
      : program_(program), origin_(origin), name_(program.addAuxiliary("name", 2)) {}

  void nameInvented(PredicateId witness, std::size_t triggerArity, std::shared_ptr<const Facts> table) {
    Rule rule = lookUpNames(witness, triggerArity);
    const Atom names{addTable(program_, witness, std::move(table)), rule.head[0].terms};
    rule.body.positive.push_back(names);
    for (std::size_t k = triggerArity; k < names.terms.size(); ++k) {
      rule.head = {{name_, {rule.body.positive[0].terms[k], names.terms[k]}}};
      program_.rules.push_back(rule);
    }
  }

  /// A predicate with the facts of another, by the names of their values.
  PredicateId byName(PredicateId predicate) {
    Rule rule = lookUpNames(predicate, program_.predicates[predicate].arity());
    rule.head[0].predicate = program_.addAuxiliary("named", rule.head[0].terms.size());
    return program_.rules.emplace_back(std::move(rule)).head[0].predicate;
  }

 private:
  /// `predicate(N...) :- predicate(X...), name(X, N)...`, with names for the first `count` arguments.
  Rule lookUpNames(PredicateId predicate, std::size_t count) {
    Rule rule{.head = {{predicate}}, .body = {{{predicate}}}, .origin = origin_};
    for (std::size_t k = 0; k < program_.predicates[predicate].arity(); ++k) {
      rule.body.positive[0].terms.emplace_back(rule.addVariable("X" + std::to_string(k + 1)));
      rule.head[0].terms.emplace_back(rule.addVariable("N" + std::to_string(k + 1)));
    }
    for (std::size_t k = 0; k < count; ++k) {
      const Atom guard = rule.body.positive[0];
      const Term value = guard.terms[k];
      program_.rules.push_back(derivedRule(
          rule, {name_, {value, value}},
          {.positive = {guard}, .restrictions = {{value.variable(), Restriction::Sort::NotInvented}}}));
      rule.body.positive.push_back({name_, {value, rule.head[0].terms[k]}});
    }
    return rule;
  }

  Program& program_;
  OriginId origin_;
  PredicateId name_;
};

/// Makes both programs use the same names: `traced` as its invented values, and the problem in its goals.
bool shareNames(Program& traced, Problem& problem, std::uint32_t depth, Context& context) {
  const NamedWitnesses named = nameWitnesses(problem.program, problem.goals, depth, context);
  Naming naming(problem.program, traced.rules.front().origin);
  for (Rule& rule : traced.rules) {
    const auto table = rule.head.empty() ? named.tables.end() : named.tables.find(rule.head[0].predicate);
    if (table == named.tables.end()) continue;
    naming.nameInvented(table->first, rule.body.positive[0].terms.size(), table->second);
    rule.body.positive.push_back({addTable(traced, table->first, table->second), rule.head[0].terms});
  }
  for (PredicateId& goal : problem.goals) goal = naming.byName(goal);
  return named.cut;
}

}  // namespace

Goals negatedAboveEndlessRules(const Program& program) {
  const NullFlow flow(program, unknownPositions(program), NullFlow::Merging::Follow);
  const std::vector<bool> endless = analyzeTermination(program, flow).endless;
  std::vector<std::uint32_t> witnesses;
  for (std::size_t r = 0; r < endless.size(); ++r) {
    if (endless[r]) witnesses.push_back(program.rules[r].head[0].predicate);
  }
  std::vector<bool> above = reachable(reversed(dependencyGraph(program)), std::move(witnesses));
  Goals negated;
  for (const Rule& rule : program.rules) {
    for (const Atom& atom : rule.body.negative) {
      if (above[atom.predicate]) negated.push_back(atom.predicate);
      above[atom.predicate] = false;
    }
  }
  return negated;
}

bool settleNegations(TracedProgram& traced, const Goals& negated, std::uint32_t depth, Context& context) {
  Program& program = traced.program;
  // No merge changes what a rule negates, or the call would have been refused; but an aggregate sees them.
  Problem problem{.program = program, .goals = negated, .keepUnknowns = true};
  if (program.aggregates.empty()) std::erase_if(problem.program.rules, equates);
  keepRelevant(problem.program, negated);
  const bool cut = negatesInventedValues(program, negated) && shareNames(program, problem, depth, context);

  Entailment truth = entail(problem, context);
  if (!truth.conflicts.empty()) {  // the history is to show how equalities clash
    std::erase_if(problem.program.rules, equates);
    truth = entail(std::move(problem), context);
  }
  std::map<PredicateId, PredicateId> standIns;
  for (std::size_t g = 0; g < negated.size(); ++g) {
    const PredicateId standIn = addTable(program, negated[g], factsOf(truth.facts[g]));
    standIns.emplace(negated[g], standIn);
    traced.standIns.emplace(standIn, negated[g]);
  }
  for (Rule& rule : program.rules) {
    for (Atom& atom : rule.body.negative) {
      if (isAmong(negated, atom)) atom.predicate = standIns.at(atom.predicate);
    }
  }
  return cut;
}

}  // namespace ontology
