#include "crossings.hpp"

#include <algorithm>
#include <map>

namespace ontology {
namespace {

/// Every value of a host type has its family from some column or call.
std::vector<Conversion> possibleConversions(const Draft& draft, TypeSystem& types) {
  std::map<Family, Type> present;
  for (const Type& type : draft.computedTypes) present.try_emplace(type.family, type);
  for (const Source& source : *draft.program().sources) {
    for (const Source::Column& column : source.columns) {
      if (column.type.kind == Type::Kind::Host) present.try_emplace(column.type.family, column.type);
    }
  }
  std::vector<Conversion> conversions;
  for (const auto& [from, type] : present) {
    poll();
    for (const auto& other : present) {
      if (types.converted(type, other.first)) conversions.push_back({from, other.first});
    }
  }
  return conversions;
}

class CrossingTest {
 public:
  CrossingTest(const Skeleton& skeleton, TypeFlow& flow, TypeSystem& types, Conversion conversion)
      : skeleton_(skeleton), flow_(flow), types_(types), conversion_(conversion) {}

  bool crosses(const Sorts& a, const Sorts& b) const {
    const auto [from, to] = conversion_;
    return (a.find(from) != nullptr && b.find(to) != nullptr) ||
           (a.find(to) != nullptr && b.find(from) != nullptr);
  }

  bool crosses(const Clause& clause) {
    const Rule& rule = *clause.rule;
    flow_.enter(clause);
    found_ = false;
    met_.assign(rule.variables.size(), {});
    forEachAtom(rule.body, [&](const Atom& atom) { meetArguments(atom); });
    skeleton_.forEachArgument(rule.head, [&](SlotId slot, Term term) {
      if (skeleton_.slots()[slot].bound) note(flow_.of(term), skeleton_.slots()[slot].stated);
    });
    for (const auto& [comparison, left, right, onFailure] : rule.body.conditions)
      note(flow_.of(left), flow_.of(right));
    for (const auto& [left, right] : rule.equalities) note(flow_.of(left), flow_.of(right));
    return found_;
  }

 private:
  void note(const Sorts& a, const Sorts& b) { found_ = found_ || crosses(a, b); }

  void meetArguments(const Atom& atom) {
    for (std::size_t k = 0; k < atom.terms.size(); ++k) {
      const SlotId id = skeleton_.slot(atom.predicate, k);
      const Slot& slot = skeleton_.slots()[id];
      const Term term = atom.terms[k];
      Sorts here = flow_.at(id);
      for (const SlotId met : slot.meets) absorb(here, flow_.at(met), types_);
      for (const Term constant : slot.constants) absorb(here, flow_.of(constant), types_);
      for (const unsigned other : slot.linked) note(flow_.of(term), flow_.of(atom.terms[other]));
      if (slot.parameter || !term.isVariable()) note(flow_.of(term), here);
      if (!term.isVariable()) continue;
      note(met_[term.variable()], here);
      absorb(met_[term.variable()], here, types_);
    }
  }

  const Skeleton& skeleton_;
  TypeFlow& flow_;
  TypeSystem& types_;
  Conversion conversion_;
  std::vector<Sorts> met_;  // by variable: what its places so far hold
  bool found_ = false;
};

}  // namespace

std::vector<Crossing> findCrossings(const Skeleton& skeleton, TypeFlow& flow, TypeSystem& types) {
  std::vector<Crossing> crossings;
  for (const Conversion conversion : possibleConversions(skeleton.draft(), types)) {
    CrossingTest test(skeleton, flow, types, conversion);
    for (const Clause& clause : skeleton.clauses()) {
      poll();
      if (test.crosses(clause)) crossings.push_back({Place::of(clause.rule->origin), conversion});
    }
    for (const auto& [walks, origin] : skeleton.repetitions()) {
      if (test.crosses(flow.at(skeleton.slot(walks, 0)), flow.at(skeleton.slot(walks, 1))))
        crossings.push_back({Place::of(origin), conversion});
    }
    skeleton.forEachColumn([&](SlotId slot, const Source::Column& column, Place place) {
      if (test.crosses(skeleton.slots()[slot].stated, Sorts::of(Sort{column.type, place})))
        crossings.push_back({place, conversion});
    });
  }
  return crossings;
}

}  // namespace ontology
