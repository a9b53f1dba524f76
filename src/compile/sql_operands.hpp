// Values, comparisons and arithmetic in SQL, with the meaning that they have in rules.
#pragma once

#include "pg_ontology/compile/sql_host.hpp"
#include "pg_ontology/logic/rule.hpp"

namespace ontology::sql {

/// Something that SQL cannot do exactly. Whoever knows the rule makes an Error of it.
struct Inexact {
  std::string reason;
};

/// A text constant that the server's encoding lacks.
struct Unspellable {};

std::string withDefaultCollation(const std::string& text);

/// How text is held between the sources and the answer.
enum class TextForm : bool {
  Plain,
  Hex,  // the digits of its UTF-8 bytes: any encoding has them, and they compare and concatenate as it does
};

/// An expression that needs no parentheses.
struct Operand {
  std::string text;
  Type type;
  bool nullable = false;
  bool collated = false;           // it has a collation other than the default
  Value constant = Value::none();  // then it has no text until it meets a type
};

class Operands {
 public:
  /// With `qualified`, no search_path can change what an operator, a function or a type means.
  Operands(SqlDialect& dialect, const Dictionary& dictionary, bool qualified, TextForm form)
      : dialect_(dialect), dictionary_(dictionary), qualified_(qualified), form_(form) {}

  SqlDialect& dialect() const { return dialect_; }
  std::string function(const std::string& name) const { return qualified_ ? "pg_catalog." + name : name; }
  /// With a space on either side.
  std::string infix(const std::string& symbol, const Type& type = {}) const;
  std::string cast(const std::string& text, const Type& type) const;

  static Operand constant(Value value) { return {.constant = value}; }
  Operand column(std::string text, const SqlDialect::Column& column, bool nullable) const;

  std::string compare(Comparison comparison, Operand left, Operand right) const;
  /// `array` has elements of the type `element`.
  std::string isAmong(const Operand& operand, const std::string& array, const Type& element) const;
  static std::string isNull(const Operand& operand, bool null);
  Operand compute(const Expression& expression, const Operand& left, const Operand& right) const;
  /// An operand as the routine takes it for an argument.
  std::string argument(const Routine& routine, std::size_t index, const Operand& operand) const;
  /// The value that a call of the routine with this text gives.
  Operand resultOf(const Routine& routine, std::string text) const;
  /// For ORDER BY, min and max.
  std::string ordered(const Operand& operand) const;

  /// The type of a column that is `column` so far, maybe Unknown, and has to hold the operand too.
  Type widen(const Type& column, const Operand& operand, const Type& declared) const;
  /// Exactly of the type, and with the default collation.
  std::string convert(const Operand& operand, const Type& type) const;
  /// A column of the answer, with any text as itself.
  std::string plain(const std::string& column, const Type& type) const;

 private:
  std::string inTextForm(const std::string& text) const;
  std::optional<std::string> literal(const Type& type, Value value) const;
  /// Writes a constant in the type, or else in one that has it.
  Operand spell(Operand operand, const Type& wanted) const;
  Type shared(const Type& a, const Type& b) const;
  SqlDialect::HostType hostType(const Type& type) const;
  std::string asText(const Operand& operand, const Type& shown) const;
  std::string asNumber(const Operand& operand, const Type& type) const;
  std::string reciprocal(const Operand& divisor) const;

  SqlDialect& dialect_;
  const Dictionary& dictionary_;
  bool qualified_;
  TextForm form_;
};

/// Calls `write` with operands whose text is plain, if the server's encoding allows that.
template <class Write>
auto withOperands(SqlDialect& dialect, const Dictionary& dictionary, bool qualified, Write write) {
  const auto writeAs = [&](TextForm form) { return write(Operands(dialect, dictionary, qualified, form)); };
  try {
    return writeAs(dialect.spellsTextOnce() ? TextForm::Plain : TextForm::Hex);
  } catch (const Unspellable&) {
    return writeAs(TextForm::Hex);
  }
}

}  // namespace ontology::sql
