// ontology_contains
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/postgres/database.hpp"
#include "pg_ontology/postgres/function.hpp"
#include "pg_ontology/reasoner/containment.hpp"

namespace ontology::postgres {
namespace {

std::string describeCounterexample(const Counterexample& example) {
  std::string facts;
  for (const std::string& fact : example.facts) facts += " " + fact + ".";
  std::string answer;
  for (const std::string& value : example.answer) answer += (answer.empty() ? "" : ", ") + value;
  return "Database:" + (facts.empty() ? " no facts." : facts) + "\nThere only the narrower query " +
         (answer.empty() ? "holds." : "has the answer (" + answer + ").");
}

}  // namespace

ONTOLOGY_FUNCTION(ontology_contains) {
  OpenOntology opened(arguments.text(0));
  const std::optional<Counterexample> example =
      refuteContainment(opened.call(Scope::Schema), arguments.text(1), arguments.text(2));
  if (example)
    supervisor().notice("a counterexample refutes the containment", describeCounterexample(*example));
  return BoolGetDatum(!example);
}

}  // namespace ontology::postgres
