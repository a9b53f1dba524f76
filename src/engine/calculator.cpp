#include "pg_ontology/engine/calculator.hpp"

#include <algorithm>

#include "pg_ontology/base/sign.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/routines.hpp"

namespace ontology {
namespace {

constexpr std::size_t kLongestText = std::size_t{1} << 26;

bool bothSmall(Value a, Value b) {
  return a.tag() == Value::Tag::SmallInteger && b.tag() == a.tag();
}

/// How likely a computation is to fail, and so to have a guard beside it.
enum class Risk : std::uint8_t { Low, Call, Guarded };

Risk riskOf(const Expression& expression) {
  Risk risk = Risk::Low;
  if (expression.routine != nullptr) {
    if (expression.routine->kind == Routine::Kind::Function) risk = Risk::Call;
    if (expression.routine->kind == Routine::Kind::Cast) risk = Risk::Guarded;
  } else if (!expression.isTerm() && expression.op == Operator::Divide) {
    risk = Risk::Guarded;
  }
  for (const Expression& operand : expression.operands) risk = std::max(risk, riskOf(operand));
  return risk;
}

template <class Computation>
auto unlessItFails(Computation computation) -> std::optional<decltype(computation())> {
  try {
    return computation();
  } catch (const Error& error) {
    if (!isArithmeticFailure(error)) throw;
    return std::nullopt;
  }
}

}  // namespace

bool isArithmeticFailure(const Error& error) {
  return error.code() == ErrorCode::Overflow || error.code() == ErrorCode::DivisionByZero ||
         error.code() == ErrorCode::Clash || isHostError(error.code());
}

Error inStatement(const Error& failure, const std::string& statement) {
  const bool keepsDetail = isHostError(failure.code()) && !failure.detail().empty();
  return {failure.code(), failure.what(),
          (keepsDetail ? failure.detail() + "\n" : "") + "In this statement: " + statement, failure.hint()};
}

std::vector<const Condition*> divisionsLast(const std::vector<Condition>& conditions) {
  std::vector<const Condition*> ordered;
  ordered.reserve(conditions.size());
  for (const Condition& condition : conditions) ordered.push_back(&condition);
  std::ranges::stable_sort(ordered, {},
                           [](const Condition* c) { return std::max(riskOf(c->left), riskOf(c->right)); });
  return ordered;
}

bool Calculator::isPure(const Condition& condition) {
  if (!condition.left.isTerm() || !condition.right.isTerm()) return false;
  if (condition.comparison == Comparison::Equal || condition.comparison == Comparison::NotEqual) return true;
  const Type& left = condition.left.type;
  const Type& right = condition.right.type;
  return (left.isNumber() && right.isNumber()) || (left.kind == Type::Kind::Text && right.kind == left.kind);
}

Value Calculator::evaluate(const Expression& expression, const Value* values) {
  if (expression.isTerm()) {
    return expression.term.isVariable() ? values[expression.term.variable()] : expression.term.value();
  }
  if (expression.routine != nullptr) return call(expression, values);
  const Value left = evaluate(expression.operands[0], values);
  if (!left.isConstant()) return Value::none();
  const Value right = evaluate(expression.operands[1], values);
  return right.isConstant() ? compute(expression, left, right) : Value::none();
}

Value Calculator::evaluate(const Expression& side, OnFailure onFailure, const Value* values) {
  if (onFailure == OnFailure::Raise) return evaluate(side, values);
  return unlessItFails([&] { return evaluate(side, values); }).value_or(Value::none());
}

bool Calculator::gather(const Expression& call, const Value* values, Leaves& leaves) {
  for (const Expression& operand : call.operands) {
    if (nestsInCall(operand) && (nestsInCall(call) || returnsSet(call))) {
      if (!gather(operand, values, leaves)) return false;
    } else if (!leaves.emplace_back(evaluate(operand, values)).isConstant()) {
      return false;
    }
  }
  return true;
}

Value Calculator::call(const Expression& call, const Value* values) {
  const Routine& routine = *call.routine;
  Leaves leaves;
  if (!gather(call, values, leaves)) return Value::none();
  if (routine.selects != Routine::Selects::No) {
    const auto [least, greatest] =
        std::ranges::minmax(leaves, [&](Value a, Value b) { return order(a, b) < 0; });
    return routine.selects == Routine::Selects::Least ? least : greatest;
  }
  if (!nestsInCall(call)) {
    throw Error(ErrorCode::Unsupported,
                routine.name + (routine.returnsSet ? " returns a set, where one value is needed"
                                                   : " is called on values of no known type"));
  }
  poll();
  const Value result =
      context_.database.routines()->call(call, {leaves.data(), leaves.size()}, context_.dictionary);
  account(result);
  return result;
}

void Calculator::expand(const Expression& call, OnFailure onFailure, const Value* values,
                        Buffer<Value>& into) {
  const auto fill = [&] {
    Leaves leaves;
    if (gather(call, values, leaves))
      context_.database.routines()->expand(call, {leaves.data(), leaves.size()}, context_.dictionary, into);
    return true;
  };
  into.clear();
  if (onFailure == OnFailure::Raise ? !fill() : !unlessItFails(fill)) into.clear();
  for (const Value value : into) account(value);
}

void Calculator::account(Value result) {
  if (result.tag() == Value::Tag::Interned) bytesComputed_ += context_.dictionary.bytes(result).size();
}

Value Calculator::compute(const Expression& expression, Value left, Value right) {
  Dictionary& dictionary = context_.dictionary;
  if (bothSmall(left, right) && expression.type.kind != Type::Kind::Float) {
    const std::int64_t a = left.index();
    const std::int64_t b = right.index();
    if (expression.op == Operator::Add) return dictionary.integer(a + b);
    if (expression.op == Operator::Subtract) return dictionary.integer(a - b);
    if (expression.op == Operator::Multiply) return dictionary.integer(a * b);
  }
  poll();
  if (expression.op == Operator::Concatenate) {
    const std::string text = context_.database.show(expression.operands[0].type, left, dictionary) +
                             context_.database.show(expression.operands[1].type, right, dictionary);
    if (text.size() > kLongestText) {
      throw Error(ErrorCode::LimitExceeded, "|| made a text of more than 64 MB", {},
                  "If the rule is recursive, bound it with a comparison.");
    }
    bytesComputed_ += text.size();
    return dictionary.text(text);
  }
  if (dictionary.family(left) != Family::Number || dictionary.family(right) != Family::Number) {
    throw Error(ErrorCode::Clash, "arithmetic met a value that is not a number",
                "The column holds values of several types.", "Keep numbers in a predicate of their own.");
  }
  const Type::Kind kind = expression.type.isNumber() ? expression.type.kind : Type::Kind::Decimal;
  const std::string result =
      number::apply(expression.op, kind, dictionary.spelling(left), dictionary.spelling(right));
  bytesComputed_ += result.size();
  return dictionary.number(result);
}

int Calculator::order(Value left, Value right) {
  if (bothSmall(left, right)) return static_cast<int>(left.index()) - static_cast<int>(right.index());
  const Dictionary& dictionary = context_.dictionary;
  const Family family = dictionary.family(left);
  if (family != dictionary.family(right)) {
    throw Error(ErrorCode::Clash, "a comparison met values of two types that have no common order",
                "The column holds values of several types.", "Keep each type in a predicate of its own.");
  }
  if (family == Family::Number) return number::compare(dictionary.spelling(left), dictionary.spelling(right));
  if (family == Family::Text) return dictionary.bytes(left).compare(dictionary.bytes(right));
  return context_.database.compare(family, dictionary.bytes(left), dictionary.bytes(right));
}

bool Calculator::holds(const Condition& condition, const Value* values) {
  if (condition.onFailure == OnFailure::Raise) return compare(condition, values);
  const std::optional<bool> result = unlessItFails([&] { return compare(condition, values); });
  return condition.onFailure == OnFailure::Detect ? !result : result.value_or(false);
}

bool Calculator::compare(const Condition& condition, const Value* values) {
  if (returnsSet(condition.right)) {
    Buffer<Value> members;
    expand(condition.right, OnFailure::Raise, values, members);
    return condition.left.isTerm() && std::ranges::count(members, evaluate(condition.left, values)) > 0;
  }
  const Value left = evaluate(condition.left, values);
  if (left == Value::none()) return false;
  const Value right = evaluate(condition.right, values);
  if (right == Value::none()) return false;
  if (condition.comparison == Comparison::Equal) return left == right;
  if (condition.comparison == Comparison::NotEqual) return left != right;
  if (!left.isConstant() || !right.isConstant()) return false;
  return holdsForSign(condition.comparison, order(left, right));
}

}  // namespace ontology
