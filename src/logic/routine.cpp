#include "pg_ontology/logic/routine.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace ontology {

bool hasCall(const Expression& expression) {
  return expression.routine != nullptr ||
         std::ranges::any_of(expression.operands, [](const Expression& each) { return hasCall(each); });
}

bool hasCall(const Condition& condition) {
  return hasCall(condition.left) || hasCall(condition.right);
}

bool computesText(const Expression& expression) {
  if (expression.routine != nullptr) return expression.routine->result.kind == Type::Kind::Text;
  return !expression.isTerm() && expression.op == Operator::Concatenate;
}

const char* sqlOperator(Operator op) {
  return std::array{"+", "-", "*", "/", "||"}.at(static_cast<std::size_t>(op));
}

const char* sqlOperator(Comparison comparison) {
  return std::array{"=", "<>", "<", "<=", ">", ">="}.at(static_cast<std::size_t>(comparison));
}

const char* sqlOperator(ast::Condition::Match match) {
  return std::array{"", "~~", "!~~", "~~*", "!~~*", "~", "!~", "~*", "!~*"}.at(
      static_cast<std::size_t>(match));
}

std::string_view nativeOperator(std::string_view symbol) {
  constexpr std::pair<std::string_view, std::string_view> kSpellings[] = {
      {"~~", "like"}, {"!~~", "not like"}, {"~~*", "ilike"}, {"!~~*", "not ilike"}, {"<>", "!="}};
  for (const auto& [inSql, native] : kSpellings) {
    if (symbol == inSql) return native;
  }
  return symbol;
}

bool isOperatorTest(const Condition& condition) {
  const Routine* routine = condition.left.routine.get();
  return routine != nullptr && routine->kind == Routine::Kind::Operator &&
         routine->name.find_first_of("~<=>") != std::string::npos;
}

Error inCall(const Error& error, ast::Position at, const std::string& statement) {
  const std::string place =
      at.line == 0 ? "" : " at line " + std::to_string(at.line) + ", column " + std::to_string(at.column);
  return {error.code(), error.what() + place,
          (error.detail().empty() ? "" : error.detail() + "\n") + "In: " + statement, error.hint()};
}

}  // namespace ontology
