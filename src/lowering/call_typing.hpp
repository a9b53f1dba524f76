// Asks the host which of its routines a call or an operator means for the sorts of its operands.
#pragma once

#include <span>

#include "pg_ontology/logic/routines.hpp"
#include "sorts.hpp"

namespace ontology {

/// Whether it is one of `+ - * /` that has not been given to the host.
bool isArithmetic(const Expression& expression);
/// Whether it stands for an aggregate of this name.
bool isAggregate(const Expression& expression, std::string_view name);
/// Whether a column or a call can bring a value that is neither a text nor a number.
bool mayHaveHostValues(const Program& program);
/// Whether it says that a call has no routine, or one that cannot be used.
bool isFaultOfCall(const Error& error);

/// For the expressions of one statement. `operands` has the sorts of an expression's operands.
class CallTyper {
 public:
  CallTyper(Draft& draft, TypeSystem& types, OriginId origin)
      : draft_(draft), types_(types), origin_(origin) {}

  /// Nothing if the core computes it. Empty if it has no routine, which annotate() reports.
  std::optional<Sorts> resultOf(const Expression& expression, std::span<const Sorts> operands);
  /// The same, but gives the expression its routine and type, or throws.
  std::optional<Sorts> annotate(Expression& expression, std::span<const Sorts> operands);
  /// For a call that cannot take its untyped variables as text: the types that it would take its operands in.
  /// Else none.
  std::vector<Type> typesNeeded(const Expression& expression, std::span<const Sorts> operands);
  /// Rewrites a comparison between two families to a call of the host's operator. False if there is none.
  bool compareByHost(Condition& condition, const Sorts& left, const Sorts& right, Dictionary& dictionary);

 private:
  using Resolved = std::shared_ptr<const Routine>;
  /// What a variable that holds only untyped constants is passed as.
  enum class Untyped : bool { Text, Unknown };

  /// For a count, and for a sum or an average of numbers, which the core computes.
  std::optional<Sorts> exactAggregate(const Expression& expression, std::span<const Sorts> operands) const;
  /// Nothing if the core computes it.
  std::optional<Routine> written(const Expression& expression, std::span<const Sorts> operands);
  /// Throws the host's error. An operand that holds no constant is passed as Unknown.
  Resolved resolve(Routine written, const Expression& expression, std::span<const Sorts> operands,
                   Untyped untyped = Untyped::Text);
  /// Null instead.
  Resolved tryResolve(const Routine& written, const Expression& expression, std::span<const Sorts> operands,
                      Untyped untyped = Untyped::Text);
  bool isDeclared(const Sorts& sorts) const;
  Type converted(Type type) const;

  Draft& draft_;
  TypeSystem& types_;
  OriginId origin_;
};

}  // namespace ontology
