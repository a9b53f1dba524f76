#include "pattern.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/base/supervision.hpp"

namespace ontology::placement {

Pattern::Pattern(const Rule& rule, const NullFlow& flow, Variables parameters,
                 const std::set<PredicateId>& walks)
    : mobile_(subtract(flow.harmful(rule), parameters)),
      parameters_(std::move(parameters)),
      inventors_(rule.variables.size()) {
  using Kind = Literal::Kind;
  const auto add = [&](Kind kind, bool negated, const Atom& atom) {
    literals_.push_back({kind, negated, atom, intersect(mobile_, variablesOf(atom))});
  };
  const auto kindOf = [&](const Atom& atom) {
    return walks.contains(atom.predicate) ? Kind::Walk : Kind::Atom;
  };
  for (const Atom& atom : rule.body.positive) add(kindOf(atom), false, atom);
  for (const Atom& atom : rule.body.negative) add(kindOf(atom), true, atom);
  for (const Condition& test : rule.body.conditions) {
    if (!intersect(mobile_, variablesOf(test)).empty())
      add(Kind::Inequality, true, {{}, {test.left.term, test.right.term}});
  }
  if (!intersect(mobile_, headVariables(rule)).empty()) add(Kind::Head, false, rule.head[0]);
  for (const Variable variable : mobile_) inventors_[variable] = flow.of(rule, variable);
}

Variables Pattern::gather(const Variables& part, const std::function<bool(const Literal&)>& counts) const {
  Variables variables;
  for (const Literal& literal : literals_) {
    const bool isAtom = literal.kind == Literal::Kind::Atom || literal.kind == Literal::Kind::Head;
    if (isAtom && literal.touches(part) && counts(literal))
      variables = unite(variables, variablesOf(literal.atom));
  }
  return subtract(variables, part);
}

Variables Pattern::neighboursOf(const Variables& part) const {
  return subtract(gather(part, [](const Literal&) { return true; }), parameters_);
}

Variables Pattern::tiedTo(const Variables& part) const {
  return subtract(gather(part, &Literal::isCompact), parameters_);
}

Variables Pattern::parametersOf(const Variables& part) const {
  return intersect(gather(part, [](const Literal&) { return true; }), parameters_);
}

bool Pattern::hasHead(const Variables& part) const {
  return literals_.back().kind == Literal::Kind::Head && literals_.back().touches(part);
}

bool Pattern::canBeOneValue(const Variables& variables) const {
  if (variables.empty()) return true;
  NullFlow::Set common = inventors_[variables[0]];
  for (const Variable variable : variables) common &= inventors_[variable];
  const auto isAmong = [&](Term term) { return term.isVariable() && contains(variables, term.variable()); };
  return common.any() && std::ranges::none_of(literals_, [&](const Literal& literal) {
           return literal.kind == Literal::Kind::Inequality &&
                  std::ranges::all_of(literal.atom.terms, isAmong);
         });
}

bool Pattern::tellsApart(const Variables& a, const Variables& b) const {
  return std::ranges::any_of(literals_, [&](const Literal& literal) {
    return literal.negated && literal.touches(a) && literal.touches(b);
  });
}

Pattern::Blocks Pattern::partsOf(Variables variables) const {
  Blocks parts;
  while (!variables.empty()) {
    Variables part{variables[0]};
    for (std::size_t before = 0; std::exchange(before, part.size()) != part.size();) {
      for (const Literal& literal : literals_) {
        if (literal.touches(part)) part = unite(part, intersect(literal.mobile, variables));
      }
    }
    variables = subtract(variables, part);
    parts.push_back(std::move(part));
  }
  return parts;
}

void Pattern::forEachDivision(const Variables& variables,
                              const std::function<void(const Blocks&)>& visit) const {
  Blocks blocks;
  divide(variables, blocks, visit);
}

void Pattern::divide(const Variables& left, Blocks& blocks,
                     const std::function<void(const Blocks&)>& visit) const {
  if (left.empty()) return visit(blocks);
  Variables core{left[0]};
  for (std::size_t before = 0; std::exchange(before, core.size()) != core.size();)
    core = unite(core, intersect(tiedTo(core), left));
  forEachSubset(subtract(left, core), [&](const Variables& more) {
    const Variables block = unite(core, more);
    if (!intersect(tiedTo(block), left).empty() || partsOf(block).size() > 1) return;
    blocks.push_back(block);
    divide(subtract(left, block), blocks, visit);
    blocks.pop_back();
  });
}

void forEachSubset(const Variables& variables, const std::function<void(const Variables&)>& visit) {
  poll();
  if (variables.empty()) return visit({});
  forEachSubset({variables.begin(), variables.end() - 1}, [&](const Variables& subset) {
    visit(subset);
    visit(unite(subset, {variables.back()}));
  });
}

}  // namespace ontology::placement
