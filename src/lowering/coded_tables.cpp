#include "coded_tables.hpp"

#include <algorithm>
#include <set>
#include <unordered_map>
#include <unordered_set>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/language/overloading.hpp"
#include "pg_ontology/logic/domain.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "vocabulary.hpp"

namespace ontology {
namespace {

constexpr std::string_view kOtherRows = "other-rows:";

/// The predicate that has the rows of the table which no other has. Their terms belong to the domain. A
/// rewriting may mention it, so a query can.
std::string otherRowsName(std::size_t table) {
  return std::string(kOtherRows) + std::to_string(table + 1);
}

bool isNumberCode(std::string_view code) {
  // Reading an exponent could overflow, and no canonical form has one.
  if (code.find_first_of("eE") != std::string_view::npos) return false;
  return number::parse(code) == code;
}

bool isNamespace(std::string_view prefix) {
  return prefix.ends_with('/') || prefix.ends_with('#');
}

/// The IRI that a local name stands for in the namespace that is the table's prefix.
std::optional<std::string> expandedName(const Source& table, Predicate predicate) {
  if (!table.coding || !isNamespace(table.coding->prefix) || !localName(predicate.name).empty())
    return std::nullopt;
  predicate.name.insert(0, table.coding->prefix);
  return codeOf(table, predicate) ? std::optional(predicate.name) : std::nullopt;
}

bool mayRangeOverDomain(const Program& program) {
  return !program.paths.empty() || !program.definitions.empty() ||
         std::ranges::find(program.predicates, kDomainName, &Predicate::name) != program.predicates.end();
}

}  // namespace

std::optional<std::string_view> codeOf(const Source& table, const Predicate& predicate) {
  if (!table.coding || predicate.auxiliary || predicate.arity() != table.columns.size()) return std::nullopt;
  std::string_view name = predicate.name;
  if (const auto overload = overloadNamed(name); overload && overload->arity == predicate.arity())
    name = overload->name;
  if (!name.starts_with(table.coding->prefix) || name.starts_with(kOtherRows)) return std::nullopt;
  name.remove_prefix(table.coding->prefix.size());
  if (table.coding->column.type.isNumber() && !isNumberCode(name)) return std::nullopt;
  return name;
}

bool mayBeCoded(const Program& program, const Predicate& predicate) {
  for (std::size_t s = 0; s < program.sources->size(); ++s) {
    const Source& table = (*program.sources)[s];
    if (!table.coding || table.columns.size() != predicate.arity()) continue;
    if (codeOf(table, predicate) || expandedName(table, predicate) || predicate.name == otherRowsName(s))
      return true;
  }
  return false;
}

CodedTables::CodedTables(const LoweringInput& input) : input_(input) {
  for (std::size_t s = 0; input.sources != nullptr && s < input.sources->size(); ++s) {
    if ((*input.sources)[s].coding) tables_.emplace_back(s);
  }
}

void CodedTables::connect(Draft& draft) {
  if (tables_.empty()) return;
  Program& program = draft.program();
  const std::vector<Source>& sources = *program.sources;
  // To translate(), the table was the binding of an auxiliary predicate.
  for (Predicate& predicate : program.predicates)
    std::erase_if(predicate.inputs,
                  [&](const Input& input) { return sources[input.source].coding.has_value(); });

  for (const PredicateId unmentioned : draft.lowered.unmentioned) {
    Predicate& predicate = program.predicates[unmentioned];
    if (input_.scope == Scope::Schema) {
      throw Error(ErrorCode::Undefined, "no statement or binding mentions predicate " + predicate.name,
                  "This call is about the statements, and does not see what the rows of a table name.",
                  "Store a statement that mentions it.");
    }
    resolveLocalName(draft, predicate);
  }
  if (input_.scope == Scope::Facts) {
    addNamedByRows(draft);
  } else if (input_.scope != Scope::Schema && mayRangeOverDomain(program)) {
    addOtherRows(program);
  }

  const std::vector<bool> stated = domainPredicates(program);
  for (const SourceId table : tables_) {
    const std::string others = otherRowsName(table);
    for (std::size_t p = 0; p < stated.size(); ++p) {
      poll();
      Predicate& predicate = program.predicates[p];
      const bool fits = predicate.name == others && predicate.arity() == sources[table].columns.size();
      if (stated[p] && (fits || codeOf(sources[table], predicate))) predicate.inputs.push_back({table});
    }
  }
}

// A name that is a code goes before the IRIs that end in it.
void CodedTables::resolveLocalName(Draft& draft, Predicate& predicate) const {
  if (!localName(predicate.name).empty() || predicate.name.starts_with(kOtherRows)) return;
  const std::vector<Source>& sources = *draft.program().sources;
  std::set<std::string> iris;
  std::vector<SourceId> direct;
  for (const SourceId table : tables_) {
    if (codeOf(sources[table], predicate)) direct.push_back(table);
    if (const auto iri = expandedName(sources[table], predicate)) iris.insert(*iri);
  }
  if (direct.empty() && iris.size() == 1) {
    predicate.name = *iris.begin();
    return;
  }
  draft.lowered.sessionDependent = true;
  for (const SourceId table : direct) {
    const std::vector code{std::string(codeOf(sources[table], predicate).value())};
    if (!input_.codesIn(table, &code).empty()) return;
  }
  const std::string fallback = direct.empty() ? *iris.begin() : predicate.name;
  iris.clear();
  for (const SourceId table : tables_) {
    if (std::ranges::count(direct, table) == 0 && !expandedName(sources[table], predicate)) continue;
    for (const std::string& code : input_.codesIn(table, nullptr)) {
      poll();
      std::string name = sources[table].coding.value().prefix + code;
      if (localName(name) == predicate.name) iris.insert(std::move(name));
    }
  }
  if (iris.size() > 1) throw ambiguousName(predicate.name, {iris.begin(), iris.end()}, "");
  predicate.name = iris.empty() ? fallback : *iris.begin();
}

// A name that is taken for another arity, a definition or an auxiliary predicate becomes an overload.
void CodedTables::addNamedByRows(Draft& draft) const {
  Program& program = draft.program();
  draft.lowered.sessionDependent = true;
  const std::vector<bool> stated = domainPredicates(program);
  std::unordered_map<std::string, std::optional<std::size_t>> arities;
  for (std::size_t p = 0; p < stated.size(); ++p) {
    poll();
    const Predicate& predicate = program.predicates[p];
    arities.emplace(predicate.name, stated[p] ? std::optional(predicate.arity()) : std::nullopt);
  }
  for (const SourceId table : tables_) {
    const Source& source = (*program.sources)[table];
    const std::size_t arity = source.columns.size();
    for (const std::string& code : input_.codesIn(table, nullptr)) {
      poll();
      std::string name = source.coding.value().prefix + code;
      if (name.starts_with(kOtherRows)) {
        throw Error(ErrorCode::InvalidParameter,
                    "a row of " + source.relation + " names the predicate " + name,
                    "Names that start with " + std::string(kOtherRows) + " are reserved.",
                    "Bind the table with a prefix.");
      }
      const auto taken = arities.find(name);
      if (name.starts_with('$') || overloadNamed(name) || (taken != arities.end() && taken->second != arity))
        name = overloadedName(name, arity);
      if (arities.emplace(name, arity).second)
        program.predicates.push_back({std::move(name), std::vector<Type>(arity)});
    }
  }
}

void CodedTables::addOtherRows(Program& program) const {
  for (const SourceId table : tables_) {
    std::string name = otherRowsName(table);
    if (std::ranges::find(program.predicates, name, &Predicate::name) != program.predicates.end()) continue;
    program.predicates.push_back(
        {std::move(name), std::vector<Type>((*program.sources)[table].columns.size())});
  }
}

bool CodedTables::letRowsDecide() {
  return !tables_.empty() && !std::exchange(rowsDecide_, true);
}

// An empty slice adds no fact, so leaving it out changes no answer in this snapshot.
void CodedTables::disconnectEmpty(Draft& draft, const Goals& goals) const {
  Program& program = draft.program();
  draft.lowered.sessionDependent = true;
  std::vector<bool> relevant = relevantPredicates(program, goals);
  if (!program.paths.empty() || !program.definitions.empty()) relevant.assign(relevant.size(), true);
  for (const SourceId table : tables_) {
    const Source& source = (*program.sources)[table];
    const auto readsTable = [&](const Input& input) { return input.source == table; };
    std::vector<std::string> wanted;
    for (std::size_t p = 0; p < relevant.size() && input_.scope != Scope::Schema; ++p) {
      poll();
      const auto code = codeOf(source, program.predicates[p]);
      if (relevant[p] && code && std::ranges::any_of(program.predicates[p].inputs, readsTable))
        wanted.emplace_back(*code);
    }
    if (!wanted.empty()) wanted = input_.codesIn(table, &wanted);
    const std::unordered_set<std::string_view> present(wanted.begin(), wanted.end());
    for (Predicate& predicate : program.predicates) {
      poll();
      const auto code = codeOf(source, predicate);
      if (code && !present.contains(*code)) std::erase_if(predicate.inputs, readsTable);
    }
  }
}

void CodedTables::slice(Program& program) const {
  // SQL would ask the other server for each slice on its own, and the engine asks for all at once.
  constexpr std::size_t kMostForeignSlices = 8;
  if (tables_.empty()) return;
  const std::vector<Source>& whole = *program.sources;
  auto sources = std::make_shared<std::vector<Source>>(whole);
  std::vector<std::size_t> counts(whole.size());
  for (Predicate& predicate : program.predicates) {
    for (Input& input : predicate.inputs) {
      poll();
      const Source& table = whole[input.source];
      if (!table.coding) continue;
      ++counts[input.source];
      Source& part = sources->emplace_back(table);
      part.predicate = predicate.name;
      part.coding.reset();
      part.slice = {input.source, std::optional<std::string>(codeOf(table, predicate))};
      input.source = SourceId(sources->size() - 1);
    }
  }
  for (Source& source : *sources) {
    if (source.slice && counts[source.slice->table] > kMostForeignSlices) source.foreign = false;
  }
  program.sources = std::move(sources);
}

}  // namespace ontology
