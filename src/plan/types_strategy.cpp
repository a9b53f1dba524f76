#include "pg_ontology/plan/strategy.hpp"

namespace ontology {

Attempt reasonOnTypes(Planning& /*planning*/) {
  return Refusal{"the other methods suit the rules"};
}

}  // namespace ontology
