// A function, operator, cast or aggregate of the host.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pg_ontology/base/error.hpp"
#include "pg_ontology/language/ast.hpp"
#include "pg_ontology/logic/rule.hpp"

namespace ontology {

/// Translation gives its kind, name and position. Typing replaces it by one that the host has resolved, which
/// is good for the call at hand only.
struct Routine {
  enum class Kind : std::uint8_t { Function, Operator, Cast, Aggregate };
  /// A `least` or `greatest` that returns one of its operands, so that the core can compute it exactly.
  enum class Selects : std::uint8_t { No, Least, Greatest };

  struct Operand {
    /// The text of a constant or a parameter, which the host reads as SQL does. If the resolved routine still
    /// has it, it is built in, and the value of the operand makes no difference.
    std::optional<std::string> constant;
    /// Whether its type is that of a column. Any other integer is as wide as the routine needs.
    bool declared = false;
  };

  Kind kind = Kind::Function;
  std::string name;  // as written: of the function, of the type to cast to, or the operator's symbol in SQL
  std::uint32_t line = 0;  // where it stands in its statement, until it is resolved
  std::uint32_t column = 0;

  std::vector<Operand> operands;
  std::vector<Type> arguments;  // the types in which it takes its operands. A Mixed one is taken as text
  Type result;                  // Unknown if no constant can get to an operand; then it never has a value
  /// After lowering, such a call is the whole right side of an `=` that has a term on its left.
  bool returnsSet = false;
  bool immutable = true;
  Selects selects = Selects::No;
  /// For a function or an aggregate that is not built in: its name with its schema.
  std::string qualifiedName;
  std::uint32_t handle = 0;  // by which the host knows it
};

/// Whether the host computes it together with a call that has it as an operand.
inline bool nestsInCall(const Expression& operand) {
  const Routine* routine = operand.routine.get();
  return routine != nullptr && routine->result.kind != Type::Kind::Unknown && !routine->returnsSet &&
         routine->selects == Routine::Selects::No;
}

inline bool returnsSet(const Expression& expression) {
  return expression.routine != nullptr && expression.routine->returnsSet;
}

/// Whether it or any part of it is a call.
bool hasCall(const Expression& expression);
bool hasCall(const Condition& condition);
/// Whether it is a computation whose result is a text.
bool computesText(const Expression& expression);

/// The host's symbol for it.
const char* sqlOperator(Operator op);
const char* sqlOperator(Comparison comparison);
const char* sqlOperator(ast::Condition::Match match);
/// A rule's spelling of the host's operator, as `like` is of `~~`.
std::string_view nativeOperator(std::string_view symbol);
/// Whether it has the form `(left operator right) = true` that a pattern or a comparison by the host is
/// given.
bool isOperatorTest(const Condition& condition);

/// An error in resolving a call, with its position and its statement.
Error inCall(const Error& error, ast::Position at, const std::string& statement);

}  // namespace ontology
