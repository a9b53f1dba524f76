#include "pg_ontology/cli/sparql/answers.hpp"

#include <algorithm>

#include "pg_ontology/cli/common/failure.hpp"
#include "pg_ontology/cli/common/output.hpp"
#include "pg_ontology/cli/common/strings.hpp"
#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/owl/kind_notes.hpp"
#include "pg_ontology/cli/sparql/schema_join.hpp"
#include "pg_ontology/cli/sparql/vocabulary.hpp"
#include "pg_ontology/cli/store/local_names.hpp"
#include "pg_ontology/language/printer.hpp"

namespace ontology::cli {
namespace {

constexpr const char* kTypedAnswer = "ontology_typed_answer";

StoredKinds readKinds(Connection& connection, const Stored& stored) {
  std::vector<Fields> rows;
  for (const Binding& binding : stored.bindings) {
    if (binding.predicate != kKindNotes) continue;
    if (binding.broken)
      throw Failure("the table " + binding.relation + ", which tells the kinds of the literals, is gone",
                    "Import the RDF files again with --replace.");
    std::vector<std::string> columns;
    for (const Column& column : binding.columns) columns.push_back(sqlIdentifier(column.name));
    for (Fields& row : connection.run("SELECT " + joined(columns, ", ") + " FROM " + binding.relation))
      rows.push_back(std::move(row));
  }
  return StoredKinds(rows);
}

/// A date-time with no zone that meets one with a zone is taken as UTC.
void settleDateTimes(Connection& connection, const Stored& stored) {
  connection.run("SET LOCAL DateStyle = ISO");
  std::set<std::string> families;
  for (const Binding& binding : stored.bindings)
    for (const Column& column : binding.columns) families.insert(familyOf(column.type));
  if (families.contains("date") && families.contains("timestamp with time zone"))
    connection.run("SET LOCAL TimeZone = UTC");
}

bool mayHaveSeveralModels(const Stored& stored) {
  return std::ranges::any_of(stored.statements, [](const ast::Statement& statement) {
    const auto* rule = std::get_if<ast::Rule>(&statement.content);
    return rule != nullptr && (rule->disjunctive || !rule->body.negative.empty());
  });
}

bool mayMergeNames(const Stored& stored) {
  return std::ranges::any_of(stored.statements, [](const ast::Statement& statement) {
    const auto* rule = std::get_if<ast::Rule>(&statement.content);
    return rule != nullptr && std::ranges::any_of(rule->equalities, &ast::Equality::mergesNames);
  });
}

/// `=` and `!=` take the names of one value for the same, but the client's own tests go by their spelling.
void checkNamesDiffer(const Catalog& catalog, const Solutions::NamePairs& pairs, const std::string& mode) {
  if (pairs.empty()) return;
  std::map<std::string, std::string> numbers;
  std::string text = "?(N, X) :- <$name>(N, X).\n";
  for (const auto& [name, other] : pairs)
    if (const auto [entry, added] = numbers.try_emplace(name, std::to_string(numbers.size())); added)
      text += "<$name>(" + entry->second + ", " + printText(name) + ").\n";
  const std::vector<Fields> rows =
      catalog.call("ontology_answer", {text, "{}", mode}, "answer[1], answer[2]");
  const std::set<Fields> aliases(rows.begin(), rows.end());
  for (const auto& [name, other] : pairs)
    if (aliases.contains({numbers[name], other}))
      throw Failure("the query compares <" + name + "> with <" + other +
                        ">, which may name one thing, among values that are not all IRIs",
                    "Use a native query, or compare the values of a property that has only IRIs.",
                    Exit::Refused);
}

class PartRunner {
 public:
  PartRunner(const Catalog& catalog, const Stored& stored, const SparqlQuery& query,
             const std::vector<ast::Statement>& rules)
      : catalog_(catalog), stored_(stored), query_(query) {
    for (const ast::Statement& rule : rules) rules_ += print(rule) + '\n';
  }

  Solutions solve(const std::vector<SparqlPart>& parts, const std::string& mode) const {
    Solutions solutions(query_);
    // A query that cannot match still fails if the ontology has no model.
    if (parts.empty()) catalog_.requireModel();
    Solutions::NamePairs toldApart;
    const bool merges = mayMergeNames(stored_);
    for (const SparqlPart& part : parts) {
      std::string text = rules_;
      for (const ast::Statement& rule : part.rules) text += print(rule) + '\n';
      for (const ast::Query& clause : part.clauses) text += print(ast::Statement{.content = clause}) + '\n';
      std::vector<std::string> selected;
      for (const std::string array : {"answer[", "types["})
        for (std::size_t i = 1; i <= part.columns.size(); ++i)
          selected.push_back(array + std::to_string(i) + "]");
      for (const Fields& row : catalog_.call(kTypedAnswer, {text, "{}", mode}, joined(selected, ", ")))
        solutions.add(part, row, merges ? &toldApart : nullptr);
    }
    checkNamesDiffer(catalog_, toldApart, mayHaveSeveralModels(stored_) ? "possible" : "certain");
    return solutions;
  }

  /// An answer may hold in every model, but by another part or another tested value in each. The parts miss
  /// it, so they give a lower bound. The possible answers and the untested ones are upper bounds.
  Solutions solveInEveryModel(const SparqlPlan& plan) const {
    Solutions lower = solve(plan.parts, "certain"), untested = solve(plan.untested, "certain");
    if (lower.sameAs(untested)) return lower;
    const Solutions possible = solve(plan.parts, "possible");
    if (possible.acceptedAll()) return untested;
    if (lower.sameAs(possible)) return lower;
    throw Failure("the query compares literals that differ from one model to another",
                  "A native query compares the stored values within each model.", Exit::Refused);
  }

 private:
  const Catalog& catalog_;
  const Stored& stored_;
  const SparqlQuery& query_;
  std::string rules_;
};

class DataQueries {
 public:
  DataQueries(const Catalog& catalog, Stored& stored, std::string mode)
      : catalog_(catalog),
        stored_(stored),
        mode_(std::move(mode)),
        kinds_(readKinds(catalog.connection(), stored)) {
    settleDateTimes(catalog.connection(), stored);
    for (std::string& table : catalog.marked(Catalog::Purpose::Facts)) imported_.insert(std::move(table));
  }

  void note(const std::string& text) {
    if (told_.insert(text).second) tell("note", text);
  }

  /// For a query with no pattern on the schema, whose atoms may be defined by `rules`.
  Solutions solve(SparqlQuery& query, std::vector<ast::Statement> rules) {
    for (ast::Statement& rule : resolveNames(query)) rules.push_back(std::move(rule));
    const SparqlPlan plan = planWith(query, rules);
    const PartRunner runner(catalog_, stored_, query, rules);
    const bool split =
        plan.parts.size() > plan.untested.size() || std::ranges::any_of(plan.parts, &SparqlPart::isTested);
    return split && mode_ == "certain" && mayHaveSeveralModels(stored_) ? runner.solveInEveryModel(plan)
                                                                        : runner.solve(plan.parts, mode_);
  }

 private:
  /// Returns the rules that the query has gained.
  std::vector<ast::Statement> resolveNames(SparqlQuery& query) {
    QueryVocabulary vocabulary = resolveVocabulary(stored_, query);
    for (const std::string& text : vocabulary.notes) note(text);
    std::vector<ast::Statement>& branches = query.branches;
    const std::size_t count = branches.size();
    branches.insert(branches.end(), vocabulary.rules.begin(), vocabulary.rules.end());
    resolveLocalNames(catalog_, branches, {}, &stored_);
    branches.resize(count);
    return std::move(vocabulary.rules);
  }

  SparqlPlan planWith(const SparqlQuery& query, const std::vector<ast::Statement>& rules) {
    std::vector<ast::Statement>& statements = stored_.statements;
    statements.insert(statements.end(), rules.begin(), rules.end());
    Origins origins(stored_, imported_);
    statements.resize(statements.size() - rules.size());
    return planSparql(query, origins, kinds_);
  }

  const Catalog& catalog_;
  Stored& stored_;
  std::string mode_;
  StoredKinds kinds_;
  std::set<std::string> imported_, told_;
};

}  // namespace

std::vector<Fields> answerSparql(const Catalog& catalog, SparqlQuery query, const std::string& mode) {
  catalog.require(kTypedAnswer);
  Stored stored = catalog.stored();
  DataQueries data(catalog, stored, mode);
  if (!asksAboutSchema(query)) return data.solve(query, {}).rows();

  Schema schema(catalog, stored);
  std::set<std::string> notes;
  std::vector<SchemaJoin> joins = splitAtSchema(query, schema, notes);
  for (const std::string& note : notes) data.note(note);
  Solutions solutions(query);
  for (SchemaJoin& join : joins) {
    const auto extend = [&](const Solutions::Terms& solution, const Solutions::Visit& visit) {
      join.extend(schema, solution, visit);
    };
    if (join.data.branches.empty()) {
      catalog.requireModel();
      extend(Solutions::Terms(query.columns.size()), [&](const auto& solution) { solutions.add(solution); });
    } else {
      solutions.add(data.solve(join.data, std::move(join.rules)), extend);
    }
  }
  return solutions.rows();
}

}  // namespace ontology::cli
