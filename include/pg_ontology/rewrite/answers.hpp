#pragma once

#include "pg_ontology/logic/program.hpp"

namespace ontology {

/// Says in the rules of the goals which values are wanted, so that the analyses know that an answer variable
/// holds no invented value. Goals that other rules read, and plain copies, are left for the caller to filter.
void restrictAnswers(Program& program, const Goals& goals, Restriction::Sort sort);

/// Also replaces each goal by a copy that nothing reads, and that has only those values.
void shieldGoals(Program& program, Goals& goals, Restriction::Sort sort);

}  // namespace ontology
