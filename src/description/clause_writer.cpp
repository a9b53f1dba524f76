#include "clause_writer.hpp"

#include <algorithm>

#include "pg_ontology/base/supervision.hpp"

namespace ontology::description {
namespace {

template <class Ids>
Ids distinct(Ids ids) {
  std::sort(ids.begin(), ids.end());
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  return ids;
}

template <class Map, class Make>
typename Map::mapped_type memoized(Map& map, const typename Map::key_type& key, Make make) {
  if (const auto found = map.find(key); found != map.end()) return found->second;
  const auto made = make();
  map.emplace(key, made);
  return made;
}

}  // namespace

Concept ClauseWriter::fresh(Demand demand) {
  poll();
  clauses_.concepts.push_back({.demand = std::move(demand)});
  return Concept(clauses_.concepts.size() - 1);
}

Concept ClauseWriter::of(PredicateId predicate) {
  return memoized(clauses_.ofPredicate, predicate, [&] {
    const Concept c = fresh();
    clauses_.concepts[c].predicate = predicate;
    return c;
  });
}

PredicateId ClauseWriter::predicateFor(Concept c, Program& program) {
  std::optional<PredicateId>& predicate = clauses_.concepts[c].predicate;
  if (!predicate) clauses_.ofPredicate[predicate.emplace(program.addAuxiliary("concept", 1))] = c;
  return *predicate;
}

void ClauseWriter::imply(Concept c, Concept implied) {
  if (c != implied && implied != kTop) clauses_.concepts[c].implied.push_back(implied);
}

void ClauseWriter::cross(Concept from, Role role, Concept to) {
  Concepts& reached = clauses_.crossings[{from, role}];
  if (reached.empty()) clauses_.concepts[from].crosses.push_back(role);
  reached.push_back(to);
}

Concept ClauseWriter::only(Value value) {
  return memoized(clauses_.ofValue, value, [&] { return fresh(); });
}

Concept ClauseWriter::all(Concepts parts) {
  Concept whole = kTop;
  for (const Concept part : distinct(std::move(parts))) {
    if (whole == kTop || whole == part) {
      whole = part;
      continue;
    }
    whole = memoized(clauses_.conjunctions, {std::min(whole, part), std::max(whole, part)}, [&] {
      const Concept both = fresh();
      clauses_.concepts[whole].conjunctions.emplace_back(part, both);
      clauses_.concepts[part].conjunctions.emplace_back(whole, both);
      return both;
    });
  }
  return whole;
}

Role ClauseWriter::all(Roles parts) {
  parts = distinct(std::move(parts));
  Role whole = parts.front();
  for (const Role part : std::span(parts).subspan(1)) {
    whole = memoized(joins_, {whole, part}, [&] {
      const Role both = roles().fresh();
      roles().addJoin(whole, part, both);
      return both;
    });
  }
  return whole;
}

Concept ClauseWriter::loop(Role role) {
  return memoized(clauses_.ofLoop, forwards(role), [&] { return fresh(demand::Loop{forwards(role)}); });
}

// The two concepts are the first and the last state of the role's automaton.
Concept ClauseWriter::reachedFrom(Concept start, Role role, std::size_t depth) {
  constexpr std::size_t kDeepest = 200;
  constexpr std::size_t kMostStates = 4'000'000;
  if (depth > kDeepest || reached_.size() > kMostStates)
    throw Unfit{"the chains of roles are nested too deeply"};
  return memoized(reached_, {start, role}, [&] {
    const Concept last = fresh();
    const RoleBox::Language* language = clauses_.roles.languageOf(role);
    const bool returns =
        language != nullptr && start != kTop && (language->transitive || !language->before.empty());
    const Concept first = returns ? fresh() : start;
    imply(start, first);
    cross(first, role, last);
    if (language == nullptr) return last;
    for (const Roles& word : language->before) {
      if (returns) imply(reachedFrom(first, word, depth + 1), first);
    }
    for (const Roles& word : language->words) imply(reachedFrom(first, word, depth + 1), last);
    for (const Roles& word : language->after) imply(reachedFrom(last, word, depth + 1), last);
    if (language->transitive) imply(last, first);
    return last;
  });
}

Concept ClauseWriter::reachedFrom(Concept start, const Roles& word, std::size_t depth) {
  for (const Role letter : word) start = reachedFrom(start, letter, depth);
  return start;
}

Concept ClauseWriter::implying(Concepts parts) {
  parts = distinct(std::move(parts));
  if (parts.size() < 2) return parts.empty() ? kTop : parts.front();
  return memoized(implying_, parts, [&] {
    const Concept whole = fresh();
    clauses_.concepts[whole].implied = parts;
    return whole;
  });
}

Role ClauseWriter::implying(const Roles& parts) {
  if (parts.size() == 1) return parts.front();
  const Role whole = roles().fresh();
  for (const Role part : parts) roles().include(whole, part);
  return whole;
}

Concept ClauseWriter::successors(demand::Successors demand) {
  if (demand.count > 1) return fresh(demand);
  return memoized(successors_, {demand.filler, demand.role}, [&] { return fresh(demand); });
}

Concept ClauseWriter::edgeTo(Role role, Value target) {
  only(target);  // which tells the target from every other root
  return memoized(edges_, {target, role}, [&] { return fresh(demand::EdgeTo{role, target}); });
}

Concept ClauseWriter::every(Role role, Concept filler) {
  const Concept whole = fresh();
  imply(reachedFrom(whole, role, 0), filler);
  return whole;
}

// It takes effect with the first neighbour, so that a functional role costs nothing where it is not used.
void ClauseWriter::limit(Concept trigger, demand::AtMost limit) {
  limit.outside = fresh(demand::Marker{});
  cross(limit.filler, inverse(limit.role), limit.outside);
  clauses_.concepts[limit.filler].isFiller = true;
  const Concept applies = all({trigger, some(limit.role, limit.filler)});
  imply(applies, fresh(limit));
}

// A successor that has the implied concepts already then keeps its seed, and so its type.
void ClauseWriter::shortenCrossings() {
  const auto onlyImplies = [&](Concept c) {
    const Clauses::OfConcept& each = clauses_[c];
    return !each.predicate && !each.isFiller && each.conjunctions.empty() && each.crosses.empty() &&
           std::holds_alternative<std::monostate>(each.demand);
  };
  for (auto& [crossing, reached] : clauses_.crossings) {
    poll();
    Concepts direct;
    for (const Concept c : reached) {
      const Concepts& implied = clauses_[c].implied;
      onlyImplies(c) && implied.size() <= 2
          ? void(direct.insert(direct.end(), implied.begin(), implied.end()))
          : direct.push_back(c);
    }
    reached = distinct(std::move(direct));
  }
}

void ClauseWriter::addLoops() {
  Roles looping;
  for (const auto& [role, c] : clauses_.ofLoop) looping.insert(looping.end(), {role, inverse(role)});
  looping = clauses_.roles.closureOf(std::move(looping));
  const auto loops = [&](Role role) { return std::binary_search(looping.begin(), looping.end(), role); };
  for (const Role role : looping) {
    for (const std::uint32_t super : roles().supersOf(role)) imply(loop(role), loop(Role(super)));
    for (const auto& [other, implied] : roles().joinsOf(role)) {
      if (loops(other)) imply(all({loop(role), loop(other)}), loop(implied));
    }
  }
  for (const auto& [crossing, reached] : clauses_.crossings) {
    poll();
    if (!loops(crossing.second)) continue;
    for (const Concept c : reached) {
      if (clauses_.demandOf<demand::Marker>(c) == nullptr)
        imply(all({crossing.first, loop(crossing.second)}), c);
    }
  }
}

}  // namespace ontology::description
