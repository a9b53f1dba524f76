// `==` as plain rules: it derives links, and every predicate is closed under them. That is quadratic in the
// size of a group, but lets each model have groups of its own, and shows a merge as a step of a derivation.
// The programs here have no paths or definitions.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "pg_ontology/base/dictionary.hpp"
#include "pg_ontology/equality/name_flow.hpp"

namespace ontology {

/// The name of the predicates that say that two values are one.
inline constexpr std::string_view kSameName = "$==";

/// Follows every text, since any may come to be merged. The dictionary must outlive it.
NameFlow flowOfTexts(const Program& program, const Dictionary& dictionary);

/// Turns each `==` that can never merge two texts into `=`. Returns the statement of one that may meet both
/// texts and other constants, which a link would fail to tell apart.
std::optional<OriginId> confineToTexts(Program& program, const Dictionary& dictionary);

/// A sentence on a rule for which the axioms would derive too little or too much. They invent a value for
/// each name of a group, which is harmless unless invented values are told apart or `counted`.
std::optional<std::string> obstacleToNameAxioms(const Program& program, const NameFlow& texts, bool counted);

/// Replaces each `==`, of which there is one, and returns the predicate of the links. An `=` stays.
PredicateId axiomatizeNames(Program& program, const NameFlow& texts);

/// Turns each `=`, none of which can meet a null, into the constraint that its sides do not differ.
void restateEqualitiesAsConstraints(Program& program);

}  // namespace ontology
