// An aggregate over the rows of one table, which the host can compute without handing them over.
#pragma once

#include <optional>
#include <vector>

#include "pg_ontology/engine/context.hpp"
#include "pg_ontology/engine/rows.hpp"
#include "pg_ontology/logic/aggregation.hpp"

namespace ontology {

struct GroupedScan {
  SourceId source;
  std::vector<Source::Column> schema;  // as Scan has it
  std::vector<unsigned> group;         // columns
  std::optional<unsigned> argument;    // none for count(*)
  std::shared_ptr<const Aggregation> aggregation;
};

/// Nothing unless the matches are the rows of one source as they are, and the argument is a column.
std::optional<GroupedScan> groupedScanFor(const Program& program, const Aggregate& aggregate);

/// The facts of the aggregate's result. SQL puts all NULLs into one group, which has Value::none() for them.
/// The host has to be able to group it.
Rows runGroupedScan(const GroupedScan& scan, Context& context);

}  // namespace ontology
