// ontology_hierarchy
#include "pg_ontology/postgres/database.hpp"
#include "pg_ontology/postgres/result_set.hpp"
#include "pg_ontology/reasoner/hierarchy.hpp"

namespace ontology::postgres {

ONTOLOGY_FUNCTION(ontology_hierarchy) {
  ResultSet result(arguments);
  OpenOntology opened(arguments.text(0));
  const std::optional<std::string> sub =
      arguments.isNull(1) ? std::nullopt : std::optional(arguments.text(1));
  listHierarchy(opened.call(Scope::Schema), sub, [&](const Subsumption& pair) {
    result.add({pair.sub, pair.super ? Field(*pair.super) : Field(std::nullopt), pair.direct});
  });
  return kVoid;
}

}  // namespace ontology::postgres
