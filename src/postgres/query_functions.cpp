// The SQL functions that ask questions.
#include "pg_ontology/postgres/database.hpp"
#include "pg_ontology/postgres/result_set.hpp"
#include "pg_ontology/postgres/rows_scan.hpp"
#include "pg_ontology/postgres/text.hpp"
#include "pg_ontology/reasoner/reasoner.hpp"

namespace ontology::postgres {
namespace {

Mode modeNamed(const std::string& name) {
  if (name == "certain") return Mode::Certain;
  if (name == "possible") return Mode::Possible;
  throw Error(ErrorCode::InvalidParameter, "invalid value for mode: " + inQuotes(name), {},
              "Use 'certain' or 'possible'.");
}

Question questionIn(const Arguments& arguments) {
  return {arguments.text(1), arguments.texts(2), modeNamed(arguments.text(3))};
}

}  // namespace

ONTOLOGY_FUNCTION(ontology_answer) {
  ResultSet result(arguments);
  OpenOntology opened(arguments.text(0));
  Tables answers = answer(opened.call(), questionIn(arguments));
  opened.sql().deliver(answers, [&](const Table& table, Dictionary& dictionary, Values& values) {
    result.addArrays({}, table, dictionary, values);
  });
  return kVoid;
}

ONTOLOGY_FUNCTION(ontology_typed_answer) {
  ResultSet result(arguments);
  OpenOntology opened(arguments.text(0));
  Tables answers = answer(opened.call(), questionIn(arguments));
  opened.sql().deliver(answers, [&](const Table& table, Dictionary& dictionary, Values& values) {
    result.addArraysWithTypes(table, dictionary, values);
  });
  return kVoid;
}

ONTOLOGY_FUNCTION(ontology_rows) {
  ResultSet result(arguments);
  OpenOntology opened(arguments.text(0));
  Tables answers = answer(opened.call(), questionIn(arguments));
  if (handToRowsScan(arguments, answers)) return kVoid;
  opened.sql().deliver(answers, [&](const Table& table, Dictionary& dictionary, Values& values) {
    result.addTyped(table, dictionary, values);
  });
  return kVoid;
}

ONTOLOGY_FUNCTION(ontology_ask) {
  OpenOntology opened(arguments.text(0));
  Question question = questionIn(arguments);
  question.anyAnswer = true;
  return BoolGetDatum(answer(opened.call(), question).answerCount() > 0);
}

ONTOLOGY_FUNCTION(ontology_facts) {
  ResultSet result(arguments);
  OpenOntology opened(arguments.text(0));
  Tables facts =
      certainFacts(opened.call(), arguments.isNull(1) ? std::nullopt : std::optional(arguments.text(1)));
  for (Table& table : facts.tables) {
    if (!table.rows.empty()) result.addArrays({table.name}, table, facts.dictionary, opened.values());
    table.rows = Rows();
  }
  return kVoid;
}

ONTOLOGY_FUNCTION(ontology_consistent) {
  OpenOntology opened(arguments.text(0));
  return BoolGetDatum(consistent(opened.call()));
}

ONTOLOGY_FUNCTION(ontology_violations) {
  ResultSet result(arguments);
  OpenOntology opened(arguments.text(0));
  for (const Violation& violation : violations(opened.call())) {
    result.add({violation.label, violation.statement, violation.witness});
  }
  return kVoid;
}

ONTOLOGY_FUNCTION(ontology_classify) {
  ResultSet result(arguments);
  OpenOntology opened(arguments.text(0));
  for (const Membership& membership : classify(opened.call(Scope::Schema))) {
    result.add({nameOf(membership.ruleClass), !membership.breach, membership.breach});
  }
  return kVoid;
}

}  // namespace ontology::postgres
