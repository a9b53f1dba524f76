// Sticky rules (Calì, Gottlob and Pieris, "Towards More Expressive Ontology Languages"): a value that a body
// joins on stays in every fact that is derived from that join.
#pragma once

#include "pg_ontology/analysis/breach.hpp"

namespace ontology {

/// Only the positive bodies of rules that derive facts count. The program has no paths or definitions.
Breach whyNotSticky(const Program& program);

}  // namespace ontology
