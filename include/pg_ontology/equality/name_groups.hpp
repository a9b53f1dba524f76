// The text constants that `==` has made names of one thing.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <vector>

#include "pg_ontology/base/dictionary.hpp"
#include "pg_ontology/engine/rows.hpp"

namespace ontology {

bool isText(Value value, const Dictionary& dictionary);

/// Union-find in which the smaller group moves into the larger, so that a name moves at most log n times.
class NameGroups {
 public:
  struct Group {
    std::vector<Value> names;  // two or more, or none once it has moved
    Value least;               // by bytes
    Value greatest;
  };

  explicit NameGroups(const Dictionary& dictionary) : dictionary_(&dictionary) {}

  bool empty() const { return numbers_.empty(); }
  const std::vector<Group>& groups() const { return groups_; }
  /// Null for a value that has no other name.
  const Group* groupOf(Value value) const;
  /// The name of its group that has moved least, or else the value itself.
  Value anchor(Value value) const;

  /// Whether the two texts were in different groups.
  bool unite(Value a, Value b);
  /// Whether that united any.
  bool absorb(const NameGroups& others);

  /// Each row under every combination of the names of its values. The rows have one name of each group.
  Rows spellOut(Rows rows) const;

 private:
  std::uint32_t numberOf(Value name);

  const Dictionary* dictionary_;
  std::vector<Group> groups_;
  boost::unordered_flat_map<Value, std::uint32_t> numbers_;
};

}  // namespace ontology
