#include "pg_ontology/postgres/editor.hpp"

#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <set>
#include <unordered_map>
#include <unordered_set>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/language/overloading.hpp"
#include "pg_ontology/language/printer.hpp"
#include "pg_ontology/lowering/lowering.hpp"
#include "pg_ontology/postgres/guard.hpp"
#include "pg_ontology/postgres/mentions.hpp"
#include "pg_ontology/postgres/rebinding.hpp"
#include "pg_ontology/postgres/routine_names.hpp"
#include "pg_ontology/postgres/sources.hpp"
#include "pg_ontology/postgres/stored_uses.hpp"

extern "C" {
#include "utils/fmgroids.h"
}

namespace ontology::postgres {
namespace {

bool isDefinition(const ast::Statement& statement) {
  return std::holds_alternative<ast::Definition>(statement.content);
}

}  // namespace

/// The stored statements of one revision, parsed.
struct Draft {
  struct NameHash : std::hash<std::string_view> {
    using is_transparent = void;
  };

  void add(ast::Statement&& statement) {
    poll();
    labels.insert(statement.label);
    hasDefinitions = hasDefinitions || isDefinition(statement);
    for (const std::string_view predicate : predicatesIn(statement)) {
      auto found = mentions.find(predicate);
      if (found == mentions.end()) found = mentions.try_emplace(std::string(predicate)).first;
      std::vector<std::size_t>& list = found->second;
      if (list.empty() || list.back() != statements.size()) list.push_back(statements.size());
    }
    statements.push_back(std::move(statement));
  }

  std::string ontology;
  Revision revision;
  std::vector<ast::Statement> statements;
  bool hasDefinitions = false;
  std::unordered_set<std::string> labels;
  /// By predicate: indexes of statements.
  boost::unordered_flat_map<std::string, std::vector<std::size_t>, NameHash, std::equal_to<>> mentions;
};

namespace {

constexpr std::size_t kOntologyNameBytes = 255;

std::unique_ptr<Draft>& keptDraft() {
  static auto& draft = *new std::unique_ptr<Draft>;
  return draft;
}

StoredArity storedArities(const Draft& draft, std::span<const Binding> bindings) {
  std::unordered_map<std::string, std::size_t> bound;
  for (const Binding& binding : bindings) {
    if (!binding.predicateColumn) bound.emplace(binding.predicate, binding.columns.size());
  }
  return [&draft, bound = std::move(bound)](const std::string& name) -> std::optional<std::size_t> {
    if (const auto found = bound.find(name); found != bound.end()) return found->second;
    const auto mentions = draft.mentions.find(name);
    if (mentions == draft.mentions.end()) return std::nullopt;
    return arityIn(draft.statements[mentions->second.front()], name);
  };
}

/// Without definitions only arities can clash, so one stored use of each predicate speaks for the rest.
void checkAddition(const Draft& draft, std::span<const ast::Statement> added, std::vector<Binding> bindings) {
  if (draft.hasDefinitions || std::ranges::any_of(added, isDefinition)) {
    return checkSignatures(draft.statements, added, describeSources(bindings));
  }
  std::unordered_set<std::string_view> predicates;
  std::set<std::size_t> uses;
  for (const ast::Statement& statement : added) {
    poll();
    for (const std::string_view predicate : predicatesIn(statement)) {
      if (!predicates.insert(predicate).second) continue;
      const auto mentions = draft.mentions.find(predicate);
      if (mentions != draft.mentions.end()) uses.insert(mentions->second.front());
    }
  }
  std::vector<ast::Statement> stored;
  for (const std::size_t i : uses) {
    poll();
    stored.push_back(draft.statements[i]);
  }
  std::erase_if(bindings, [&](const Binding& binding) { return !predicates.contains(binding.predicate); });
  checkSignatures(stored, added, describeSources(bindings));
}

/// Labels those that have none, and returns how many were written: parts of one statement share its position.
std::size_t labelStatements(std::vector<ast::Statement>& statements, std::int64_t ordinal,
                            std::unordered_set<std::string>& taken) {
  for (const ast::Statement& statement : statements) taken.insert(statement.label);
  std::size_t written = 0;
  const ast::Statement* previous = nullptr;
  for (ast::Statement& statement : statements) {
    poll();
    const bool continues = previous != nullptr && statement.position.line != 0 &&
                           statement.position.line == previous->position.line &&
                           statement.position.column == previous->position.column;
    if (!continues) ++written;
    if (continues && statement.label.empty()) statement.label = previous->label;
    ++ordinal;
    if (statement.label.empty()) {
      statement.label = "#" + std::to_string(ordinal);
      while (!taken.insert(statement.label).second) statement.label += '+';
    }
    previous = &statement;
  }
  return written;
}

std::string arrayLiteral(std::span<const std::string> elements) {
  const Datum array = textArrayDatum(elements);
  return fromServer(pg([&] { return OidOutputFunctionCall(F_ARRAY_OUT, array); }));
}

}  // namespace

void forgetDraft() {
  keptDraft().reset();
}

void createOntology(const std::string& name) {
  if (name.empty() || name.size() > kOntologyNameBytes) {
    throw Error(name.empty() ? ErrorCode::InvalidParameter : ErrorCode::LimitExceeded,
                "the name of an ontology must have 1 to " + std::to_string(kOntologyNameBytes) + " bytes");
  }
  const SqlResult inserted =
      editCatalog("INSERT INTO ontology.ontologies (name, owner) VALUES ($1, $2) ON CONFLICT DO NOTHING",
                  {name, GetUserId()});
  if (inserted.processed == 0)
    throw SqlError{ERRCODE_DUPLICATE_OBJECT, "ontology " + inQuotes(name) + " already exists"};
  claimName(name);
  // A partial restore may have left someone else's rows under this name.
  editCatalog(
      "WITH rules AS (DELETE FROM ontology.rules WHERE ontology = $1) DELETE FROM ontology.bindings WHERE "
      "ontology = $1",
      {name});
}

Editor::Editor(const std::string& name) {
  // Before the lock, so that others cannot take it; and after, since the owner may have changed meanwhile.
  checkAccess(readEntry(name, AsOf::Now), Access::Edit);
  const SqlResult locked =
      editCatalog("SELECT FROM ontology.ontologies WHERE name = $1 FOR NO KEY UPDATE", {name});
  if (locked.processed == 0)
    throw Error(ErrorCode::Undefined, "ontology " + inQuotes(name) + " was just dropped");
  entry_ = readEntry(name, AsOf::Now);
  checkAccess(entry_, Access::Edit);
}

std::unique_ptr<Draft> Editor::takeDraft() const {
  std::unique_ptr<Draft> draft = std::move(keptDraft());
  if (draft != nullptr && draft->ontology == entry_.name && draft->revision == entry_.revision) return draft;
  draft = std::make_unique<Draft>(Draft{entry_.name});
  for (const Origin& stored : readRules(entry_.name, AsOf::Now).statements) {
    for (ast::Statement& statement : parse(stored.text)) {
      statement.label = stored.label;
      draft->add(std::move(statement));
    }
  }
  return draft;
}

void Editor::keepDraft(std::unique_ptr<Draft> draft) const {
  draft->revision = readEntry(entry_.name, AsOf::Now).revision;
  keptDraft() = std::move(draft);
}

std::int64_t Editor::lastOrdinal(const std::string& table) const {
  const SqlResult last = editCatalog(
      "SELECT ordinal FROM ontology." + table + " WHERE ontology = $1 ORDER BY ordinal DESC LIMIT 1",
      {entry_.name});
  return last.rows.empty() ? 0 : integerIn(last.rows[0][0]);
}

void Editor::expectMore(const std::string& count, std::int64_t rows) const {
  if (!catalogIsUpdated()) return;
  editCatalog("UPDATE ontology.ontologies SET " + count + " = " + count + " + $2 WHERE name = $1",
              {entry_.name, rows});
}

void Editor::drop() {
  forgetDraft();
  reserveName(entry_);
  editCatalog("DELETE FROM ontology.ontologies WHERE name = $1", {entry_.name});
}

std::size_t Editor::add(std::string_view text, Format format) {
  std::vector<ast::Statement> statements = parse(text, format);
  std::unique_ptr<Draft> draft = takeDraft();
  std::vector<Binding> bindings = readBindings(entry_.name, AsOf::Now);
  nameOverloads(statements, format, storedArities(*draft, bindings));
  checkAddition(*draft, statements, std::move(bindings));

  const std::int64_t last = lastOrdinal("rules");
  const std::size_t written = labelStatements(statements, last, draft->labels);
  std::vector<std::string> labels;
  std::vector<std::string> texts;
  std::vector<std::string> names;
  labels.reserve(statements.size());
  texts.reserve(statements.size());
  if (draft->statements.empty()) draft->statements.reserve(statements.size());
  NamePinner pinner;
  for (ast::Statement& statement : statements) {
    if (const std::vector<std::string> entries = pinner.entriesFor(statement); !entries.empty()) {
      names.resize(texts.size(), "{}");
      names.push_back(arrayLiteral(entries));
    }
    labels.push_back(statement.label);
    texts.push_back(print(statement, WithLabel::No));
    draft->add(std::move(statement));
  }
  expectMore("rule_count", std::ssize(texts));
  // As the column's default, the settings would be computed for each row. The catalog of 0.1.0 lacks them.
  const bool hasSettings = catalogIsUpdated();
  editCatalog(std::string("INSERT INTO ontology.rules (ontology, ordinal, label, statement") +
                  (hasSettings ? ", settings" : "") + ") SELECT $1, $2 + n, label, statement" +
                  (hasSettings ? ", (SELECT ontology.current_settings()) || names::text[]" : "") +
                  " FROM unnest($3, $4, $5) WITH ORDINALITY AS added (label, statement, names, n)",
              {entry_.name, last, labels, texts, names});
  keepDraft(std::move(draft));
  return written;
}

std::size_t Editor::remove(const std::string& label) {
  const SqlResult removed =
      editCatalog("DELETE FROM ontology.rules WHERE ontology = $1 AND label = $2", {entry_.name, label});
  if (removed.processed == 0) {
    throw Error(ErrorCode::Undefined,
                "ontology " + inQuotes(entry_.name) + " has no statement with the label " + inQuotes(label),
                {}, "The table ontology.rules lists the labels.");
  }
  return removed.processed;
}

void Editor::clear() {
  editCatalog("DELETE FROM ontology.rules WHERE ontology = $1", {entry_.name});
  editCatalog("UPDATE ontology.ontologies SET rule_count = 0 WHERE name = $1", {entry_.name});
}

void Editor::checkArity(const Draft& draft, const Source& source) const {
  // All that is stored agrees already, so one other source of the predicate speaks for the rest.
  const SqlResult other =
      editCatalog(std::string("SELECT source_name, cardinality(columns) FROM ontology.bindings "
                              "WHERE ontology = $1 AND predicate = $2") +
                      (catalogIsUpdated() ? " AND predicate_column IS NULL" : "") + " LIMIT 1",
                  {entry_.name, source.predicate});
  for (const auto& row : other.rows) {
    Source bound{.predicate = source.predicate, .relation = row[0].value_or("")};
    bound.columns.resize(std::stoul(row[1].value_or("0")));
    checkSignatures({}, {}, std::vector{bound, source});
  }
  const auto mentions = draft.mentions.find(source.predicate);
  if (mentions == draft.mentions.end()) return;
  for (const std::size_t i : mentions->second) checkSignatures({&draft.statements[i], 1}, {}, {&source, 1});
}

void Editor::bind(const Binding& binding) {
  std::unique_ptr<Draft> draft = takeDraft();
  for (const std::int64_t replaced :
       replacedBindings(binding, readBindingsOf(entry_.name, binding.predicate)))
    editCatalog("DELETE FROM ontology.bindings WHERE ontology = $1 AND ordinal = $2",
                {entry_.name, replaced});
  if (!binding.predicateColumn) checkArity(*draft, describeSource(binding));
  const std::int64_t ordinal = lastOrdinal("bindings") + 1;
  if (catalogIsUpdated())
    editCatalog("DELETE FROM ontology.missed_changes WHERE ontology = $1 AND ordinal >= $2",
                {entry_.name, ordinal});
  expectMore("binding_count", 1);
  const bool coded = binding.predicateColumn.has_value();  // the catalog of 0.1.0 lacks that column
  editCatalog(
      std::string("INSERT INTO ontology.bindings (ontology, ordinal, predicate, columns, nulls, source_name, "
                  "source, temporary_source, temporary_session") +
          (coded ? ", predicate_column" : "") +
          ") VALUES ($1, $2, $3, $4::name[], $5, $6, nullif($7, 0::oid), nullif($8, 0::oid), nullif($9, '')" +
          (coded ? ", $10::name)" : ")"),
      {entry_.name, ordinal, binding.predicate, binding.columns, nameOfNulls(binding.nulls),
       binding.relationName, binding.temporary ? InvalidOid : binding.relation,
       binding.temporary ? binding.relation : InvalidOid,
       binding.temporary ? sessionIdentity() : std::string(), binding.predicateColumn.value_or("")});
  keepDraft(std::move(draft));
}

void Editor::unbind(const std::string& predicate) {
  const SqlResult removed = editCatalog(
      "DELETE FROM ontology.bindings WHERE ontology = $1 AND predicate = $2", {entry_.name, predicate});
  if (removed.processed == 0) {
    throw Error(ErrorCode::Undefined,
                "ontology " + inQuotes(entry_.name) + " has no binding for predicate " + inQuotes(predicate),
                {}, "The table ontology.bindings lists the bindings.");
  }
}

void Editor::unbindBy(Oid relation, const std::string& predicateColumn) {
  const SqlResult removed = editCatalog(
      "DELETE FROM ontology.bindings WHERE ontology = $1 AND predicate_column = $3::name "
      "AND (source::oid = $2 OR temporary_source = $2 AND temporary_session = $4)",
      {entry_.name, relation, predicateColumn, sessionIdentity()});
  if (removed.processed == 0) {
    throw Error(ErrorCode::Undefined,
                "ontology " + inQuotes(entry_.name) + " has no binding by column " +
                    inQuotes(predicateColumn) + " of " + qualifiedName(relation),
                {}, "The table ontology.bindings lists the bindings.");
  }
}

void Editor::grant(Oid role) {
  editCatalog(
      "UPDATE ontology.ontologies SET readers = array_append(array_remove(readers, $2::regrole), "
      "$2::regrole) "
      "WHERE name = $1",
      {entry_.name, role});
}

void Editor::revoke(Oid role) {
  editCatalog("UPDATE ontology.ontologies SET readers = array_remove(readers, $2::regrole) WHERE name = $1",
              {entry_.name, role});
}

void Editor::setOwner(Oid role) {
  editCatalog("UPDATE ontology.ontologies SET owner = $2 WHERE name = $1", {entry_.name, role});
}

}  // namespace ontology::postgres
