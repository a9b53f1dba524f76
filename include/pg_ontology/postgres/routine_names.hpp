// Makes the names in a stored statement mean the same for every caller.
//
// The types of a call's arguments are known only when it is queried, so no function can be chosen when it is
// added. What is stored instead, for each name, is the schemas in which the author's search path finds it. A
// name without such an entry is looked up in pg_catalog alone. Schemas are stored by name, so a dump keeps
// them.
#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "pg_ontology/language/ast.hpp"
#include "pg_ontology/logic/routine.hpp"
#include "pg_ontology/postgres/server.hpp"

struct List;

namespace ontology::postgres {

/// The parts of a function's name, as SQL reads it. It may ereport.
List* functionNameOf(const char* name);
/// Whether SQL has syntax of its own for it.
Routine::Selects selectionNamed(std::string_view name);

/// Serves one addition of statements, under the author's search path.
class NamePinner {
 public:
  /// The entries for the statement's settings, such as `function fee=pg_catalog, public`. Throws for a name
  /// that means nothing, or nothing that a rule may use.
  std::vector<std::string> entriesFor(const ast::Statement& statement);

 private:
  void pin(const ast::Body& body);
  void pin(const ast::Expression& expression);
  void pin(Routine::Kind kind, const std::string& name, ast::Position at);

  std::map<std::string, std::string> paths_;  // by key; empty for pg_catalog alone
  const ast::Statement* statement_ = nullptr;
  std::vector<std::string> entries_;
};

/// While it lives, the search path is the one that the settings have for the routine's name. After an
/// exception, it is the abort that restores the caller's.
class PinnedPath {
 public:
  PinnedPath(const Routine& written, std::span<const std::string> settings);
  ~PinnedPath();
  PinnedPath(const PinnedPath&) = delete;
  PinnedPath& operator=(const PinnedPath&) = delete;

 private:
  int level_ = 0;
  int exceptions_ = std::uncaught_exceptions();
};

}  // namespace ontology::postgres
