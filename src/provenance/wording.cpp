#include "pg_ontology/provenance/wording.hpp"

#include <algorithm>

#include "pg_ontology/equality/name_axioms.hpp"
#include "pg_ontology/language/printer.hpp"
#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/routine.hpp"
#include "pg_ontology/provenance/body_match.hpp"

namespace ontology {
namespace {

ast::Path syntaxOf(const PathExpression& expression, const Program& program) {
  ast::Path path{static_cast<ast::Path::Kind>(expression.kind)};
  if (expression.kind == PathExpression::Kind::Edge)
    path.predicate = program.predicates[expression.predicate].name;
  for (const PathExpression& part : expression.parts) path.parts.push_back(syntaxOf(part, program));
  return path;
}

/// The rule by which lowering has projected `_` out of a negated atom, which is the last of its body.
const Rule* projectionOf(PredicateId predicate, const Program& stated) {
  if (stated.predicates[predicate].role != Predicate::Role::Projection) return nullptr;
  for (const Rule& rule : stated.rules) {
    if (rule.head.size() == 1 && rule.head[0].predicate == predicate) return &rule;
  }
  const auto definition = std::ranges::find(stated.definitions, predicate, &MonadicDefinition::predicate);
  return definition == stated.definitions.end() ? nullptr : definition->rules.data();
}

}  // namespace

Value Wording::renumbered(Value value) {
  if (value.tag() != Value::Tag::Null) return value;
  const Value next(Value::Tag::Null, 2 * (numbers_.size() + 1));
  return numbers_.try_emplace(value, next).first->second;
}

std::string Wording::fact(PredicateId predicate, Row row) {
  std::vector<Value> values;
  for (const Value value : row) values.push_back(renumbered(value));
  if (values.size() == 2 && stated_.predicates[predicate].name == kSameName)
    return display_.value(values[0]) + " == " + display_.value(values[1]);
  const auto path = std::ranges::find(stated_.paths, predicate, &PathDefinition::predicate);
  if (path == stated_.paths.end()) return display_.fact(predicate, values);
  const std::string text = print(ast::Atom{.path = syntaxOf(path->expression, stated_)});
  return text.substr(0, text.rfind(']') + 1) + "(" + display_.value(values[0]) + ", " +
         display_.value(values[1]) + ")";
}

std::string Wording::absence(PredicateId predicate, Row row) {
  if (const Aggregate* empty = aggregateWithNonEmpty(stated_, predicate))
    return aggregate(*empty, Value::small(0));
  const auto [entry, isNew] = projections_.try_emplace(predicate);
  if (isNew) entry->second = projectionOf(predicate, stated_);
  const Rule* projection = entry->second;
  if (projection == nullptr) return "not " + fact(predicate, row);
  std::vector<Value> values(projection->variables.size(), Value::none());
  const std::vector<Term>& head = projection->head[0].terms;  // empty in a definition, whose flags come first
  for (std::size_t k = 0; k < row.size(); ++k)
    values[head.empty() ? Variable(k) : head[k].variable()] = row[k];
  const Atom& negated = projection->body.positive.back();
  return "not " + fact(negated.predicate, instantiate(negated, values));
}

std::string Wording::aggregate(const Aggregate& aggregate, Value value) {
  return display_.aggregate(aggregate) + " = " + display_.value(value, aggregate.aggregation->type);
}

std::string Wording::withValues(Expression expression, std::span<const Value> values) const {
  forEachTerm(expression, [&](Term& term) { term = term.isVariable() ? values[term.variable()] : term; });
  return display_.expression({}, expression, false);
}

std::optional<std::string> Wording::call(const Expression& argument, Row match) {
  const Value value = hasCall(argument) ? calculator_.evaluate(argument, match.data()) : Value::none();
  if (value == Value::none()) return std::nullopt;
  return withValues(argument, match) + " = " + display_.value(value, argument.type);
}

std::vector<std::string> Wording::calls(const Condition& condition, std::span<const Value> values) {
  if (isOperatorTest(condition)) return {withValues(condition.left, values)};
  if (returnsSet(condition.right))
    return {withValues(condition.right, values) + " = " + withValues(condition.left, values)};
  std::vector<std::string> texts;
  for (const Expression* side : {&condition.left, &condition.right}) {
    if (auto text = call(*side, values)) texts.push_back(*std::move(text));
  }
  return texts;
}

std::string Wording::equation(Value left, Value right) {
  const std::string first = display_.value(renumbered(left));
  return first + " = " + display_.value(renumbered(right));
}

}  // namespace ontology
