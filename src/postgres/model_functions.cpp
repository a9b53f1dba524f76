// The SQL functions that list and count stable models.
#include "pg_ontology/postgres/database.hpp"
#include "pg_ontology/postgres/result_set.hpp"
#include "pg_ontology/reasoner/models.hpp"

extern "C" {
#include "utils/fmgrprotos.h"
}

namespace ontology::postgres {

ONTOLOGY_FUNCTION(ontology_models) {
  ResultSet result(arguments);
  OpenOntology opened(arguments.text(0));
  const std::int32_t limit = arguments.integer(1);
  if (limit < 0) {
    throw Error(ErrorCode::InvalidParameter, "max_models must not be negative", {},
                "ontology_count_models tells how many models there are.");
  }
  std::int32_t number = 0;
  listModels(opened.call(Scope::Facts), limit, [&](Tables& model) {
    ++number;
    for (const Table& table : model.tables)
      result.addArrays({number, table.name}, table, model.dictionary, opened.values());
  });
  return kVoid;
}

ONTOLOGY_FUNCTION(ontology_count_models) {
  OpenOntology opened(arguments.text(0));
  const std::string digits = countModels(opened.call());
  return pg([&] {
    return DirectFunctionCall3(numeric_in, CStringGetDatum(digits.c_str()), ObjectIdGetDatum(InvalidOid),
                               Int32GetDatum(-1));
  });
}

}  // namespace ontology::postgres
