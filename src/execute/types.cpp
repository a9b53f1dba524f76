#include "pg_ontology/execute/executor.hpp"
#include "pg_ontology/plan/planner.hpp"

namespace ontology {

Outcome runTypes(const node::Types& types, Executor& /*executor*/) {
  return Undecided{undecidedError(types.request)};
}

}  // namespace ontology
