// How the native language spells its operators, for the parser and the printer alike.
#pragma once

#include <string_view>

#include "pg_ontology/language/ast.hpp"

namespace ontology::syntax {

struct OperatorSpelling {
  Operator op;
  std::string_view symbol;
  int precedence;  // the higher, the tighter; all associate to the left
};
constexpr OperatorSpelling kOperators[] = {{Operator::Concatenate, "||", 0},
                                           {Operator::Add, "+", 1},
                                           {Operator::Subtract, "-", 1},
                                           {Operator::Multiply, "*", 2},
                                           {Operator::Divide, "/", 2}};

struct ComparisonSpelling {
  Comparison comparison;
  std::string_view symbol;
};
/// Each symbol comes before those that it starts with, and the usual spelling first.
constexpr ComparisonSpelling kComparisons[] = {
    {Comparison::NotEqual, "!="},    {Comparison::NotEqual, "<>"},
    {Comparison::LessOrEqual, "<="}, {Comparison::GreaterOrEqual, ">="},
    {Comparison::Less, "<"},         {Comparison::Greater, ">"},
    {Comparison::Equal, "="}};

struct MatchSpelling {
  ast::Condition::Match match;
  std::string_view symbol;
};
constexpr MatchSpelling kMatches[] = {
    {ast::Condition::Match::IRegex, "~*"},        {ast::Condition::Match::Regex, "~"},
    {ast::Condition::Match::NotIRegex, "!~*"},    {ast::Condition::Match::NotRegex, "!~"},
    {ast::Condition::Match::Like, "like"},        {ast::Condition::Match::ILike, "ilike"},
    {ast::Condition::Match::NotLike, "not like"}, {ast::Condition::Match::NotILike, "not ilike"}};

struct RepetitionSpelling {
  ast::Path::Kind kind;
  std::string_view symbol;
};
constexpr RepetitionSpelling kRepetitions[] = {
    {ast::Path::Kind::ZeroOrMore, "*"}, {ast::Path::Kind::OneOrMore, "+"}, {ast::Path::Kind::ZeroOrOne, "?"}};

/// The first entry of one of these tables that matches, or null.
template <class Spelling, std::size_t Size, class Predicate>
const Spelling* findSpelling(const Spelling (&table)[Size], Predicate matches) {
  for (const Spelling& spelling : table) {
    if (matches(spelling)) return &spelling;
  }
  return nullptr;
}

}  // namespace ontology::syntax
