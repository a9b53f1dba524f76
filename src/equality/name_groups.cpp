#include "pg_ontology/equality/name_groups.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/base/supervision.hpp"

namespace ontology {

bool isText(Value value, const Dictionary& dictionary) {
  return value.isConstant() && dictionary.family(value) == Family::Text;
}

const NameGroups::Group* NameGroups::groupOf(Value value) const {
  const auto found = numbers_.find(value);
  return found == numbers_.end() ? nullptr : &groups_[found->second];
}

Value NameGroups::anchor(Value value) const {
  const Group* group = groupOf(value);
  return group == nullptr ? value : group->names.front();
}

std::uint32_t NameGroups::numberOf(Value name) {
  const auto [entry, isNew] = numbers_.try_emplace(name, groups_.size());
  if (isNew) groups_.push_back({{name}, name, name});
  return entry->second;
}

bool NameGroups::unite(Value a, Value b) {
  if (anchor(a) == anchor(b)) return false;
  std::uint32_t larger = numberOf(a);
  std::uint32_t smaller = numberOf(b);
  if (groups_[larger].names.size() < groups_[smaller].names.size()) std::swap(larger, smaller);
  Group& kept = groups_[larger];
  const Group moved = std::exchange(groups_[smaller], {});
  for (const Value name : moved.names) {
    poll();
    numbers_[name] = larger;
    kept.names.push_back(name);
  }
  if (dictionary_->bytes(moved.least) < dictionary_->bytes(kept.least)) kept.least = moved.least;
  if (dictionary_->bytes(moved.greatest) > dictionary_->bytes(kept.greatest)) kept.greatest = moved.greatest;
  if (smaller + 1 == groups_.size()) groups_.pop_back();
  return true;
}

bool NameGroups::absorb(const NameGroups& others) {
  bool united = false;
  for (const Group& group : others.groups_) {
    for (const Value name : group.names) {
      poll();
      united = unite(group.least, name) || united;
    }
  }
  return united;
}

Rows NameGroups::spellOut(Rows rows) const {
  std::vector<Value> row(rows.arity());
  for (std::size_t k = 0; k < rows.arity() && !empty(); ++k) {
    for (std::size_t r = 0, count = rows.size(); r < count; ++r) {
      poll();
      const Value given = rows[r][k];
      const Group* group = groupOf(given);
      if (group == nullptr) continue;
      std::ranges::copy(rows[r], row.begin());
      for (const Value name : group->names) {
        poll();
        row[k] = name;
        if (name != given) rows.append(row);
      }
    }
  }
  return rows;
}

}  // namespace ontology
