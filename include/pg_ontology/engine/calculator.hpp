#pragma once

#include <span>

#include "pg_ontology/base/error.hpp"
#include "pg_ontology/engine/context.hpp"

namespace ontology {

/// Whether the error is one that the values of a match can cause in a condition.
bool isArithmeticFailure(const Error& error);
/// Such an error, with the statement that it arose in.
Error inStatement(const Error& failure, const std::string& statement);

/// The conditions in the order to try them: a test may be what keeps a divisor from being zero.
std::vector<const Condition*> divisionsLast(const std::vector<Condition>& conditions);

/// Evaluates expressions and conditions. `values` holds the value of each variable.
class Calculator {
 public:
  explicit Calculator(Context& context) : context_(context) {}

  /// none() if an operand is not a constant.
  Value evaluate(const Expression& expression, const Value* values);
  /// The same for one side of a condition, which says what a failure means.
  Value evaluate(const Expression& side, OnFailure onFailure, const Value* values);
  bool holds(const Condition& condition, const Value* values);
  /// For two constants: <0, 0 or >0.
  int order(Value left, Value right);

  /// The bytes of the values computed since the last call: a measure of the work that went into them.
  std::size_t takeBytesComputed() { return std::exchange(bytesComputed_, 0); }

  /// Whether it can neither fail, nor add to the dictionary, nor call the host; so any thread may test it.
  static bool isPure(const Condition& condition);

 private:
  bool compare(const Condition& condition, const Value* values);
  Value compute(const Expression& expression, Value left, Value right);

  Context& context_;
  std::size_t bytesComputed_ = 0;
};

}  // namespace ontology
