#include "pg_ontology/cli/owl/value_comparisons.hpp"

#include "pg_ontology/cli/common/syntax.hpp"

namespace ontology::cli {

std::vector<ast::Rule> comparisonRules(const ValueSet::Intervals& intervals, const ast::Atom& candidate,
                                       const ast::Atom& passes) {
  using enum Comparison;
  const std::vector<ValueSet::Cut>& cuts = intervals.line.cuts;
  const auto compared = [&](Comparison comparison, const ValueSet::Cut& cut) {
    return conditionOf(candidate.terms[0], comparison, constantTerm(cut.value));
  };
  std::vector<ast::Rule> rules;
  const auto add = [&](const ast::Atom& head, const ast::Atom& source,
                       std::vector<ast::Condition> conditions) {
    rules.push_back({.head = {head}, .body = {.positive = {source}, .conditions = std::move(conditions)}});
  };
  // The column's type may have an order of its own, as an enum has, and `!=` would match invented values.
  if (!intervals.ordered && intervals.line.before) {
    ast::Atom source = candidate;
    for (const ValueSet::Cut& cut : cuts) {
      ast::Atom other = passes;
      if (&cut != &cuts.back()) other.predicate += " " + std::to_string(&cut - cuts.data());
      for (const Comparison side : {Less, Greater}) add(other, source, {compared(side, cut)});
      source = std::move(other);
    }
    return rules;
  }
  bool inside = intervals.line.before;
  std::vector<ast::Condition> bounds;
  for (const ValueSet::Cut& cut : cuts) {
    if (inside) {
      bounds.push_back(compared(cut.at ? LessOrEqual : Less, cut));
      add(passes, candidate, bounds);
    } else if (!cut.after) {
      add(passes, candidate, {compared(GreaterOrEqual, cut), compared(LessOrEqual, cut)});
    }
    inside = cut.after;
    bounds = {compared(cut.at ? GreaterOrEqual : Greater, cut)};
  }
  if (inside) add(passes, candidate, bounds);
  return rules;
}

}  // namespace ontology::cli
