#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "pg_ontology/engine/context.hpp"
#include "pg_ontology/language/ast.hpp"
#include "pg_ontology/logic/program.hpp"

namespace ontology {

class PlanCache;
class SqlHost;
class StatementIndex;

/// The parsed content of one catalog entry. It holds no data and nothing of a role, so the host may keep it
/// for as long as the statements and the sources' descriptions stay the same.
class Ontology {
 public:
  /// Each stored text is one native statement without its label.
  Ontology(std::vector<Origin> stored, std::vector<Source> sources);

  const std::vector<ast::Statement>& statements() const { return statements_; }
  const std::shared_ptr<const std::vector<Origin>>& origins() const { return origins_; }
  const std::shared_ptr<const std::vector<Source>>& sources() const { return sources_; }
  PlanCache& plans() const { return *plans_; }
  /// Made at the first use. Null if the statements clash, so that every call fails.
  const StatementIndex* index() const;

 private:
  std::vector<ast::Statement> statements_;
  std::shared_ptr<const std::vector<Origin>> origins_;
  std::shared_ptr<const std::vector<Source>> sources_;
  std::shared_ptr<PlanCache> plans_;
  mutable std::optional<std::shared_ptr<const StatementIndex>> index_;
};

/// One call of one function.
struct Call {
  const Ontology& ontology;
  Database& database;
  Settings settings;
  Trace* trace = nullptr;
  SqlHost* sql = nullptr;  // without one, the engine does all
};

}  // namespace ontology
