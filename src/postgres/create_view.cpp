// ontology_create_view: an ordinary view over ontology_rows.
#include <algorithm>

#include "pg_ontology/postgres/database.hpp"
#include "pg_ontology/postgres/function.hpp"
#include "pg_ontology/postgres/output.hpp"
#include "pg_ontology/postgres/spi.hpp"
#include "pg_ontology/postgres/stored_uses.hpp"

extern "C" {
#include "catalog/namespace.h"
#include "nodes/makefuncs.h"
#include "utils/varlena.h"
}

namespace ontology::postgres {
namespace {

/// Read as SQL reads a name, maybe with a schema. Text that is no such name is taken as it is.
RangeVar* viewNamed(const std::string& name) {
  if (name.empty()) throw Error(ErrorCode::InvalidParameter, "the name of a view must not be empty");
  char* whole = toServer(name);
  return pg([&] {
    List* parts = NIL;
    if (!SplitIdentifierString(pstrdup(whole), '.', &parts) || parts == NIL || list_length(parts) > 2) {
      parts = lappend(NIL, whole);
    }
    char* schema = list_length(parts) == 2 ? static_cast<char*>(linitial(parts)) : nullptr;
    return makeRangeVar(schema, static_cast<char*>(llast(parts)), -1);
  });
}

/// In lower case, so that `?(Name)` can be selected as Name or name.
std::string viewColumns(Table table) {
  for (std::string& name : table.columnNames) {
    std::ranges::transform(name, name.begin(), [](char c) { return static_cast<char>(pg_ascii_tolower(c)); });
  }
  return columnDefinitions(table);
}

}  // namespace

ONTOLOGY_FUNCTION(ontology_create_view) {
  const std::string name = arguments.text(0);
  const std::string query = arguments.text(2);
  RangeVar* view = viewNamed(arguments.text(1));
  holdName(name);
  const FreshSnapshot snapshot;
  OpenOntology opened(name);
  const Table table = describe(opened.call(), {query});
  // The view has to mean the same under the search path of any reader.
  const std::string qualified = opened.database().routines()->qualified(query);

  const Oid schema = pg([&] { return RangeVarGetCreationNamespace(view); });
  const std::string target =
      fromServer(pg([&] { return quote_qualified_identifier(get_namespace_name(schema), view->relname); }));
  const std::string ours = quoteIdentifier(fromServer(
      pg([&] { return get_namespace_name(get_func_namespace(arguments.info()->flinfo->fn_oid)); })));
  // With every argument and its exact type, no other function in that schema can be a better match.
  const std::string call = "(" + quoteLiteral(name) + "::pg_catalog.text, " + quoteLiteral(qualified) +
                           "::pg_catalog.text, '{}'::pg_catalog.text[], 'certain'::pg_catalog.text)";
  executeSql("CREATE VIEW " + target + " AS " +
             (table.types.empty() ? "SELECT " + ours + ".ontology_ask" + call + " AS holds"
                                  : "SELECT * FROM " + ours + ".ontology_rows" + call + " AS answer (" +
                                        viewColumns(table) + ")"));
  return ObjectIdGetDatum(pg([&] { return get_relname_relid(view->relname, schema); }));
}

}  // namespace ontology::postgres
