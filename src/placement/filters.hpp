#pragma once

#include "pg_ontology/logic/program.hpp"

namespace ontology::placement {

/// A filter on the flags of a path only saves work, and on invented values it would cost far more than it
/// saves. This drops such filters, or lets more values through them.
void loosenFilters(Program& program);

}  // namespace ontology::placement
