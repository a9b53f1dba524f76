#pragma once

#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>

#include "pg_ontology/base/dictionary.hpp"
#include "pg_ontology/engine/outcome.hpp"

namespace ontology {

/// Gives invented values the names of SQL NULLs, so that no plan above takes them for its own.
class Disguises {
 public:
  void putOn(Rows& rows, Dictionary& dictionary) {
    rename(rows, [&](Value value) {
      if (!value.isInvented()) return value;
      const auto [entry, isNew] = unknowns_.try_emplace(value);
      if (isNew) invented_[entry->second = dictionary.freshUnknown()] = value;
      return entry->second;
    });
  }

  void takeOff(Entailment& result, bool keepInvented) const {
    if (invented_.empty()) return;
    const auto original = [&](Value value) {
      const auto found = invented_.find(value);
      return found == invented_.end() ? value : found->second;
    };
    for (Rows& rows : result.facts) {
      rename(rows, original);
      if (!keepInvented) rows.eraseIf([](Row row) { return std::ranges::any_of(row, &Value::isInvented); });
    }
    for (Conflict& conflict : result.conflicts) {
      for (Fact& fact : conflict.witness) std::ranges::transform(fact.values, fact.values.begin(), original);
    }
  }

 private:
  template <class Map>
  static void rename(Rows& rows, Map map) {
    Rows renamed(rows.arity());
    for (const Row row : rows) {
      poll();
      std::ranges::transform(row, renamed.extend(1), map);
    }
    rows = std::move(renamed);
  }

  boost::unordered_flat_map<Value, Value> unknowns_;
  boost::unordered_flat_map<Value, Value> invented_;
};

}  // namespace ontology
