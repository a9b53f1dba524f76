// Sorted sets with one number for each, so that they are compared and hashed as numbers.
#pragma once

#include <algorithm>
#include <bitset>
#include <deque>
#include <span>

#include "pg_ontology/description/theory.hpp"

namespace ontology::description {

template <class Element>
class Sets {
 public:
  using Set = Id<Sets>;

  Sets() { of({}); }

  /// In any order, and with repeats.
  Set of(std::vector<Element> elements) {
    std::sort(elements.begin(), elements.end());
    elements.erase(std::unique(elements.begin(), elements.end()), elements.end());
    if (const auto found = numbers_.find(elements); found != numbers_.end()) return found->second;
    const Set set(sets_.size());
    numbers_.emplace(sets_.emplace_back(std::move(elements)), set);
    return set;
  }
  Set with(Set set, std::span<const Element> more) {
    std::vector<Element> elements = sets_[set];
    elements.insert(elements.end(), more.begin(), more.end());
    return of(std::move(elements));
  }
  /// It stays valid.
  const std::vector<Element>& operator[](Set set) const { return sets_[set]; }
  bool has(Set set, Element element) const {
    return std::binary_search(sets_[set].begin(), sets_[set].end(), element);
  }

 private:
  using View = std::span<const Element>;
  struct Hash {
    std::size_t operator()(View view) const { return boost::hash_range(view.begin(), view.end()); }
  };
  struct Equal {
    bool operator()(View a, View b) const { return std::equal(a.begin(), a.end(), b.begin(), b.end()); }
  };

  std::deque<std::vector<Element>> sets_;
  boost::unordered_flat_map<View, Set, Hash, Equal> numbers_;
};

using ConceptSet = Sets<Concept>::Set;
using RoleSet = Sets<Role>::Set;

/// The roles of an edge, as seen from one end. The default set is the empty one.
class RoleSets {
 public:
  explicit RoleSets(const RoleBox& roles) : roles_(roles) {}

  RoleSet of(Role role) {
    closures_.resize(std::max<std::size_t>(closures_.size(), role + 1));
    if (closures_[role] == RoleSet()) closures_[role] = numbered(roles_.closureOf({role}));
    return closures_[role];
  }
  RoleSet unite(RoleSet a, RoleSet b) {
    if (a == b) return a;
    const auto [entry, isNew] = unions_.try_emplace({a, b});
    if (isNew) entry->second = numbered(roles_.closureOf(sets_[sets_.with(a, sets_[b])]));
    return entry->second;
  }
  RoleSet inverted(RoleSet set) {
    const auto [entry, isNew] = inverses_.try_emplace(set);
    if (!isNew) return entry->second;
    Roles roles = sets_[set];
    std::ranges::transform(roles, roles.begin(), inverse);
    return entry->second = numbered(std::move(roles));
  }
  const Roles& operator[](RoleSet set) const { return sets_[set]; }
  bool has(RoleSet set, Role role) const { return filters_[set][role % kFilterBits] && sets_.has(set, role); }

 private:
  static constexpr std::size_t kFilterBits = 1024;

  RoleSet numbered(Roles roles) {
    const RoleSet set = sets_.of(std::move(roles));
    filters_.resize(std::max<std::size_t>(filters_.size(), set + 1));
    for (const Role role : sets_[set]) filters_[set].set(role % kFilterBits);
    return set;
  }

  const RoleBox& roles_;
  Sets<Role> sets_;
  std::vector<std::bitset<kFilterBits>> filters_{1};  // by set: most roles that are asked for are not in it
  boost::unordered_flat_map<std::pair<RoleSet, RoleSet>, RoleSet> unions_;
  boost::unordered_flat_map<RoleSet, RoleSet> inverses_;
  std::vector<RoleSet> closures_;  // by role
};

}  // namespace ontology::description
