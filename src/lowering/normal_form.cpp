#include "normal_form.hpp"

#include <algorithm>
#include <numeric>

#include "pg_ontology/base/graph.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/language/printer.hpp"
#include "pg_ontology/logic/disjuncts.hpp"
#include "pg_ontology/logic/routine.hpp"
#include "pg_ontology/logic/unifier.hpp"

namespace ontology {
namespace {

bool isEquation(const Condition& condition) {
  return condition.comparison == Comparison::Equal && condition.left.isTerm() && condition.right.isTerm();
}

/// By variable: whether it is a flag, stands in a positive atom, or is the result of a computation.
std::vector<bool> typedVariables(const Rule& rule, std::size_t flags, Unifier& unifier) {
  std::vector<bool> typed(rule.variables.size());
  std::fill_n(typed.begin(), flags, true);
  const auto mark = [&](Term term) {
    if (term.isVariable()) typed[unifier.find(term).variable()] = true;
  };
  for (const Atom& atom : rule.body.positive) std::ranges::for_each(atom.terms, mark);
  for (const auto& [comparison, left, right, onFailure] : rule.body.conditions) {
    if (comparison == Comparison::Equal && left.isTerm() != right.isTerm()) {
      mark(left.isTerm() ? left.term : right.term);
    }
  }
  return typed;
}

void mergeInRule(Rule& rule, std::size_t flags, MergeMatched matched, Draft& draft) {
  Unifier unifier(rule);
  std::vector<Condition>& conditions = rule.body.conditions;
  if (!rule.equalities.empty()) {
    const Variables invented = existentials(rule);
    std::erase_if(rule.equalities, [&](const Equality& equality) {
      return equality.left != equality.right && unifier.unify(equality.left, equality.right, [&](Variable v) {
        return contains(invented, v);
      }) && !rule.head.empty();
    });
  }
  const Variables apart = matched == MergeMatched::No ? variablesOf(rule.body.positive) : Variables{};
  std::erase_if(conditions, [&](const Condition& c) {
    return isEquation(c) && c.left.term.isVariable() && c.right.term.isVariable() &&
           unifier.unify(c.left.term, c.right.term,
                         [&](Variable v) { return v >= flags && !contains(apart, v); });
  });
  const std::vector<bool> typed = typedVariables(rule, flags, unifier);
  std::erase_if(conditions, [&](const Condition& c) {
    return isEquation(c) && unifier.unify(c.left.term, c.right.term, [&](Variable v) { return !typed[v]; });
  });
  // Computations first, so that a variable takes its type from them.
  std::stable_partition(conditions.begin(), conditions.end(), std::not_fn(isEquation));
  forEachTerm(rule, [&](Term& term) {
    if (!term.isVariable()) return;
    term = unifier.find(term);
    if (!term.isVariable()) term = draft.add(draft.literal(term));  // each copy meets a type of its own
  });
}

void substituteConstants(Rule& rule, std::size_t flags) {
  if (std::ranges::none_of(rule.body.conditions, isEquation)) return;
  Unifier unifier(rule);
  std::erase_if(rule.body.conditions, [&](const Condition& c) {
    return isEquation(c) && unifier.unify(c.left.term, c.right.term, [&](Variable v) { return v >= flags; });
  });
  forEachTerm(rule, [&](Term& term) { term = unifier.find(term); });
}

bool hasFlags(const Program& program, PredicateId predicate) {
  return std::ranges::count(program.paths, predicate, &PathDefinition::predicate) > 0 ||
         std::ranges::count(program.definitions, predicate, &MonadicDefinition::predicate) > 0;
}

Variables termsOfFacts(const Rule& rule, const Program& program) {
  std::vector<Atom> atoms = rule.body.positive;
  std::erase_if(atoms, [&](const Atom& atom) {
    return program.predicates[atom.predicate].auxiliary || hasFlags(program, atom.predicate);
  });
  return variablesOf(atoms);
}

/// The conditions that a negated atom needs for its values. A computation that gives no flag its value is
/// left out, since the negation may be what keeps it from failing.
std::vector<Condition> conditionsBehind(const Atom& negated, const Rule& rule, const Program& program) {
  const Variables matched = variablesOf(rule.body.positive);
  const Variables flags = subtract(unite(matched, variablesOf(negated)), termsOfFacts(rule, program));
  const auto computes = [](const Condition& c) { return !c.left.isTerm() || !c.right.isTerm(); };
  const auto givesFlag = [&](const Condition& c) {
    const Variables target = variablesOf(c.left.isTerm() ? c.left : c.right);
    return c.comparison == Comparison::Equal && c.left.isTerm() != c.right.isTerm() &&
           !intersect(flags, target).empty();
  };
  std::vector<Condition> conditions = rule.body.conditions;
  if (std::ranges::none_of(conditions, givesFlag))
    std::erase_if(conditions,
                  [&](const Condition& c) { return computes(c) || !includes(matched, variablesOf(c)); });
  return conditions;
}

/// The rule as a definition of its head, whose distinct variables become the flags.
MonadicDefinition asDefinition(Rule rule, Program& program) {
  const Atom head = std::exchange(rule.head[0], {program.addAuxiliary("hit", 0)});
  std::vector<Term> order = head.terms;
  for (const Variable variable : subtract(variablesOf(rule.body), variablesOf(head)))
    order.emplace_back(variable);
  for (Term& term : rule.body.positive[0].terms) {
    if (term.isVariable()) term = Variable(std::ranges::find(order, term) - order.begin());
  }
  const std::vector<std::string> names = rule.variables;
  for (std::size_t v = 0; v < order.size(); ++v) rule.variables[v] = names[order[v].variable()];
  return {head.predicate, {}, rule.head[0].predicate, {rule}, rule.origin};
}

/// `not p(X, _)` becomes `not some(X)`, with `some(X) :- p(X, _)`.
void projectNegations(Rule& rule, std::size_t flags, Program& program, std::vector<Rule>& helpers,
                      std::vector<MonadicDefinition>& nested) {
  if (rule.body.negative.empty()) return;
  const Variables bound =
      variablesOf(Body{.positive = rule.body.positive, .conditions = rule.body.conditions});
  const auto isAnonymous = [&](Term term) {
    return term.isVariable() && term.variable() >= flags && !contains(bound, term.variable());
  };
  for (Atom& atom : rule.body.negative) {
    poll();
    if (std::ranges::none_of(atom.terms, isAnonymous)) continue;
    Rule helper{.head = {{}}, .body = {.positive = {atom}}, .origin = rule.origin, .observer = rule.observer};
    const Variables variables = variablesOf(atom);
    for (const Variable variable : variables) helper.addVariable(rule.variables[variable]);
    std::vector<bool> projected(variables.size());
    std::vector<Term> named;
    std::vector<Type> types;
    for (std::size_t k = 0; k < atom.terms.size(); ++k) {
      const Term term = atom.terms[k];
      if (!term.isVariable()) continue;
      const Variable renamed(std::ranges::lower_bound(variables, term.variable()) - variables.begin());
      helper.body.positive[0].terms[k] = renamed;
      if (isAnonymous(term) || projected[renamed]) continue;
      projected[renamed] = true;
      named.push_back(term);
      helper.head[0].terms.emplace_back(renamed);
      types.push_back(program.predicates[atom.predicate].types[k]);
    }
    const std::string name = "$some_" + program.predicates[atom.predicate].name;
    helper.head[0].predicate = program.addAuxiliary(name, std::move(types), Predicate::Role::Projection);
    // On its own a flag would range over the terms of the facts, and its value here need not be among them.
    const bool defined = hasFlags(program, atom.predicate);
    if (defined && flags > 0 && !named.empty()) {
      atom = {helper.head[0].predicate, std::move(named)};
      nested.push_back(asDefinition(std::move(helper), program));
      continue;
    }
    if (defined && flags == 0 && !includes(termsOfFacts(rule, program), intersect(variables, bound))) {
      helper = derivedRule(rule, {helper.head[0].predicate, named},
                           {rule.body.positive, {}, conditionsBehind(atom, rule, program)});
      helper.body.positive.push_back(atom);
    }
    atom = {helper.head[0].predicate, std::move(named)};
    helpers.push_back(std::move(helper));
  }
}

void hoistSets(Expression& expression, OnFailure onFailure, Rule& rule, std::vector<Condition>& hoisted) {
  for (Expression& operand : expression.operands) hoistSets(operand, onFailure, rule, hoisted);
  if (!returnsSet(expression)) return;
  const Expression member{rule.addVariable("Member" + std::to_string(hoisted.size() + 1)), expression.type};
  hoisted.push_back({Comparison::Equal, member, std::exchange(expression, member), onFailure});
}

/// Returns whether the rule has gained a variable.
bool isolateSetsIn(Rule& rule) {
  std::vector<Condition> hoisted;
  for (auto& [comparison, left, right, onFailure] : rule.body.conditions) {
    if (comparison == Comparison::Equal && returnsSet(left) && right.isTerm()) std::swap(left, right);
    if (comparison == Comparison::Equal && left.isTerm()) {
      for (Expression& operand : right.operands) hoistSets(operand, onFailure, rule, hoisted);
    } else {
      for (Expression* side : {&left, &right}) hoistSets(*side, onFailure, rule, hoisted);
    }
  }
  rule.body.conditions.insert(rule.body.conditions.begin(), hoisted.begin(), hoisted.end());
  return !hoisted.empty();
}

}  // namespace

void orderDefinitions(Draft& draft) {
  Program& program = draft.program();
  if (program.definitions.empty()) return;
  Graph uses(program.predicates.size());
  for (const MonadicDefinition& definition : program.definitions) {
    for (const Rule& rule : definition.rules) {
      poll();
      forEachAtom(rule.body, [&](const Atom& atom) { uses[definition.predicate].push_back(atom.predicate); });
    }
  }
  for (const PathDefinition& path : program.paths) {
    for (std::vector<const PathExpression*> pending{&path.expression}; !pending.empty();) {
      const PathExpression& next = *pending.back();
      pending.pop_back();
      if (next.kind == PathExpression::Kind::Edge) uses[path.predicate].push_back(next.predicate);
      for (const PathExpression& part : next.parts) pending.push_back(&part);
    }
  }
  const Components components = stronglyConnected(uses);
  for (const MonadicDefinition& definition : program.definitions) {
    if (!components.cyclic[components.of[definition.predicate]]) continue;
    throw Error(
        ErrorCode::Syntax,
        "the definition of " + printPredicate(program.predicates[definition.predicate].name) + " uses itself",
        "In: " + draft.describeStatement(definition.origin),
        "Recurse through the unary predicates inside the block, or write ordinary rules.");
  }
  std::ranges::stable_sort(program.definitions, {},
                           [&](const MonadicDefinition& each) { return components.of[each.predicate]; });
}

void mergeVariables(Draft& draft, MergeMatched matched) {
  forEachRuleWithFlags(draft.program(), [&](Rule& rule, std::size_t flags) {
    poll();
    if (!rule.equalities.empty() || std::ranges::any_of(rule.body.conditions, isEquation)) {
      mergeInRule(rule, flags, matched, draft);
    }
  });
}

void normalize(Program& program) {
  std::vector<Rule> added;
  std::vector<MonadicDefinition> nested;
  forEachRuleWithFlags(program, [&](Rule& rule, std::size_t flags) {
    poll();
    substituteConstants(rule, flags);
    projectNegations(rule, flags, program, added, nested);
    if (rule.head.empty() || rule.equalities.empty()) return;
    added.push_back(rule);
    added.back().head.clear();
    added.back().disjunctive = false;
    rule.equalities.clear();
  });
  std::ranges::move(added, std::back_inserter(program.rules));
  for (MonadicDefinition& definition : nested) {
    const auto user = std::ranges::find(program.definitions, definition.origin, &MonadicDefinition::origin);

    program.definitions.insert(user, std::move(definition));
  }
}

void isolateSets(Draft& draft) {
  forEachRuleWithFlags(draft.program(), [&](Rule& rule, std::size_t /*flags*/) {
    poll();
    if (!isolateSetsIn(rule) || rule.head.empty()) return;
    if (std::ranges::count(draft.aggregates, rule.head[0].predicate, &DraftAggregate::result) == 0) return;
    throw Error(ErrorCode::Unsupported,
                "the argument of an aggregate cannot be a function that returns a set",
                "In: " + draft.describeStatement(rule.origin),
                "Call it in the braces, as in count(T) { post(_, Tags), T = unnest(Tags) }.");
  });
}

void nameConjunctions(Draft& draft) {
  if (draft.disjunctSizes.empty()) return;
  Program& program = draft.program();
  for (Rule& rule : std::exchange(program.rules, {})) {
    poll();
    const auto sizes = draft.disjunctSizes.find(rule.origin);
    if (!rule.disjunctive || sizes == draft.disjunctSizes.end()) {
      program.rules.push_back(std::move(rule));
      continue;
    }
    require(std::reduce(sizes->second.begin(), sizes->second.end()) == rule.head.size(),
            "a choice to keep all its atoms or none");
    Disjuncts disjuncts;
    auto atom = rule.head.begin();
    for (const std::uint32_t size : sizes->second) {
      disjuncts.emplace_back(atom, atom + size);
      atom += size;
    }
    addChoice(program, std::move(rule), std::move(disjuncts));
  }
}

}  // namespace ontology
