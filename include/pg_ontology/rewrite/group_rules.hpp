// The *group rule* of an aggregate is its standInRule(). It has the aggregate's dependencies, and passes on
// the same unknown values. So it takes the aggregate's place in passes that know only rules.
#pragma once

#include "pg_ontology/logic/aggregation.hpp"

namespace ontology {

void addGroupRules(Program& program);
void dropGroupRules(Program& program);

/// Throws Unsupported if an aggregate would count invented values.
void refuseInventedInputs(const Program& program);

}  // namespace ontology
