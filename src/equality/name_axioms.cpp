#include "pg_ontology/equality/name_axioms.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/analysis/breach.hpp"
#include "pg_ontology/equality/equalities.hpp"
#include "pg_ontology/equality/merge_visibility.hpp"
#include "pg_ontology/equality/name_groups.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/routine.hpp"
#include "pg_ontology/rewrite/terms.hpp"

namespace ontology {
namespace {

bool equatesOneOf(const Rule& rule, const NameFlow& flow) {
  return std::ranges::any_of(rule.equalities, [&](const Equality& equality) {
    return flow.holds(rule, equality.left) || flow.holds(rule, equality.right);
  });
}

bool looksAtSpelling(const Rule& rule, const Condition& condition, const NameFlow& texts) {
  const auto& [comparison, left, right, onFailure] = condition;
  const auto mayBeText = [&](const Expression& side) {
    return !side.type.isNumber() && side.type.kind != Type::Kind::Host && texts.holds(rule, side);
  };
  bool callsOnText = false;
  if (hasCall(condition))
    forEachTerm(condition, [&](Term term) { callsOnText = callsOnText || texts.holds(rule, term); });
  if (callsOnText) return true;
  if (!mayBeText(left) && !mayBeText(right)) return false;
  if (computes(condition)) return true;
  const bool reflexive = comparison == Comparison::LessOrEqual || comparison == Comparison::GreaterOrEqual;
  return comparison != Comparison::Equal && comparison != Comparison::NotEqual &&
         !(reflexive && left == right);
}

/// Makes `=` and `!=` see the links. A matched variable takes every name anyway, so only two constants need
/// that for `=`.
void compareByLinks(Rule& rule, PredicateId same, const NameFlow& texts) {
  std::vector<Condition> kept;
  Body added;
  for (const Condition& condition : rule.body.conditions) {
    const Atom linked{same, {condition.left.term, condition.right.term}};
    const bool onNames = !computes(condition) && linked.terms[0] != linked.terms[1] &&
                         texts.holds(rule, linked.terms[0]) && texts.holds(rule, linked.terms[1]);
    if (onNames && condition.comparison == Comparison::Equal && variablesOf(linked).empty()) {
      added.positive.push_back(linked);
      continue;
    }
    if (onNames && condition.comparison == Comparison::NotEqual && !isIdleInequality(rule, condition))
      added.negative.push_back(linked);
    kept.push_back(condition);
  }
  rule.body.conditions = std::move(kept);
  append(rule.body, added);
}

}  // namespace

NameFlow flowOfTexts(const Program& program, const Dictionary& dictionary) {
  return {program, {[&dictionary](Value value) { return isText(value, dictionary); }}};
}

std::optional<OriginId> confineToTexts(Program& program, const Dictionary& dictionary) {
  const auto isOther = [&](Value value) { return value.isConstant() && !isText(value, dictionary); };
  const NameFlow texts(program, {[&](Value value) { return isText(value, dictionary); }, true, false});
  const NameFlow others(program, {isOther, false, false});
  const NameFlow textsOrNulls = flowOfTexts(program, dictionary);
  const bool anyText =
      std::ranges::any_of(program.rules, [&](const Rule& rule) { return equatesOneOf(rule, texts); });
  std::optional<OriginId> mixed;
  for (Rule& rule : program.rules) {
    poll();
    rule.mergesNames = rule.mergesNames && anyText && equatesOneOf(rule, textsOrNulls);
    if (rule.mergesNames && equatesOneOf(rule, others)) mixed = rule.origin;
  }
  return mixed;
}

std::optional<std::string> obstacleToNameAxioms(const Program& program, const NameFlow& texts, bool counted) {
  const NullFlow nulls(program, unknownPositions(program), NullFlow::Merging::Follow);
  const bool tellsApart = counted || std::ranges::any_of(program.rules, negatesOrDiffers);
  for (const Rule& rule : program.rules) {
    poll();
    for (const Condition& condition : rule.body.conditions) {
      if (looksAtSpelling(rule, condition, texts)) return blame(program, rule, "text is ordered or joined");
    }
    if (equates(rule) && !rule.mergesNames && !intersect(nulls.harmful(rule), headVariables(rule)).empty())
      return blame(program, rule, "= can meet an invented value or a NULL");
    if (tellsApart && invents(rule) && texts.matchesOne(rule))
      return blame(program, rule, "a value is invented for a name, and the call can tell such values apart");
  }
  return std::nullopt;
}

PredicateId axiomatizeNames(Program& program, const NameFlow& texts) {
  const OriginId origin = std::ranges::find_if(program.rules, &Rule::mergesNames)->origin;
  const std::size_t known = program.predicates.size();
  const PredicateId link = program.addAuxiliary(std::string(kSameName), 2);
  const PredicateId same = program.addAuxiliary(std::string(kSameName), 2);
  bool compares = false;
  for (Rule& rule : program.rules) {
    poll();
    const std::size_t atoms = rule.body.positive.size() + rule.body.negative.size();
    compareByLinks(rule, same, texts);
    compares = compares || rule.body.positive.size() + rule.body.negative.size() > atoms;
    if (!std::exchange(rule.mergesNames, false)) continue;
    for (const auto& [left, right] : std::exchange(rule.equalities, {}))
      rule.head.insert(rule.head.end(), {{link, {left, right}}, {link, {right, left}}});
  }
  const auto closeUnderLinks = [&](PredicateId predicate, unsigned argument) {
    Rule step = copyRule(predicate, predicate, program.predicates[predicate].arity(), origin);
    step.head[0].terms[argument] = step.addVariable("Name");
    step.body.positive.push_back({link, {Variable(argument), step.head[0].terms[argument]}});
    program.rules.push_back(std::move(step));
  };
  for (std::size_t p = 0; p < known; ++p) {
    for (unsigned k = 0; k < program.predicates[p].arity(); ++k) {
      poll();
      if (texts.at({PredicateId(p), k})) closeUnderLinks(PredicateId(p), k);
    }
  }
  if (compares) {
    program.rules.push_back(copyRule(same, link, 2, origin));
    closeUnderLinks(same, 1);
  }
  return link;
}

void restateEqualitiesAsConstraints(Program& program) {
  for (Rule& rule : takeEqualities(program)) {
    if (!rule.mergesNames) {
      const auto [left, right] = std::exchange(rule.equalities, {})[0];
      rule.body.conditions.push_back({Comparison::NotEqual, {left}, {right}});
      rule.observer = true;
    }
    program.rules.push_back(std::move(rule));
  }
}

}  // namespace ontology
