// Rewrites queries backwards through the rules that invent values, after König, Leclère, Mugnier and Thomazo,
// "Sound, Complete and Minimal UCQ-Rewriting for Existential Rules".
//
// A step replaces some atoms of a query by the body of a rule whose head they unify with. A variable may meet
// an invented value only if all its atoms are replaced at once: those are a *piece*. Steps are taken until
// each new query is subsumed by an earlier one.
//
// Only atoms that can hold an invented value are replaced. The others read facts over constants, which the
// rewritten rules derive, so recursion and negation among constants stay as they are. A query falls into
// *components* that share only constants. Each gets a predicate and is rewritten once, so their alternatives
// add up and do not multiply.
//
// Why it is right: take a match of a query in the chase, and the last rule application that gave it a fact
// with an invented value. One step undoes that application, and leaves a match of older facts. A query that
// subsumes the result, and each of its components, matches some of those. So a match over constants is
// reached.
//
// Why it ends for sticky rules: each variable that a step brings in occurs once, so up to equivalence there
// are finitely many queries.
#pragma once

#include <cstddef>
#include <string>
#include <variant>

#include "pg_ontology/logic/program.hpp"

namespace ontology {

struct NoRewriting {
  std::string reason;
  bool outOfSteps;  // otherwise `not` or `!=` sees an invented value
};

/// A program that invents nothing, in which the goals have the same facts without invented values. The given
/// one is stratified, and has no constraints, equalities, paths or definitions.
std::variant<Program, NoRewriting> unifyPieces(Program program, const Goals& goals, std::size_t steps);

/// Whether all rules whose facts a body reads are sticky, so that the rewriting ends.
bool readsOnlyStickyRules(Program program);

/// For a rewriting that is sure to end: more than any takes whose result is small enough to run.
inline constexpr std::size_t kStepsIfFinite = 100'000'000;

}  // namespace ontology
