// The *group rule* of an aggregate is `result(G..., 0) :- matches(G..., X...)`, with variable k at argument
// k. It has the aggregate's dependencies, and passes on the same unknown values. So it stands in for the
// aggregate where rules are analyzed.
#pragma once

#include "pg_ontology/analysis/null_flow.hpp"

namespace ontology {

Rule groupRuleOf(const Program& program, const Aggregate& aggregate);
void addGroupRules(Program& program);
void dropGroupRules(Program& program);

/// Throws Unsupported if an aggregate would count invented values. The flow has no other unknown values, and
/// is that of the program with its group rules.
void refuseInventedInputs(const Program& program, const NullFlow& flow);

}  // namespace ontology
