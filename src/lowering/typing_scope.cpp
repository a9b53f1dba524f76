#include "typing_scope.hpp"

#include <algorithm>
#include <set>

#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/relevance.hpp"

namespace ontology {
namespace {

/// The predicates that each statement or source gives facts to.
class Contributions {
 public:
  explicit Contributions(const Draft& draft)
      : byStatement_(draft.program().origins->size()),
        bySource_(draft.program().sources->size()),
        alwaysMatters_(byStatement_.size()) {
    const Program& program = draft.program();
    for (const Rule& rule : program.rules) {
      poll();
      for (const Atom& head : rule.head) byStatement_[rule.origin].push_back(head.predicate);
      if (alwaysMatters(rule)) alwaysMatters_[rule.origin] = true;
    }
    for (const PathDefinition& path : program.paths) byStatement_[path.origin].push_back(path.predicate);
    for (const MonadicDefinition& each : program.definitions)
      byStatement_[each.origin].push_back(each.predicate);
    for (std::uint32_t p = 0; p < program.predicates.size(); ++p) {
      poll();
      for (const Input& input : program.predicates[p].inputs) bySource_[input.source].push_back(p);
      if (p >= draft.facts.size()) continue;
      for (const OriginId origin : draft.facts[p].origins) byStatement_[origin].push_back(p);
    }
  }

  const std::vector<std::uint32_t>& of(Place place) const {
    return (place.kind == Place::Kind::Statement ? byStatement_ : bySource_)[place.index];
  }

  bool matter(Place place, const std::vector<bool>& needed) const {
    return (place.kind == Place::Kind::Statement && alwaysMatters_[place.index]) ||
           std::ranges::any_of(of(place), [&](std::uint32_t predicate) { return needed[predicate]; });
  }

 private:
  Graph byStatement_;
  Graph bySource_;
  std::vector<bool> alwaysMatters_;
};

}  // namespace

void TypingScope::apply(Draft& draft) const {
  if (!kept_.empty()) {
    // Without its definition it would pass for a predicate that can have facts.
    for (const MonadicDefinition& definition : draft.program().definitions) {
      if (!kept_[definition.predicate]) draft.program().predicates[definition.predicate].auxiliary = true;
    }
    keepOnly(draft.program(), kept_);
    for (std::size_t p = 0; p < draft.facts.size(); ++p) {
      if (!kept_[p]) draft.facts[p] = {};
    }
  }
  if (conversions_.empty()) return;
  draft.conversions = conversions_;
  auto sources = std::make_shared<std::vector<Source>>(*draft.program().sources);
  for (const auto& [from, to] : conversions_) {
    for (Source& source : *sources) {
      for (auto& [name, type, nullable] : source.columns) {
        if (type.kind == Type::Kind::Host && type.family == from) type = types_.converted(type, to).value();
      }
    }
  }
  draft.program().sources = std::move(sources);
}

bool TypingScope::revise(const Draft& draft, const TypingReport& report, const Goals& goals) {
  const Program& program = draft.program();
  const Contributions contributions(draft);
  const auto isNeeded = [&](Place place) { return contributions.matter(place, needed_); };
  if (needed_.empty()) {
    needed_ = relevantPredicates(program, goals);
    kept_.assign(needed_.size(), true);
    const auto readsDomain = [&](OriginId reader) { return isNeeded(Place::of(reader)); };
    if (std::ranges::any_of(report.domainReaders, readsDomain)) needed_ = kept_;
  }
  if (const auto crossing = std::ranges::find_if(report.crossings, isNeeded, &Crossing::place);
      crossing != report.crossings.end()) {
    conversions_.push_back(crossing->conversion);
    return true;
  }
  if (draft.clashes.empty()) return false;

  std::vector<std::uint32_t> spoiled;
  std::set<std::tuple<Place::Kind, std::uint32_t, std::uint32_t>> seen;
  for (const TypeClash& clash : draft.clashes) {
    if (!seen.emplace(clash.place.kind, clash.place.index, clash.place.column).second) continue;
    std::ranges::copy_if(contributions.of(clash.place), std::back_inserter(spoiled),
                         [&](std::uint32_t predicate) { return !needed_[predicate]; });
  }
  if (leaveOut(program, std::move(spoiled)) || std::exchange(kept_, needed_) != needed_) return true;
  throw Error(draft.clashes.front().error);
}

// Whatever depends on a predicate that is not needed is not needed either.
bool TypingScope::leaveOut(const Program& program, std::vector<std::uint32_t> predicates) {
  const std::vector<bool> lost = reachable(reversed(dependencyGraph(program)), std::move(predicates));
  const std::vector<bool> before = kept_;
  for (std::size_t p = 0; p < lost.size(); ++p) kept_[p] = kept_[p] && !lost[p];
  return kept_ != before;
}

}  // namespace ontology
