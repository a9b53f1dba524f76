#include "pg_ontology/containment/opaque_tests.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/rewrite/terms.hpp"

namespace ontology {
namespace {

/// A body of one test, with its variables numbered from 0, and the variables that those stand for.
struct NumberedTest {
  Body test;
  std::vector<Term> arguments;
};

void collectLeaves(const Expression& expression, std::vector<Term>& leaves) {
  if (expression.isTerm()) leaves.push_back(expression.term);
  for (const Expression& operand : expression.operands) collectLeaves(operand, leaves);
}

std::vector<NumberedTest> takeTests(Rule& rule) {
  std::vector<NumberedTest> tests;
  for (Atom& atom : std::exchange(rule.body.negative, {})) {
    std::vector<Term> arguments = std::move(atom.terms);
    tests.push_back({{{}, {{atom.predicate}}}, std::move(arguments)});
  }
  std::vector<Condition> equations;
  for (Condition& condition : std::exchange(rule.body.conditions, {})) {
    if (condition.comparison == Comparison::Equal && !computes(condition)) {
      equations.push_back(std::move(condition));
      continue;
    }
    Atom leaves;
    collectLeaves(condition.left, leaves.terms);
    collectLeaves(condition.right, leaves.terms);
    const std::vector<Term> arguments = renumber({&leaves, 1});
    std::vector<Term> numbers(rule.variables.size());
    for (std::size_t i = 0; i < arguments.size(); ++i) numbers[arguments[i].variable()] = Variable(i);
    Rule single{.body = {{}, {}, {std::move(condition)}}};
    replaceVariables(single, numbers);
    tests.push_back({std::move(single.body), arguments});
  }
  rule.body.conditions = std::move(equations);
  return tests;
}

template <class Edit>
void editRuleLists(Program& program, Edit edit) {
  // Only in a definition does an equation with a flag have to wait for the expansion.
  std::erase_if(program.rules, [&](Rule& rule) { return !edit(rule) || !solveEquations(rule); });
  for (MonadicDefinition& definition : program.definitions)
    std::erase_if(definition.rules, [&](Rule& rule) { return !edit(rule); });
}

}  // namespace

OpaqueTests makeTestsOpaque(Program& narrower, Program& wider, const std::vector<bool>& shared) {
  const std::size_t first = std::max(narrower.predicates.size(), wider.predicates.size());
  for (Program* program : {&narrower, &wider}) {
    while (program->predicates.size() < first) program->addAuxiliary("unused", 0);
  }
  OpaqueTests result{PredicateId(first)};
  std::vector<Body> known;
  const auto predicateOf = [&](const Body& test) {
    poll();
    return PredicateId(first + (std::ranges::find(known, test) - known.begin()));
  };

  const auto addTest = [&](const Body& test, std::size_t arity) {
    known.push_back(test);
    wider.predicates[wider.addAuxiliary("test", arity)].facts = std::make_shared<const Facts>();
    return narrower.addAuxiliary("test", arity);
  };

  for (const Aggregate& aggregate : std::exchange(narrower.aggregates, {})) {
    Rule& rule = narrower.rules.emplace_back(standInRule(narrower, aggregate));
    Atom& value = rule.head[0];
    value.terms.back() = rule.addVariable("Value");
    rule.body.positive.push_back({addTest({{value}}, value.terms.size()), value.terms});
    result.narrowerIsExact = false;
  }
  result.widerIsExact = std::exchange(wider.aggregates, {}).empty();

  editRuleLists(narrower, [&](Rule& rule) {
    for (auto& [test, arguments] : takeTests(rule)) {
      result.narrowerIsExact = false;
      if (!test.negative.empty() &&
          (test.negative[0].predicate >= shared.size() || !shared[test.negative[0].predicate]))
        continue;
      if (predicateOf(test) == narrower.predicates.size()) addTest(test, arguments.size());
      rule.body.positive.push_back({predicateOf(test), std::move(arguments)});
    }
    return true;
  });
  result.end = PredicateId(narrower.predicates.size());

  editRuleLists(wider, [&](Rule& rule) {
    const Variables bound = boundVariables(rule.body);  // any other is a flag that ranges over the domain
    for (auto& [test, arguments] : takeTests(rule)) {
      result.widerIsExact = false;
      const Atom atom{predicateOf(test), std::move(arguments)};
      if (atom.predicate == result.end || !includes(bound, variablesOf(atom))) return false;
      rule.body.positive.push_back(atom);
    }
    return true;
  });
  return result;
}

}  // namespace ontology
