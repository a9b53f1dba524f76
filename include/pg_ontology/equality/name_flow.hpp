// Where some constants can go, such as the names that are merged.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "pg_ontology/analysis/affected.hpp"
#include "pg_ontology/base/graph.hpp"

namespace ontology {

/// The program has no paths or definitions.
class NameFlow {
 public:
  struct Seeds {
    /// Whether a constant of a fact or a rule is one.
    std::function<bool(Value)> isOne;
    /// Whether one may be text, and so come from a text column or `||`; else it is any other value.
    bool text = true;
    /// Also follows the nulls that an equality may merge, and those that are invented for one of the
    /// constants.
    bool withNulls = true;
  };

  NameFlow(const Program& program, Seeds seeds);

  bool at(Position position) const { return reached_[positions_.of(position)]; }
  bool holds(const Rule& rule, Term term) const;
  bool holds(const Rule& rule, const Expression& expression) const;
  /// Whether any variable of the body does.
  bool matchesOne(const Rule& rule) const;

 private:
  void seed(const Program& program);
  void propagate(const Program& program, std::vector<std::uint32_t> pending, const Graph& readers);
  bool admits(const Type& type) const;

  Seeds seeds_;
  Positions positions_;
  std::vector<bool> reached_;
};

/// Like whereMergingIsSeen(), for the merges of the names that the flow follows.
std::optional<std::string> whereNamesAreSeen(const Program& program, const NameFlow& flow);

/// By aggregate: whether those merges could change its matches.
std::vector<bool> aggregatesThatSeeNames(const Program& program, const NameFlow& flow);
/// The same before the names are known, when any constant may be one. All false if there is no `==`.
std::vector<bool> aggregatesThatSeeNames(const Program& program);

}  // namespace ontology
