// The syntax tree that every format is parsed into. It mirrors the native language.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "pg_ontology/base/comparison.hpp"
#include "pg_ontology/base/number.hpp"

namespace ontology::ast {

/// Both count from 1; a column counts characters.
struct Position {
  std::uint32_t line = 0;
  std::uint32_t column = 0;
};

struct Term {
  enum class Kind : std::uint8_t {
    Variable,   // X
    Anonymous,  // _
    Invented,   // !X
    Flag,       // @X
    Parameter,  // $1
    Text,       // ann, 'ann', "ann" or <iri>
    Number,     // -1.50
  };
  Kind kind = Kind::Text;
  std::string text;  // without sigil, quotes or brackets, and with any prefix expanded
  Position position;
};

struct Body;

/// `-X` is `0 - X`.
struct Expression {
  enum class Kind : std::uint8_t {
    Plain,      // the term, or the operator on two operands
    Call,       // name(operands)
    Cast,       // operand::name
    Aggregate,  // name([distinct] operands) { body }; count(*) has no operand
  };

  Term term;  // its position is that of the whole
  Operator op = Operator::Add;
  std::vector<Expression> operands;
  Kind kind = Kind::Plain;
  bool distinct = false;
  std::string name;
  std::vector<Body> body;  // one for an aggregate

  bool isTerm() const { return kind == Kind::Plain && operands.empty(); }
};

struct Condition {
  /// A test against a pattern, which takes the place of the comparison.
  enum class Match : std::uint8_t {
    None,
    Like,
    NotLike,
    ILike,
    NotILike,
    Regex,
    NotRegex,
    IRegex,
    NotIRegex
  };

  Comparison comparison = Comparison::Equal;
  Expression left;
  Expression right;
  Position position;
  Match match = Match::None;
};

struct Path {
  enum class Kind : std::uint8_t { Edge, Inverse, Sequence, Alternative, ZeroOrMore, OneOrMore, ZeroOrOne };
  Kind kind = Kind::Edge;
  std::string predicate;  // of an Edge
  std::vector<Path> parts;
  Position position;
};

struct Atom {
  std::string predicate;  // an IRI without its brackets; empty for a path
  std::vector<Term> terms;
  std::optional<Path> path;
  Position position;
};

struct Body {
  std::vector<Atom> positive;
  std::vector<Atom> negative;
  std::vector<Condition> conditions;
};

struct Equality {
  Term left;
  Term right;
  bool mergesNames = false;  // written `==`
};

/// A fact has no body, and a constraint has neither head atoms nor equalities.
struct Rule {
  std::vector<Atom> head;
  bool disjunctive = false;  // the head has an `or`
  std::vector<Equality> equalities;
  Body body;
  /// How many of the head atoms each disjunct has, in order. Empty if each has one.
  std::vector<std::uint32_t> disjunctSizes;
};

/// `define name(@Flag, ...) { rules }`
struct Definition {
  std::string name;
  std::vector<Term> flags;
  std::vector<Rule> rules;
};

/// One `?` clause.
struct Query {
  std::vector<Term> answer;
  Body body;
};

struct Statement {
  std::string label;  // empty if it has none
  std::variant<Rule, Definition, Query> content;
  Position position;
};

}  // namespace ontology::ast
