// Datalog in the form that SQL can say, and its text.
#pragma once

#include <map>
#include <set>

#include "pg_ontology/compile/datalog.hpp"
#include "pg_ontology/compile/sql_host.hpp"

namespace ontology {

/// Each predicate has one source, or stated facts, or rules. No answer depends on a NULL being equal to
/// itself: where one would, a number stands for it.
struct SqlPlan {
  DatalogQuery query;
  /// The rows of a source that have such NULLs. Past this many arguments come the numbers of their NULLs.
  std::map<PredicateId, std::size_t> numbered;
  /// The matches that have such a number in an argument of their aggregate. They count only for their group.
  std::set<PredicateId> skipped;
  /// What the query needs before it is optimized for SQL. The engine asks for the same privileges.
  std::vector<Input> inputs;

  bool isRecursive() const;
  /// A rule that computes new values within a recursion, which may then never end.
  const Rule* endlessRule() const;
};

enum class SqlUse : bool { Statement, Script };

/// Like all that follows, it throws Unsupported or LimitExceeded for what SQL cannot do exactly.
SqlPlan planSql(DatalogQuery query, SqlUse use, const Passes& passes);

/// One SELECT. It fails with a failed cast if a constraint is broken.
std::string sqlStatement(const SqlPlan& plan, SqlDialect& dialect, const Dictionary& dictionary);

/// The queries that evaluate a plan of any recursion with the stores of a SqlHost.
struct SqlScript {
  struct Query {
    std::string store;
    std::vector<Type> types;
    std::string sql;
  };
  /// A predicate that is kept in a store.
  struct Member {
    Query start;
    std::string delta;               // the store of its newest rows, if it is recursive
    std::string round;               // gives the rows that are new
    std::vector<std::size_t> reads;  // the members whose newest rows that needs
    std::string leap;                // if not empty: the same, and as many later rounds as fit in memory
  };
  /// One predicate, or those of one recursion.
  using Stage = std::vector<Member>;
  struct Check {
    OriginId origin;
    Query violation;
  };

  std::vector<Stage> stages;
  std::vector<Check> checks;
  Query answer;  // one column if the query is Boolean
};

/// A leap finds at most `leapRows` rows.
SqlScript sqlScript(const SqlPlan& plan, SqlDialect& dialect, const Dictionary& dictionary,
                    std::size_t leapRows);

struct SqlOutcome {
  std::optional<OriginId> broken;  // a constraint; then there is no answer
  StoredRows answer;
  std::uint64_t rounds = 0;
};

/// Throws OutOfMemory once a recursion has more than `mostRows`.
SqlOutcome runScript(const SqlScript& script, SqlHost& host, std::uint64_t mostRows);

}  // namespace ontology
