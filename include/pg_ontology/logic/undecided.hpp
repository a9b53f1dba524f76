// An axiom that rules cannot say is stored as a constraint whose body, its trigger, matches wherever the
// axiom could have an effect. A model that satisfies the constraint satisfies the axiom; of any other nothing
// is known.
#pragma once

#include <vector>

#include "pg_ontology/base/error.hpp"
#include "pg_ontology/logic/program.hpp"

namespace ontology {

bool standsInForAxiom(const Program& program, const Rule& rule);
/// The statements of those constraints.
std::vector<OriginId> undecidedAxiomsOf(const Program& program);
void dropUndecidedAxioms(Program& program);

/// For a call that some of these axioms, of which there is at least one, could change.
Error dependsOnAxioms(const Program& program, const std::vector<OriginId>& axioms);

}  // namespace ontology
