#include "pg_ontology/rewrite/terms.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/literals.hpp"

namespace ontology {
namespace {

void redirect(PredicateId& predicate, const std::map<PredicateId, PredicateId>& images) {
  if (const auto found = images.find(predicate); found != images.end()) predicate = found->second;
}

void redirect(PathExpression& path, const std::map<PredicateId, PredicateId>& images) {
  if (path.kind == PathExpression::Kind::Edge) redirect(path.predicate, images);
  for (PathExpression& part : path.parts) redirect(part, images);
}

void redirect(std::vector<Rule>& rules, const std::map<PredicateId, PredicateId>& images) {
  for (Rule& rule : rules) {
    poll();
    forEachAtom(rule.body, [&](Atom& atom) { redirect(atom.predicate, images); });
  }
}

}  // namespace

void replaceVariables(Rule& rule, const std::vector<Term>& images) {
  poll();
  forEachTerm(rule, [&](Term& term) {
    if (term.isVariable()) term = images[term.variable()];
  });
  std::erase_if(rule.body.restrictions,
                [&](const Restriction& r) { return !images[r.variable].isVariable(); });
  for (Restriction& restriction : rule.body.restrictions)
    restriction.variable = images[restriction.variable].variable();
}

Rule instantiate(const Rule& rule, const std::vector<std::optional<Term>>& given,
                 std::vector<std::string> scope) {
  Rule copy = rule;
  copy.variables = std::move(scope);
  std::vector<Term> images(rule.variables.size());
  for (const Variable v : unite(variablesOf(rule.body), headVariables(rule))) {
    if (v < given.size() && given[v]) {
      images[v] = *given[v];
      continue;
    }
    const std::string& name = rule.variables[v];
    const bool taken = name != "_" && std::ranges::count(copy.variables, name) > 0;
    images[v] = copy.addVariable(taken ? name + "_" + std::to_string(copy.variables.size()) : name);
  }
  replaceVariables(copy, images);
  return copy;
}

Condition equation(Term left, Term right) {
  return {Comparison::Equal, {left}, {right}};
}

bool computes(const Condition& condition) {
  return !condition.left.isTerm() || !condition.right.isTerm();
}

bool solveEquations(Rule& rule) {
  std::vector<Condition>& conditions = rule.body.conditions;
  const auto isPlain = [](const Condition& c) { return c.comparison == Comparison::Equal && !computes(c); };
  const auto isSolvable = [&](const Condition& c) {
    return isPlain(c) &&
           (c.left.term.isVariable() || c.right.term.isVariable() || c.left.term == c.right.term);
  };
  for (auto next = std::ranges::find_if(conditions, isSolvable); next != conditions.end();
       next = std::ranges::find_if(conditions, isSolvable)) {
    poll();
    Term from = next->left.term;
    Term to = next->right.term;
    conditions.erase(next);
    if (from == to) continue;
    if (!from.isVariable() || (to.isVariable() && from.variable() < to.variable())) std::swap(from, to);
    if (!to.isVariable())
      std::erase_if(rule.body.restrictions, [&](const Restriction& r) { return Term(r.variable) == from; });
    substitute(rule, from.variable(), to);
  }
  return std::ranges::none_of(conditions, isPlain);
}

Variables boundVariables(const Body& body) {
  Variables bound = variablesOf(body.positive);
  const auto assign = [&](const Expression& target, const Expression& value) {
    if (target.isTerm() && includes(bound, variablesOf(value))) bound = unite(bound, variablesOf(target));
  };
  for (std::size_t before = SIZE_MAX; std::exchange(before, bound.size()) != bound.size();) {
    poll();
    for (const auto& [comparison, left, right, onFailure] : body.conditions) {
      if (comparison != Comparison::Equal) continue;
      assign(left, right);
      assign(right, left);
    }
  }
  return bound;
}

void restrictLike(Body& body, const std::vector<Restriction>& restrictions) {
  const Variables present = variablesOf(body);
  std::vector<Restriction> kept;
  for (const Restriction& restriction : restrictions) {
    if (contains(present, restriction.variable)) kept.push_back(restriction);
  }
  body.restrictions = std::move(kept);
}

Rule copyRule(PredicateId head, PredicateId body, std::size_t arity, OriginId origin) {
  Rule rule{.head = {{head}}, .origin = origin};
  for (std::size_t k = 0; k < arity; ++k)
    rule.head[0].terms.emplace_back(rule.addVariable("X" + std::to_string(k + 1)));
  rule.body.positive.push_back({body, rule.head[0].terms});
  return rule;
}

void redirectReaders(Program& program, const std::map<PredicateId, PredicateId>& images) {
  redirect(program.rules, images);
  for (MonadicDefinition& definition : program.definitions) redirect(definition.rules, images);
  for (PathDefinition& path : program.paths) redirect(path.expression, images);
}

std::vector<Term> renumber(std::span<Atom> atoms) {
  std::vector<Term> variables;
  for (Atom& atom : atoms) {
    for (Term& term : atom.terms) {
      if (!term.isVariable()) continue;
      const std::size_t number = std::ranges::find(variables, term) - variables.begin();
      if (number == variables.size()) variables.push_back(term);
      term = Variable(number);
    }
  }
  return variables;
}

}  // namespace ontology
