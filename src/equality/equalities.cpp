#include "pg_ontology/equality/equalities.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/base/supervision.hpp"

namespace ontology {
namespace {

bool isConnected(std::vector<Atom> atoms) {
  Variables reached = variablesOf(atoms.back());
  atoms.pop_back();
  const auto absorb = [&](const Atom& atom) {
    poll();
    if (intersect(reached, variablesOf(atom)).empty()) return false;
    reached = unite(reached, variablesOf(atom));
    return true;
  };
  while (std::erase_if(atoms, absorb) > 0) {
  }
  return atoms.empty();
}

/// Cuts the body into the atoms that have `near` and the rest, if only the rest has `far`.
std::optional<KeyedBody> cutAround(const Body& body, Variable near, Variable far) {
  Body left;
  Body right{{}, body.negative};
  for (const Condition& condition : body.conditions)
    (variablesOf(condition) == Variables{near} ? left : right).conditions.push_back(condition);
  for (const Atom& atom : body.positive)
    (std::ranges::count(atom.terms, Term(near)) > 0 ? left : right).positive.push_back(atom);
  const Variables leftVariables = variablesOf(left.positive);
  const Variables rightVariables = variablesOf(right.positive);
  if (left.positive.empty() || contains(leftVariables, far) || !contains(rightVariables, far) ||
      variablesOf(right) != rightVariables || !isConnected(right.positive)) {
    return std::nullopt;
  }
  // Arithmetic on one side alone could fail for values that the other side rules out.
  const auto computes = [](const Condition& c) { return !c.left.isTerm() || !c.right.isTerm(); };
  if (std::ranges::any_of(body.conditions, computes)) return std::nullopt;
  return KeyedBody{
      intersect(leftVariables, rightVariables), {std::move(left), near}, {std::move(right), far}};
}

Atom sideOf(Program& program, const Rule& rule, const Variables& key, KeyedBody::Half half) {
  if (isSingleAtom(half.body) && hasDistinctVariables(half.body.positive[0])) return half.body.positive[0];
  Atom side = atomOver(program.addAuxiliary("equated", key.size() + 1, Predicate::Role::EquatedSide),
                       unite(key, {half.value}));
  program.rules.push_back(derivedRule(rule, side, std::move(half.body)));
  return side;
}

}  // namespace

std::vector<Rule> takeEqualities(Program& program) {
  std::vector<Rule> singles;
  for (const Rule& rule : program.rules) {
    for (const Equality& equality : rule.equalities) {
      poll();
      if (equality.left == equality.right) continue;
      Rule& single = singles.emplace_back(Rule{.equalities = {equality},
                                               .body = rule.body,
                                               .variables = rule.variables,
                                               .origin = rule.origin,
                                               .mergesNames = rule.mergesNames});
      std::erase_if(single.body.conditions, [&](const Condition& c) {
        return c.comparison == Comparison::NotEqual && c.left.isTerm() && c.right.isTerm() &&
               std::minmax(c.left.term, c.right.term) == std::minmax(equality.left, equality.right);
      });
    }
  }
  std::erase_if(program.rules, equates);
  return singles;
}

std::optional<KeyedBody> cutAtKey(const Rule& equality) {
  const auto [left, right] = equality.equalities[0];
  if (!left.isVariable() || !right.isVariable() || !equality.body.restrictions.empty()) return std::nullopt;
  auto keyed = cutAround(equality.body, left.variable(), right.variable());
  return keyed ? keyed : cutAround(equality.body, right.variable(), left.variable());
}

Rule equalityOver(PredicateId pair, OriginId origin) {
  const Variable y(0);
  const Variable z(1);
  return {.equalities = {{y, z}}, .body = {{{pair, {y, z}}}}, .variables = {"Y", "Z"}, .origin = origin};
}

void separateEqualities(Program& program) {
  for (Rule& rule : takeEqualities(program)) {
    if (auto keyed = cutAtKey(rule)) {
      rule.body = {{sideOf(program, rule, keyed->key, std::move(keyed->left)),
                    sideOf(program, rule, keyed->key, std::move(keyed->right))}};
      program.rules.push_back(std::move(rule));
      continue;
    }
    const PredicateId pair = program.addAuxiliary("equated", 2, Predicate::Role::EquatedSide);
    const auto [left, right] = rule.equalities[0];
    program.rules.push_back(derivedRule(rule, {pair, {left, right}}, std::move(rule.body)));
    program.rules.emplace_back(equalityOver(pair, rule.origin)).mergesNames = rule.mergesNames;
  }
}

bool isDerivedSide(const Predicate& predicate) {
  return predicate.role == Predicate::Role::EquatedSide && predicate.inputs.empty() &&
         predicate.facts == nullptr;
}

}  // namespace ontology
