#include "pg_ontology/logic/display.hpp"

#include <array>

#include "pg_ontology/language/printer.hpp"
#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/logic/routine.hpp"

namespace ontology {
namespace {

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) text.append(text.empty() ? "" : separator).append(part);
  return text;
}

}  // namespace

std::string Display::value(Value value, const Type& type) const {
  if (value == Value::none()) return "_";
  if (!value.isConstant()) return "_:" + std::to_string(value.isLocal() ? value.index() : value.index() / 2);
  const Family family = dictionary_.family(value);
  if (family == Family::Number) return dictionary_.spelling(value);
  if (family == Family::Text) return printText(dictionary_.bytes(value));
  return printText(types_.show(type, value, dictionary_));
}

std::string Display::fact(PredicateId predicate, Row row) const {
  std::vector<std::string> values;
  for (std::size_t k = 0; k < row.size(); ++k)
    values.push_back(value(row[k], program_.predicates[predicate].types[k]));
  const std::string name = printPredicate(program_.predicates[predicate].name);
  return row.empty() ? name : name + "(" + joined(values, ", ") + ")";
}

std::string Display::term(const Rule& rule, Term term, const Type& type) const {
  return term.isVariable() ? rule.variables[term.variable()] : value(term.value(), type);
}

std::string Display::atom(const Rule& rule, const Atom& atom) const {
  const Predicate& predicate = program_.predicates[atom.predicate];
  std::vector<std::string> terms;
  for (std::size_t k = 0; k < atom.terms.size(); ++k)
    terms.push_back(term(rule, atom.terms[k], predicate.types[k]));
  const std::string name = predicate.auxiliary ? predicate.name : printPredicate(predicate.name);
  return terms.empty() ? name : name + "(" + joined(terms, ", ") + ")";
}

std::string Display::expression(const Rule& rule, const Expression& expression, bool nested) const {
  static constexpr std::array kOperators{" + ", " - ", " * ", " / ", " || "};
  if (expression.isTerm()) return term(rule, expression.term, expression.type);
  const Routine* routine = expression.routine.get();
  const bool isInfix = routine == nullptr || routine->kind == Routine::Kind::Operator;
  const bool isCast = !isInfix && routine->kind == Routine::Kind::Cast;
  std::vector<std::string> operands;
  operands.reserve(expression.operands.size());
  for (const Expression& operand : expression.operands)
    operands.push_back(this->expression(rule, operand, isInfix || isCast));
  if (isCast) return operands[0] + "::" + printType(routine->name);
  if (!isInfix) return printPredicate(routine->name) + "(" + joined(operands, ", ") + ")";
  const std::string text =
      joined(operands, routine != nullptr ? " " + std::string(nativeOperator(routine->name)) + " "
                                          : kOperators[static_cast<std::size_t>(expression.op)]);
  return nested ? "(" + text + ")" : text;
}

std::string Display::aggregate(const Aggregate& aggregate) const {
  const Rule scope{.variables = namesOfMatch(program_, aggregate)};
  const Aggregation& aggregation = *aggregate.aggregation;
  std::vector<std::string> arguments;
  arguments.reserve(aggregation.arguments.size());
  for (const Expression& argument : aggregation.arguments)
    arguments.push_back(expression(scope, argument, false));
  return printPredicate(aggregation.name) + (aggregation.distinct ? "(distinct " : "(") +
         (arguments.empty() ? "*" : joined(arguments, ", ")) + ")";
}

std::string Display::body(const Rule& rule) const {
  static constexpr std::array kComparisons{" = ", " != ", " < ", " <= ", " > ", " >= "};
  static constexpr std::array kSorts{" is a constant",   " is a null",   " is invented",
                                     " is not invented", " is in a bag", " is in no bag"};
  std::vector<std::string> parts;
  for (const Atom& positive : rule.body.positive) parts.push_back(atom(rule, positive));
  for (const Atom& negative : rule.body.negative) parts.push_back("not " + atom(rule, negative));
  for (const Condition& condition : rule.body.conditions) {
    parts.push_back(expression(rule, condition.left, false));
    if (isOperatorTest(condition)) continue;
    parts.back() += kComparisons[static_cast<std::size_t>(condition.comparison)] +
                    expression(rule, condition.right, false);
  }
  for (const auto& [variable, sort] : rule.body.restrictions) {
    parts.push_back(rule.variables[variable] + kSorts[static_cast<std::size_t>(sort)]);
  }
  return joined(parts, ", ");
}

std::string Display::rule(const Rule& rule) const {
  std::vector<std::string> parts;
  for (const Atom& head : rule.head) parts.push_back(atom(rule, head));
  for (const auto& [left, right] : rule.equalities)
    parts.push_back(term(rule, left) + (rule.mergesNames ? " == " : " = ") + term(rule, right));
  const std::string head = joined(parts, rule.disjunctive ? " or " : ", ");
  const std::string tail = body(rule);
  return (tail.empty() ? head : (head.empty() ? ":- " : head + " :- ") + tail) + ".";
}

}  // namespace ontology
