// Where a fact with a null can change a result. Most answers are constants, so most such facts cannot: the
// null is handed from head to head until it reaches a goal, or meets a place that holds none.
#pragma once

#include "pg_ontology/analysis/affected.hpp"
#include "pg_ontology/analysis/null_flow.hpp"

namespace ontology {

/// The program has no paths or definitions.
class NeededNulls {
 public:
  /// For the values of these inventors. `wanted` are the goals whose facts are wanted with them too.
  NeededNulls(const Program& program, const NullFlow& flow, const NullFlow::Set& nulls, const Goals& wanted);

  /// If not, facts that have one there may be left out or made up.
  bool at(Position position) const { return needed_[positions_.of(position)]; }

 private:
  Positions positions_;
  std::vector<bool> needed_;
};

}  // namespace ontology
