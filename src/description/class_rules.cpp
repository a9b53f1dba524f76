#include "pg_ontology/description/class_rules.hpp"

#include <algorithm>
#include <queue>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/description/type_graph.hpp"

namespace ontology::description {
namespace {

using Implications = std::vector<std::pair<Concept, Concept>>;

bool isHornAndLocal(const Clauses::OfConcept& each) {
  return std::holds_alternative<std::monostate>(each.demand) ||
         std::holds_alternative<demand::Successors>(each.demand) ||
         std::holds_alternative<demand::Fault>(each.demand) ||
         std::holds_alternative<demand::Signal>(each.demand);
}

/// The type of a value that has one Successors demand and nothing else, for each of them.
class LoneTrees {
 public:
  explicit LoneTrees(const Clauses& clauses) : clauses_(clauses), types_(clauses) {}

  /// False if a successor could hear something of its parent.
  bool grow() {
    for (std::size_t c = 0; c < clauses_.concepts.size(); ++c) {
      poll();
      const auto* successors = clauses_.demandOf<demand::Successors>(Concept(c));
      if (successors == nullptr) continue;
      if (types_.carriesConcepts(types_.roleSets.of(successors->role))) return false;
      tops_.emplace_back(Concept(c), TypeId());
    }
    for (auto& [demand, top] : tops_) top = types_.typeOf(types_.seeds.of({demand}));
    types_.saturate();
    return true;
  }

  void addMessages(Implications& implications) {
    for (const auto& [demand, top] : tops_) {
      for (const TypeGraph::Link& link : types_[top].links) {
        poll();
        for (const Concept c : types_.message(types_.targetOf(link), types_.roleSets.inverted(link.roles)))
          implications.emplace_back(demand, c);
      }
    }
  }

  /// A demand implies each Signal in its tree, and one Fault if the tree has any.
  void addAlarms(Implications& implications) const {
    Graph above(types_.size());
    boost::unordered_flat_map<Concept, std::vector<std::uint32_t>> signalling;
    boost::unordered_flat_map<OriginId, Concept> faults;
    for (std::uint32_t t = 0; t < types_.size(); ++t) {
      poll();
      for (const TypeGraph::Link& link : types_[TypeId(t)].links) above[types_.targetOf(link)].push_back(t);
      for (const Concept c : types_[TypeId(t)].demands) {
        if (const auto* fault = clauses_.demandOf<demand::Fault>(c)) {
          faults.emplace(fault->origin, c);
        } else {
          signalling[c].push_back(t);
        }
      }
    }
    for (auto& [signal, starts] : signalling) {
      const std::vector<bool> signals = reachable(above, std::move(starts));
      for (const auto& [demand, top] : tops_) {
        if (signals[top]) implications.emplace_back(demand, signal);
      }
    }
    const std::vector<TypeGraph::Verdict> verdicts = types_.verdicts();
    for (const auto& [demand, top] : tops_) {
      if (const std::optional<OriginId> fault = verdicts[top].fault)
        implications.emplace_back(demand, faults.at(*fault));
    }
  }

 private:
  const Clauses& clauses_;
  TypeGraph types_;
  std::vector<std::pair<Concept, TypeId>> tops_;
};

}  // namespace

std::optional<ClassRules> ClassRules::of(Clauses clauses) {
  if (!std::ranges::all_of(clauses.concepts, isHornAndLocal)) return std::nullopt;
  Implications implications;
  {
    LoneTrees trees(clauses);
    if (!trees.grow()) return std::nullopt;
    trees.addMessages(implications);
    trees.addAlarms(implications);
  }
  for (const auto& [premise, conclusion] : implications)
    clauses.concepts[premise].implied.push_back(conclusion);
  const Concept broken(clauses.concepts.size());
  for (Clauses::OfConcept& each : clauses.concepts) {
    if (std::holds_alternative<demand::Fault>(each.demand)) each.implied.push_back(broken);
  }
  clauses.concepts.emplace_back();
  clauses.crossings = {};
  return ClassRules(std::move(clauses), broken);
}

void Label::add(Concept c) {
  if (members_[c]) return;
  concepts_.push_back(c);
  members_[c] = true;
}

void Label::reset(std::span<const Concept> given) {
  for (const Concept c : concepts_) members_[c] = false;
  concepts_.clear();
  add(kTop);
  for (const Concept c : given) add(c);
  const Clauses& clauses = rules_.clauses();
  for (std::size_t k = 0; k < concepts_.size(); ++k) {  // NOLINT(modernize-loop-convert): it grows
    poll();
    const Concept c = concepts_[k];
    for (const Concept implied : clauses[c].implied) add(implied);
    clauses.forEachConjunction(
        c, concepts_, [&](Concept other) { return has(other); },
        [&](Concept /*other*/, Concept both) { add(both); });
  }
}

std::optional<OriginId> Label::fault() const {
  if (!has(rules_.broken())) return std::nullopt;
  for (const Concept c : concepts_) {
    if (const auto* fault = rules_.clauses().demandOf<demand::Fault>(c)) return fault->origin;
  }
  return std::nullopt;
}

// Grows a set from the goal until it has every concept that implies a member, and one part of each
// conjunction in it. No rule then leads into the set from outside, so a value that is given none of it never
// gets into it. Which part is taken changes only the cost: the one that brings in the least new data.
class Gateways::Search {
 public:
  explicit Search(const Gateways& gateways)
      : gateways_(gateways), inside_(gateways.impliers_.size()), outsideWeight_(inside_.size()) {
    for (const Given& each : gateways.givens_) {
      poll();
      for (const Concept c : each.label) outsideWeight_[c] += each.weight;
    }
  }

  std::vector<bool> run(Concept goal) && {
    add(goal);
    for (const Given& each : gateways_.givens_) {
      poll();
      if (std::ranges::find(each.label, goal) != each.label.end()) add(each.given);
    }
    for (addImpliers(); !conjunctions_.empty(); addImpliers()) {
      const auto [left, right] = gateways_.parts_[conjunctions_.top().second].value();
      conjunctions_.pop();
      if (!inside_[left] && !inside_[right]) add(costOf(left) <= costOf(right) ? left : right);
    }
    std::vector<bool> found;
    for (const Given& each : gateways_.givens_) found.push_back(inside_[each.given]);
    return found;
  }

 private:
  using Costed = std::pair<std::uint64_t, std::uint32_t>;

  void add(Concept c) {
    if (inside_[c]) return;
    inside_[c] = true;
    pending_.push_back(c);
    const std::optional<std::uint32_t> place = gateways_.places_[c];
    if (!place) return;
    const Given& given = gateways_.givens_[*place];
    for (const Concept other : given.label) outsideWeight_[other] -= given.weight;
  }

  void addImpliers() {
    Concepts met;
    while (!pending_.empty()) {
      poll();
      const Concept c = pending_.back();
      pending_.pop_back();
      for (const std::uint32_t implier : gateways_.impliers_[c]) add(Concept(implier));
      if (gateways_.parts_[c]) met.push_back(c);
    }
    for (const Concept c : met) {
      const auto [left, right] = gateways_.parts_[c].value();
      conjunctions_.emplace(std::min(costOf(left), costOf(right)), c);
    }
  }

  /// Of the cheapest part, if it is a conjunction.
  std::uint64_t costOf(Concept whole) const {
    std::uint64_t least = UINT64_MAX;
    for (Concepts open{whole}; !open.empty();) {
      poll();
      const Concept c = open.back();
      open.pop_back();
      if (inside_[c]) return 0;
      if (const auto& parts = gateways_.parts_[c]) {
        open.insert(open.end(), {parts->first, parts->second});
      } else {
        least = std::min(least, 1 + outsideWeight_[c]);
      }
    }
    return least;
  }

  const Gateways& gateways_;
  std::vector<bool> inside_;
  std::vector<std::uint64_t> outsideWeight_;  // by concept: of the givens outside whose label has it
  Concepts pending_;
  std::priority_queue<Costed, std::vector<Costed>, std::greater<>> conjunctions_;
};

Gateways::Gateways(const ClassRules& rules, std::span<const Given> givens)
    : givens_(givens),
      impliers_(rules.clauses().concepts.size()),
      parts_(impliers_.size()),
      places_(impliers_.size()) {
  const Clauses& clauses = rules.clauses();
  for (std::uint32_t c = 0; c < impliers_.size(); ++c) {
    poll();
    for (const Concept implied : clauses.concepts[c].implied) impliers_[implied].push_back(c);
  }
  for (const auto& [parts, both] : clauses.conjunctions) parts_[both] = parts;
  for (std::uint32_t place = 0; place < givens.size(); ++place) {
    places_[givens[place].given] = place;
    impliers_[kTop].push_back(givens[place].given);
  }
}

std::vector<bool> Gateways::to(Concept goal) const {
  return Search(*this).run(goal);
}

}  // namespace ontology::description
