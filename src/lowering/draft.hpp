// A program on its way through lower(): its names are resolved, but its constants still wait for a type.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/lowering/lowering.hpp"

namespace ontology {

/// One occurrence of a constant or a parameter.
struct Literal {
  std::string_view text;
  OriginId origin;
  Type type;  // Unknown while it is untyped
  Value value = Value::none();
  std::uint32_t parameter = 0;  // its number, if it is one
  Reading reading;

  bool isTyped() const { return type.kind != Type::Kind::Unknown; }
};

Type typeOfNumber(std::string_view text, const std::string& canonical);
Value roundedToDouble(Value number, Dictionary& dictionary);

/// What `read` returns, or the message of an error that is the text's fault.
template <class Read>
std::optional<std::string> faultOf(Read read) {
  try {
    return read();
  } catch (const Error& error) {
    const ErrorCode code = error.code();
    if (code == ErrorCode::OutOfMemory || code == ErrorCode::LimitExceeded || code == ErrorCode::Internal)
      throw;
    return error.what();
  }
}

/// Types a literal as an integer or a decimal by its spelling. False if it is no number.
bool readNumber(Literal& literal, Dictionary& dictionary);

/// Where a predicate was used or a type came from, for messages.
struct Place {
  enum class Kind : std::uint8_t { Statement, Binding, Column };
  Kind kind = Kind::Statement;
  std::uint32_t index = 0;  // of an origin or a source
  std::uint32_t column = 0;

  static Place of(OriginId origin) { return {Kind::Statement, static_cast<std::uint32_t>(origin)}; }
};

/// Types that do not fit. It fails only the calls that need the statement or column at fault.
struct TypeClash {
  Place place;
  Error error;
};

/// The values of one family are taken as those of another. See crossings.hpp.
struct Conversion {
  Family from;
  Family to;
};

/// An aggregate while a rule stands for it. See aggregates.hpp.
struct DraftAggregate {
  PredicateId result;
  PredicateId matches;
  Aggregation aggregation;
  /// Unary, with the type of the value. An atom on it stands for the 0 of that type.
  std::optional<PredicateId> zero;
};

/// Each constant in its rules and facts is a placeholder: the index of a literal.
struct Draft {
  Lowered lowered;
  std::vector<Facts> facts;  // by predicate; may be shorter
  std::vector<Literal> literals;
  std::vector<TypeClash> clashes;
  /// Of the choices between conjunctions, whose heads are flat lists until they are typed.
  std::map<OriginId, std::vector<std::uint32_t>> disjunctSizes;
  std::vector<DraftAggregate> aggregates;
  std::vector<Conversion> conversions;
  std::vector<Type> computedTypes;  // the host's types that calls return
  /// Of the operators. Until it is typed, each has its place in this list as the variable of its unused term.
  std::vector<ast::Position> positions{{}};
  std::size_t storedStatements = 0;
  std::function<std::string(OriginId)> describeStatement;

  Program& program() { return lowered.program; }
  const Program& program() const { return lowered.program; }
  Value add(Literal literal) {
    literals.push_back(literal);
    return {Value::Tag::Null, static_cast<std::uint32_t>(literals.size() - 1)};
  }
  Variable note(ast::Position position) {
    positions.push_back(position);
    return Variable(positions.size() - 1);
  }
  Literal& literal(Term constant) { return literals[constant.value().index()]; }
  std::string describe(Place place) const;
};

/// Fills a draft that has its sources. Statements are numbered through `stored`, then `added`, then `local`.
struct Statements {
  std::span<const ast::Statement> stored;
  std::span<const ast::Statement> added;
  std::span<const ast::Statement> local;
  std::span<const std::string> parameters;
};
void translate(const Statements& statements, Draft& draft, Dictionary& dictionary);

/// Calls `visit(rule, flags)` for the rules of the program and of its definitions.
template <class Visitor>
void forEachRuleWithFlags(Program& program, Visitor visit) {
  for (Rule& rule : program.rules) visit(rule, std::size_t{0});
  for (MonadicDefinition& definition : program.definitions) {
    const std::size_t flags = program.predicates[definition.predicate].arity();
    for (Rule& rule : definition.rules) visit(rule, flags);
  }
}

}  // namespace ontology
