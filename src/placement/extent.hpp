// How far apart the values of a fact can be.
#pragma once

#include <map>
#include <optional>
#include <set>

#include "pg_ontology/analysis/null_flow.hpp"

namespace ontology::placement {

/// A predicate is *narrow* if the invented values of each of its facts lie in one bag, and else *wide*.
class Extent {
 public:
  explicit Extent(const Program& program);

  const NullFlow& flow() const { return flow_; }
  /// A predicate that is newer than the analysis counts as narrow.
  bool isWide(PredicateId predicate) const { return predicate < wide_.size() && wide_[predicate]; }
  bool derivesWide(const Rule& rule) const { return rule.head.size() == 1 && isWide(rule.head[0].predicate); }
  bool readsWide(const Body& body) const;

  /// A narrow positive atom with all these variables, or null.
  const Atom* guardOf(const Body& body, const Variables& variables) const;
  /// Whether the rule is one to rewrite: it derives narrow facts, but no bag can match it.
  bool spansBags(const Rule& rule) const;

 private:
  NullFlow flow_;
  std::vector<bool> wide_;
};

/// Which values that are not invented can stand beside an invented one in a narrow fact, although its bag has
/// not imported them. Guarded rules allow only their own constants.
class Foreigners {
 public:
  /// Nothing stands for any value.
  using Values = std::optional<std::set<Value>>;

  Foreigners(const Program& program, const Extent& extent);

  Values at(PredicateId predicate, std::size_t argument) const;

 private:
  bool addFrom(const Rule& rule, const Atom& head, const Extent& extent);
  Values of(const Body& body, Variable variable, const Variables& beside, const Extent& extent) const;

  std::map<std::pair<PredicateId, std::size_t>, Values> values_;
};

}  // namespace ontology::placement
