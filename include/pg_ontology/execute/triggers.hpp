// Undecided axioms, for a caller that needs the models themselves. See logic/undecided.hpp.
#pragma once

#include "pg_ontology/execute/executor.hpp"

namespace ontology {

/// Drops them if they cannot change which models there are, and else throws LimitExceeded. The program has no
/// paths or definitions.
void dischargeUndecidedAxioms(Program& program, Executor& executor);

}  // namespace ontology
