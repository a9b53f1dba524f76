// What an aggregate computes from the matches of one group, and the rules around it.
//
// `lines(I, N) :- invoice(I), N = count(*) { line(L, I, A), A > 5 }.` is lowered to
//
//   matches(I, L, A) :- line(L, I, A), A > 5.
//   result(I, N)        the Aggregate, which no rule derives
//   lines(I, N) :- invoice(I), result(I, N).
//   nonEmpty(I) :- result(I, _).
//   lines(I, 0) :- invoice(I), not nonEmpty(I).
//
// The last two are there for a count or a sum, if the rest of the body binds the group and does not plainly
// rule out 0. All have the origin of the statement. With aggregates in the braces, `matches` may have several
// rules.
#pragma once

#include <optional>

#include "pg_ontology/logic/program.hpp"

namespace ontology {

struct Aggregation {
  enum class Function : std::uint8_t { Count, Sum, Min, Max, Avg, Host };

  Function function = Function::Count;
  bool distinct = false;
  /// Variable k is argument k of a match. A match for which one has no value is skipped. count(*) has none.
  std::vector<Expression> arguments;
  std::shared_ptr<const Routine> routine;  // for Host
  Type type;                               // of the value
  std::string name;                        // as it was written

  /// The groups that have a value. Only the rules for the 0 of the other groups read it, by negation.
  std::optional<PredicateId> nonEmpty;
  /// If the braces do not bind all of the group: its other variables, as the rest of the body binds them. It
  /// is a positive atom in the rules of `matches`. It may hold more values than that body has.
  std::optional<PredicateId> context;

  /// Whether equal inputs count once. Then a match has only the group and the variables of the arguments.
  bool ignoresRepeats() const { return distinct || function == Function::Min || function == Function::Max; }
};

/// How many arguments of `result` and `matches` are the group.
inline std::size_t groupArity(const Program& program, const Aggregate& aggregate) {
  return program.predicates[aggregate.result].arity() - 1;
}

/// `result(G, 0) :- matches(G, ...)`, for an analysis that follows values through rules.
Rule standInRule(const Program& program, const Aggregate& aggregate);

/// A name for each argument of its matches, as the statement has it.
std::vector<std::string> namesOfMatch(const Program& program, const Aggregate& aggregate);

/// Whether it divides or calls the host, and so fails on ordinary values.
bool mayFail(const Expression& expression);
bool mayFail(const Body& body);

/// The aggregate whose 0 a rule gives by negating this predicate, if there is one.
inline const Aggregate* aggregateWithNonEmpty(const Program& program, PredicateId negated) {
  for (const Aggregate& aggregate : program.aggregates) {
    if (aggregate.aggregation->nonEmpty == negated) return &aggregate;
  }
  return nullptr;
}

}  // namespace ontology
