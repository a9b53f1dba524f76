#include "pg_ontology/postgres/routine_names.hpp"

#include <algorithm>
#include <array>

#include "pg_ontology/base/overloaded.hpp"
#include "pg_ontology/language/printer.hpp"
#include "pg_ontology/logic/routines.hpp"
#include "pg_ontology/postgres/recovery.hpp"
#include "pg_ontology/postgres/text.hpp"

extern "C" {
#include "catalog/namespace.h"
#include "catalog/pg_operator.h"
#include "nodes/makefuncs.h"
#include "parser/parse_type.h"
#include "utils/guc.h"
#include "utils/syscache.h"
#include "utils/varlena.h"
}

namespace ontology::postgres {
namespace {

std::string keyOfName(Routine::Kind kind, const std::string& name) {
  return (kind == Routine::Kind::Cast       ? "type "
          : kind == Routine::Kind::Operator ? "operator "
                                            : "function ") +
         name + "=";
}

Oid schemaOfRow(int cache, Oid object, AttrNumber column) {
  HeapTuple row = SearchSysCache1(cache, ObjectIdGetDatum(object));
  if (row == nullptr) elog(ERROR, "cache lookup failed for object %u", object);
  bool null = false;
  const Oid schema = DatumGetObjectId(SysCacheGetAttr(cache, row, column, &null));
  ReleaseSysCache(row);
  return schema;
}

List* schemaOfType(const TypeName* name) {
  const Oid type = LookupTypeNameOid(nullptr, name, true);
  return OidIsValid(type) ? lappend_oid(NIL, schemaOfRow(TYPEOID, type, Anum_pg_type_typnamespace)) : NIL;
}

List* schemasOfFunction(const char* name) {
  List* parts = functionNameOf(name);
  List* schemas = NIL;
  bool usable = false;
  for (FuncCandidateList found = FuncnameGetCandidates(parts, -1, NIL, false, false, false, true);
       found != nullptr; found = found->next) {
    if (!OidIsValid(found->oid)) continue;
    schemas = list_append_unique_oid(schemas, get_func_namespace(found->oid));
    usable = usable || func_volatile(found->oid) != PROVOLATILE_VOLATILE;
  }
  if (schemas != NIL && !usable) {
    ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
            errmsg("a rule cannot call the volatile function %s", name),
            errhint("If it gives the same result throughout a statement, declare it STABLE or IMMUTABLE."));
  }
  if (schemas == NIL) schemas = schemaOfType(makeTypeNameFromNameList(parts));  // a cast may look like a call
  if (schemas == NIL) {
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_FUNCTION), errmsg("function %s does not exist", name),
            errhint("Create it before the rule, or name its schema, as in <shop.fee>(X)."));
  }
  return schemas;
}

/// Those that have what the name may mean. What an earlier schema hides does not count.
List* schemasOfName(Routine::Kind kind, const char* name) {
  if (kind == Routine::Kind::Cast) {
    List* schemas = schemaOfType(compat::parseTypeName(name));
    if (schemas == NIL)
      ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT), errmsg("type \"%s\" does not exist", name));
    return schemas;
  }
  if (kind != Routine::Kind::Operator) return schemasOfFunction(name);
  List* schemas = NIL;
  for (FuncCandidateList found = OpernameGetCandidates(lappend(NIL, makeString(pstrdup(name))), '\0', false);
       found != nullptr; found = found->next)
    schemas =
        list_append_unique_oid(schemas, schemaOfRow(OPEROID, found->oid, Anum_pg_operator_oprnamespace));
  return schemas;
}

/// The search path cut down to those schemas and pg_catalog. Empty if nothing else is left.
const char* pathOfName(Routine::Kind kind, const char* name) {
  const List* schemas = schemasOfName(kind, name);
  for (int i = 0; i < list_length(schemas); ++i) {
    if (!isAnyTempNamespace(list_nth_oid(schemas, i))) continue;
    ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
            errmsg("a stored statement cannot use the temporary object %s", name));
  }
  const List* whole = fetch_search_path(true);
  const char* path = nullptr;
  int length = 0;
  for (int i = 0; i < list_length(whole); ++i) {
    const Oid schema = list_nth_oid(whole, i);
    if (schema != PG_CATALOG_NAMESPACE && !list_member_oid(schemas, schema)) continue;
    const char* quoted = quote_identifier(get_namespace_name(schema));
    path = length++ == 0 ? quoted : psprintf("%s, %s", path, quoted);
  }
  return length > 1 ? path : "";
}

}  // namespace

List* functionNameOf(const char* name) {
  List* words = NIL;
  if (!SplitIdentifierString(pstrdup(std::strcmp(name, "trim") == 0 ? "btrim" : name), '.', &words) ||
      words == NIL)
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_FUNCTION), errmsg("\"%s\" is not the name of a function", name));
  List* parts = NIL;
  for (int i = 0; i < list_length(words); ++i)
    parts = lappend(parts, makeString(static_cast<char*>(list_nth(words, i))));
  return parts;
}

Routine::Selects selectionNamed(std::string_view name) {
  return name == "least"      ? Routine::Selects::Least
         : name == "greatest" ? Routine::Selects::Greatest
                              : Routine::Selects::No;
}

std::vector<std::string> NamePinner::entriesFor(const ast::Statement& statement) {
  statement_ = &statement;
  std::visit(Overloaded{[&](const ast::Definition& definition) {
                          for (const ast::Rule& rule : definition.rules) pin(rule.body);
                        },
                        [&](const auto& clause) { pin(clause.body); }},
             statement.content);
  return std::exchange(entries_, {});
}

void NamePinner::pin(const ast::Body& body) {
  for (const ast::Condition& condition : body.conditions) {
    poll();
    const bool isPattern = condition.match != ast::Condition::Match::None;
    pin(Routine::Kind::Operator, isPattern ? sqlOperator(condition.match) : sqlOperator(condition.comparison),
        condition.position);
    pin(condition.left);
    pin(condition.right);
  }
}

void NamePinner::pin(const ast::Expression& expression) {
  using Kind = ast::Expression::Kind;
  const ast::Position at = expression.term.position;
  if (expression.kind == Kind::Cast) {
    pin(Routine::Kind::Cast, expression.name, at);
  } else if (expression.kind != Kind::Plain) {
    if (selectionNamed(expression.name) == Routine::Selects::No)
      pin(Routine::Kind::Function, expression.name, at);
  } else if (!expression.isTerm() && expression.op != Operator::Concatenate) {
    pin(Routine::Kind::Operator, sqlOperator(expression.op), at);
  }
  for (const ast::Expression& operand : expression.operands) pin(operand);
  for (const ast::Body& braces : expression.body) pin(braces);
}

void NamePinner::pin(Routine::Kind kind, const std::string& name, ast::Position at) {
  const std::string key = keyOfName(kind, name);
  const auto [known, isNew] = paths_.try_emplace(key);
  std::string& path = known->second;
  try {
    const char* inServer = isNew ? toServer(name) : nullptr;
    if (isNew) Recovery().attempt([&] { path = fromServer(pg([&] { return pathOfName(kind, inServer); })); });
  } catch (const Error& error) {
    if (!isHostError(error.code())) throw;
    throw inCall(error, at, print(*statement_));
  }
  if (!path.empty() && std::ranges::count(entries_, key + path) == 0) entries_.push_back(key + path);
}

PinnedPath::PinnedPath(const Routine& written, std::span<const std::string> settings) {
  const std::string key = keyOfName(written.kind, written.name);
  const auto entry =
      std::ranges::find_if(settings, [&](const std::string& each) { return each.starts_with(key); });
  const char* path = toServer(entry == settings.end() ? "pg_catalog" : entry->substr(key.size()));
  pg([&] {
    // The server would pass over a schema that is closed to the caller, and so give the name another meaning.
    List* schemas = NIL;
    SplitIdentifierString(pstrdup(path), ',', &schemas);
    for (int i = 0; i < list_length(schemas); ++i)
      LookupExplicitNamespace(static_cast<char*>(list_nth(schemas, i)), true);
    level_ = NewGUCNestLevel();
    set_config_option("search_path", psprintf("%s, pg_temp", path), PGC_USERSET, PGC_S_SESSION,
                      GUC_ACTION_SAVE, true, 0, false);
  });
}

PinnedPath::~PinnedPath() {
  if (std::uncaught_exceptions() == exceptions_) AtEOXact_GUC(true, level_);
}

}  // namespace ontology::postgres
