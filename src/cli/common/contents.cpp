#include "pg_ontology/cli/common/contents.hpp"

#include <utility>

namespace ontology::cli {

void FactTable::add(const Fields& row) {
  for (const Field& field : row) {
    if (&field != row.data()) rows += '\t';
    if (!field) {
      rows += "\\N";
      columns[&field - row.data()].nullable = true;
      continue;
    }
    for (const char c : *field) {
      if (c == '\\' || c == '\t' || c == '\n' || c == '\r') rows += '\\';
      rows += c == '\t' ? 't' : c == '\n' ? 'n' : c == '\r' ? 'r' : c;
    }
  }
  rows += '\n';
  ++count;
}

std::vector<std::string_view> FactTable::lines() const {
  std::vector<std::string_view> all;
  for (std::string_view rest = rows; !rest.empty(); rest.remove_prefix(all.back().size() + 1))
    all.push_back(rest.substr(0, rest.find('\n')));
  return all;
}

Fields fieldsOf(std::string_view line) {
  Fields fields;
  for (std::size_t end = 0; end != std::string_view::npos; line.remove_prefix(end + 1)) {
    end = line.find('\t');
    const std::string_view field = line.substr(0, end);
    std::string value;
    for (std::size_t at = 0; at < field.size(); ++at) {
      const bool escaped = field[at] == '\\';
      const char c = field[escaped ? ++at : at];
      value += !escaped ? c : c == 't' ? '\t' : c == 'n' ? '\n' : c == 'r' ? '\r' : c;
    }
    fields.push_back(field == "\\N" ? std::nullopt : Field(std::move(value)));
  }
  return fields;
}

void FactTables::add(const std::string& predicate, const std::vector<TypedValue>& values) {
  Fields row;
  for (const TypedValue& value : values) row.emplace_back(value.text);
  tableFor(predicate, values).add(row);
}

FactTable& FactTables::tableFor(const std::string& predicate, const std::vector<TypedValue>& values) {
  std::string key = predicate;
  for (const TypedValue& value : values) key.append(1, '\0').append(value.type);
  const auto [entry, added] = tables_.try_emplace(std::move(key));
  FactTable& table = entry->second;
  if (added) {
    table.predicate = predicate;
    for (const TypedValue& value : values)
      table.columns.push_back({"c" + std::to_string(table.columns.size() + 1), value.type});
  }
  return table;
}

std::vector<FactTable> FactTables::take() && {
  std::vector<FactTable> tables;
  tables.reserve(tables_.size());
  for (auto& [key, table] : tables_) tables.push_back(std::move(table));
  return tables;
}

void Contents::absorb(Contents other, const std::string& origin) {
  for (ast::Statement& statement : other.statements) statements.push_back(std::move(statement));
  for (FactTable& table : other.tables) {
    if (!origin.empty()) table.origin = origin;
    tables.push_back(std::move(table));
  }
  iris.merge(other.iris);
  const std::string lead = origin.empty() ? "" : origin + ": ";
  for (const std::string& axiom : other.unsupported) unsupported.push_back(lead + axiom);
  for (const std::string& note : other.notes) notes.push_back(lead + note);
}

}  // namespace ontology::cli
