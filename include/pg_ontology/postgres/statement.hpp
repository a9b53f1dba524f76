// Queries that this module has written, whose rows stream out of the executor. They run in the active
// snapshot with the current user's privileges, and their plans rely on no constraint that may not hold there.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "pg_ontology/postgres/guard.hpp"

struct _DestReceiver;
struct CachedPlanSource;
struct QueryEnvironment;

namespace ontology::postgres {

enum class Planning : std::uint8_t {
  Once,
  OnceForIndex,  // with sequential scans discouraged
  EachTime,      // with the parameters' values
};

/// One SELECT. The server's plan cache replans it after DDL, and for each role where policies apply.
class PreparedQuery {
 public:
  /// Takes a row's values and null flags, in a memory context that is emptied afterwards. It may throw, and
  /// returns whether it wants more.
  using RowHandler = std::function<bool(const Datum* values, const bool* nulls)>;
  /// What the text is meant to name. No lock keeps a schema from being renamed, so it could name another.
  struct Expected {
    Oid relation;
    std::vector<Oid> types;  // the base type of each column
  };
  struct Estimate {
    double rows;
    double cost;
  };

  /// From a bounded cache, by its text.
  static std::shared_ptr<const PreparedQuery> of(const std::string& sql, std::span<const Oid> parameterTypes,
                                                 Planning planning);

  PreparedQuery(const std::string& sql, std::span<const Oid> parameterTypes, Planning planning);
  ~PreparedQuery();
  PreparedQuery(const PreparedQuery&) = delete;
  PreparedQuery& operator=(const PreparedQuery&) = delete;

  /// Returns the effort that gave no result, in rows read. Only a query with parameters counts it.
  double run(std::span<const Datum> parameters, const RowHandler& handler,
             const Expected* expected = nullptr) const;
  /// Only Planning::EachTime needs the parameters.
  Estimate estimate(std::span<const Datum> parameters = {}) const;

 private:
  std::vector<Oid> parameterTypes_;
  CachedPlanSource* source_ = nullptr;
  Planning planning_;
};

/// Hooks into the planner.
void installConstraintDoubt();

/// Plans a SELECT and runs it. The plan may be parallel, so the receiver must be one of the server's.
void selectInto(const std::string& sql, QueryEnvironment* environment, _DestReceiver* receiver);

}  // namespace ontology::postgres
