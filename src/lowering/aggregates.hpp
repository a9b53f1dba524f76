// From braces to the rules that logic/aggregation.hpp describes.
//
// In a draft each aggregate is a plain rule, `result(G, V) :- matches(G, ...), V = name(arguments)`. So
// types, parameters and dependencies reach it as they reach any rule. It becomes an Aggregate at the very
// end.
#pragma once

#include "draft.hpp"

namespace ontology {

/// An aggregate as it was written. Its variables are those of the statement.
struct Braces {
  std::string name;
  ast::Position position;
  bool distinct = false;
  std::vector<Expression> arguments;
  Body body;
  std::vector<Braces> nested;  // those in the arguments and the body
  Variable value;              // takes its place in the expression that had it
};

struct StatementWithBraces {
  std::vector<Rule> rules;  // with one body
  std::vector<Braces> braces;
};

/// Adds their rules to a draft that has all other statements.
void lowerBraces(const std::vector<StatementWithBraces>& statements, Draft& draft, Dictionary& dictionary);

/// For a typed draft: puts in the 0 of each empty count and sum.
void writeZeros(Draft& draft, TypeSystem& types, Dictionary& dictionary);

/// Replaces the rules that stand for aggregates by Program::aggregates.
void extractAggregates(Draft& draft);

}  // namespace ontology
