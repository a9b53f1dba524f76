#include <algorithm>
#include <iostream>

#include "pg_ontology/cli/commands/commands.hpp"
#include "pg_ontology/cli/store/catalog.hpp"
#include "pg_ontology/language/printer.hpp"

namespace ontology::cli {
namespace {

void printSection(const char* title, const std::vector<std::string>& lines) {
  std::cout << title << (lines.empty() ? ": none\n" : ":\n");
  for (const std::string& line : lines) std::cout << "  " << visible(line) << '\n';
}

std::vector<std::string> classLines(const Catalog& catalog) {
  std::vector<std::string> lines;
  for (const Fields& row : catalog.call("ontology_classify", {}, "class, holds, reason"))
    lines.push_back(row[1] == "t" ? "yes  " + row[0].value_or("")
                                  : "no   " + row[0].value_or("") + ": " + row[2].value_or(""));
  return lines;
}

std::vector<std::string> violationLines(const Catalog& catalog) {
  std::vector<Fields> rows =
      catalog.call("ontology_violations", {}, "label, statement, pg_catalog.array_to_string(witness, ', ')");
  sortRows(rows);
  std::vector<std::string> lines;
  std::string previous;
  for (const Fields& row : rows) {
    const std::string statement = "[" + row[0].value_or("") + "] " + row[1].value_or("");
    if (statement != previous) lines.push_back(previous = statement);
    lines.push_back("  " + row[2].value_or(""));
  }
  // A cycle through negation can leave no model without breaking any one statement.
  if (lines.empty() && catalog.call("ontology_consistent").front().front() != "t")
    lines.emplace_back("the rules have no stable model");
  return lines;
}

}  // namespace

Exit runCheck(const Target& target, bool strict) {
  Connection connection(target.connection);
  connection.beginReading();
  const Catalog catalog(connection, target.ontology);
  Stored stored = catalog.stored();
  // Any code may yet come into a table of the user's. An imported one stands for the predicates that it has.
  const std::vector<std::string> imported = catalog.marked(Catalog::Purpose::Facts);
  std::erase_if(stored.codedTables, [&](const Binding& table) {
    return stored.hasAllSlices && std::ranges::find(imported, table.relation) != imported.end();
  });
  std::vector<std::string> unfillable = unfillablePredicates(stored), broken;
  for (std::string& name : unfillable) name = printPredicate(name);
  for (const Binding& binding : catalog.bindings())
    if (binding.broken) broken.push_back(printPredicate(binding.predicate) + " from " + binding.relation);

  // The reports that cannot be refused come first.
  printSection("Predicates that nothing can fill", unfillable);
  if (!broken.empty()) printSection("Bindings whose table or column is gone", broken);
  printSection("Classes", classLines(catalog));
  const std::vector<std::string> violations = violationLines(catalog);
  printSection("Violations", violations);
  if (!violations.empty()) return Exit::NoModel;
  return broken.empty() && (unfillable.empty() || !strict) ? Exit::Success : Exit::Failed;
}

}  // namespace ontology::cli
