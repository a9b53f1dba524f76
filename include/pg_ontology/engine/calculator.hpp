#pragma once

#include <boost/container/small_vector.hpp>
#include <span>

#include "pg_ontology/base/error.hpp"
#include "pg_ontology/engine/context.hpp"

namespace ontology {

/// Whether the error is one that the values of a match can cause in a condition, as in a division or a call.
bool isArithmeticFailure(const Error& error);
/// Such an error, with the statement that it arose in.
Error inStatement(const Error& failure, const std::string& statement);

/// The conditions in the order to try them: a test may be what keeps a divisor from being zero, or a cast
/// from failing.
std::vector<const Condition*> divisionsLast(const std::vector<Condition>& conditions);

/// Evaluates expressions and conditions. `values` holds the value of each variable.
class Calculator {
 public:
  explicit Calculator(Context& context) : context_(context) {}

  /// none() if an operand is not a constant.
  Value evaluate(const Expression& expression, const Value* values);
  /// The same for one side of a condition, which says what a failure means.
  Value evaluate(const Expression& side, OnFailure onFailure, const Value* values);
  /// The same for a call that returns a set, whose values replace `into`.
  void expand(const Expression& call, OnFailure onFailure, const Value* values, Buffer<Value>& into);
  bool holds(const Condition& condition, const Value* values);
  /// For two constants: <0, 0 or >0.
  int order(Value left, Value right);

  /// The bytes of the values computed since the last call: a measure of the work that went into them.
  std::size_t takeBytesComputed() { return std::exchange(bytesComputed_, 0); }

  /// Whether it can neither fail, nor add to the dictionary, nor call the host; so any thread may test it.
  static bool isPure(const Condition& condition);

 private:
  using Leaves = boost::container::small_vector<Value, 8>;

  bool compare(const Condition& condition, const Value* values);
  bool gather(const Expression& call, const Value* values, Leaves& leaves);
  Value call(const Expression& call, const Value* values);
  void account(Value result);
  Value compute(const Expression& expression, Value left, Value right);

  Context& context_;
  std::size_t bytesComputed_ = 0;
};

}  // namespace ontology
