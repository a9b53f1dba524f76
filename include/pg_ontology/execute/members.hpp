#pragma once

#include "pg_ontology/engine/context.hpp"
#include "pg_ontology/engine/outcome.hpp"
#include "pg_ontology/plan/members.hpp"

namespace ontology {

/// Gives the context the rows of the plan's classes. Returns the conflicts, if there is no model.
std::vector<Conflict> provideMembers(const MemberPlan& plan, Context& context);

}  // namespace ontology
