// The SQL function that compiles an ontology away.
#include "pg_ontology/postgres/database.hpp"
#include "pg_ontology/postgres/function.hpp"
#include "pg_ontology/postgres/text.hpp"
#include "pg_ontology/reasoner/rewriting.hpp"

namespace ontology::postgres {
namespace {

RewriteTarget targetNamed(const std::string& name) {
  if (name == "datalog") return RewriteTarget::Datalog;
  if (name == "modeq") return RewriteTarget::Modeq;
  if (name == "sql") return RewriteTarget::Sql;
  throw Error(ErrorCode::InvalidParameter, "invalid value for target: " + inQuotes(name), {},
              "Use 'datalog', 'modeq' or 'sql'.");
}

}  // namespace

ONTOLOGY_FUNCTION(ontology_rewrite) {
  OpenOntology opened(arguments.text(0));
  const Question question{arguments.text(1), arguments.texts(3)};
  return textDatum(rewrite(opened.call(Scope::AnyData), question, targetNamed(arguments.text(2))));
}

}  // namespace ontology::postgres
