// Moves parts of a body into rules of their own, so that their variables do not multiply its instances.
#pragma once

#include <functional>
#include <optional>

#include "pg_ontology/logic/program.hpp"

namespace ontology {

/// A *subgoal* is a set of literals that `inner` variables connect. Each one that `accepts` agrees to, that
/// binds its own variables and that keeps its inner ones from the head becomes an atom over the rest of its
/// variables, which are limited to the sort `exported`. Adds the new rules to the program; `rule` must not be
/// one of the program's.
void extractSubgoals(Program& program, Rule& rule, const Variables& inner,
                     const std::function<bool(const Body&)>& accepts,
                     std::optional<Restriction::Sort> exported = std::nullopt);

}  // namespace ontology
