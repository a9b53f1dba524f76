#include "pg_ontology/description/roots.hpp"

#include <set>
#include <utility>

#include "facts.hpp"
#include "pg_ontology/base/overloaded.hpp"

namespace ontology::description {

Roots::Roots(const Theory& theory, const Program& facts, TypeGraph& types, const Dictionary& dictionary)
    : clauses_(theory.clauses), derivesNames_(theory.derivesNames), types_(types), dictionary_(dictionary) {
  for (const auto& [value, only] : clauses_.ofValue) tell(rootOf(value), only);
  for (std::size_t p = 0; p < facts.predicates.size(); ++p) {
    if (const std::optional<Theory::Feed> feed = feedOf(PredicateId(p), clauses_))
      forEachFact(facts.predicates[p], [&](Row fact) { add(*feed, fact); });
  }
}

void Roots::add(const Theory::Feed& feed, Row fact) {
  std::visit(
      Overloaded{[&](Concept c) { tell(rootOf(fact[0]), c); },
                 [&](Role role) { connect(rootOf(fact[0]), rootOf(fact[1]), types_.roleSets.of(role)); },
                 [&](Merging merging) {
                   merge({rootOf(fact[0]), rootOf(fact[1]), merging});
                 }},
      feed.into);
}

Roots::RootId Roots::rootOf(Value value) {
  const auto [entry, isNew] = byValue_.try_emplace(value, RootId(roots_.size()));
  if (!isNew) return find(entry->second);
  Root& root = roots_.emplace_back();
  root.name = value;
  root.into = entry->second;
  root.hadUnknown = !value.isConstant();
  wake(entry->second);
  return entry->second;
}

Roots::RootId Roots::find(RootId root) {
  while (!isLive(root)) root = roots_[root].into = roots_[roots_[root].into].into;
  return root;
}

Value Roots::nameOf(Value value) {
  const auto found = byValue_.find(value);
  return found == byValue_.end() ? value : roots_[find(found->second)].name;
}

void Roots::wake(RootId root) {
  if (!std::exchange(roots_[root].queued, true)) queue_.push_back(root);
}

void Roots::tell(RootId id, Concept c) {
  Root& root = roots_[id];
  if (root.typed ? !types_.lacks(root.type, root.seed, c) : !root.inbox.empty() && root.inbox.back() == c)
    return;
  root.inbox.push_back(c);
  wake(id);
}

void Roots::connect(RootId from, RootId to, RoleSet roles) {
  const RoleSet back = types_.roleSets.inverted(roles);
  connectOneWay(from, to, roles);
  connectOneWay(to, from, back);
}

void Roots::connectOneWay(RootId from, RootId to, RoleSet roles) {
  std::vector<Edge>& edges = roots_[from].edges;
  const auto [entry, isNew] = edgeNumbers_.try_emplace({from, to}, edges.size());
  if (isNew) edges.push_back({to});
  RoleSet& has = edges[entry->second].roles;
  if (const RoleSet all = types_.roleSets.unite(has, roles); std::exchange(has, all) != all) wake(from);
}

// The one with fewer edges moves, so each edge moves a logarithmic number of times.
void Roots::merge(Equation equation) {
  RootId kept = find(equation.left);
  RootId gone = find(equation.right);
  if (kept == gone) return;
  if (roots_[kept].edges.size() < roots_[gone].edges.size()) std::swap(kept, gone);
  Root& root = roots_[kept];
  Root& other = roots_[gone];
  if (root.name.isConstant() && other.name.isConstant()) {
    if (!equation.merging.names || !areTexts(root.name, other.name, dictionary_))
      return clashes_.push_back(equation);
    aliases_.emplace_back(root.name, other.name);
  }
  hasMerged_ = true;
  other.into = kept;
  root.hadUnknown = root.hadUnknown || other.hadUnknown;
  root.name = std::min(root.name, other.name);  // constants come first
  wake(kept);
  for (const Concept c : types_.seeds[other.seed]) tell(kept, c);
  for (const Concept c : std::exchange(other.inbox, {})) tell(kept, c);
  for (const auto& [to, roles] : std::exchange(other.edges, {})) {
    poll();
    if (isLive(to) || to == gone) connect(kept, find(to), roles);
  }
}

void Roots::retype(RootId id) {
  Root& root = roots_[id];
  if (root.typed && root.inbox.empty()) return;
  root.seed = types_.seeds.with(root.seed, std::exchange(root.inbox, {}));
  root.type = types_.typeOf(root.seed);
  root.typed = true;
}

// In rounds, so that a value with many neighbours hears from them all before it answers.
bool Roots::saturate() {
  const bool happened = !queue_.empty();
  while (!queue_.empty()) {
    std::vector<RootId> round = std::exchange(queue_, {});
    for (const RootId id : round) roots_[id].queued = false;
    std::erase_if(round, [&](RootId id) { return !isLive(id); });
    for (const RootId id : round) {
      poll();
      retype(id);
    }
    types_.saturate();
    for (const RootId id : round) process(id);
    for (const Equation& equation : std::exchange(equations_, {})) merge(equation);
  }
  return happened;
}

std::vector<Roots::RootId> Roots::countedBy(const demand::AtMost& limit, RootId id) const {
  std::vector<RootId> counted;
  for (const auto& [to, roles] : roots_[id].edges) {
    poll();
    const Root& neighbour = roots_[to];
    if (isLive(to) && neighbour.typed && types_.roleSets.has(roles, limit.role) &&
        types_[neighbour.type].has(limit.filler))
      counted.push_back(to);
  }
  return counted;
}

void Roots::process(RootId id) {
  poll();
  const Root& root = roots_[id];
  const TypeGraph::Type& type = types_[root.type];
  for (const auto& [to, roles] : root.edges) {
    poll();
    if (!isLive(to)) continue;
    for (const Concept c : types_.message(root.type, roles)) tell(to, c);
    // Its neighbour may count it now, and have heard the same from another.
    if (!roots_[to].typed) continue;
    for (const Concept c : types_[roots_[to].type].limits) {
      const demand::AtMost& limit = *clauses_.demandOf<demand::AtMost>(c);
      if (limit.count == 1 && type.has(limit.filler) && types_.roleSets.has(roles, inverse(limit.role)) &&
          counted_.emplace(std::tuple(to, c, id)).second)
        wake(to);
    }
  }
  for (const Concept c : type.limits) {
    const demand::AtMost& limit = *clauses_.demandOf<demand::AtMost>(c);
    const std::vector<RootId> counted = limit.count == 1 ? countedBy(limit, id) : std::vector<RootId>();
    for (const RootId other : counted) {
      counted_.emplace(std::tuple(id, c, other));
      if (other != counted.front()) equations_.push_back({counted.front(), other, limit.merging});
    }
    for (const auto& [from, roles, seed] : type.handovers) {
      if (from != c || counted.empty()) continue;
      connect(id, counted.front(), roles);
      for (const Concept given : types_.seeds[seed]) {
        if (clauses_.demandOf<demand::Marker>(given) == nullptr) tell(counted.front(), given);
      }
    }
  }
  meetDemands(id);
}

void Roots::meetDemands(RootId id) {
  for (const Concept c : types_[roots_[id].type].demands) {
    if (const auto* edge = clauses_.demandOf<demand::EdgeTo>(c))
      connect(id, rootOf(edge->target), types_.roleSets.of(edge->role));
    if (const auto* loop = clauses_.demandOf<demand::Loop>(c))
      connect(id, id, types_.roleSets.of(loop->role));
    if (const auto* be = clauses_.demandOf<demand::Be>(c))
      equations_.push_back({id, rootOf(be->value), be->merging});
  }
  const auto loop = clauses_.ofLoop.empty() ? edgeNumbers_.end() : edgeNumbers_.find({id, id});
  if (loop == edgeNumbers_.end()) return;
  for (const Role role : types_.roleSets[roots_[id].edges[loop->second].roles]) {
    if (const auto found = clauses_.ofLoop.find(role); found != clauses_.ofLoop.end())
      tell(id, found->second);
  }
}

std::vector<TypeId> Roots::types() const {
  boost::unordered_flat_set<TypeId> distinct;
  forEach([&](const Root& root) { distinct.insert(root.type); });
  return {distinct.begin(), distinct.end()};
}

void Roots::choose() {
  while (types_.choose(types_.below(types()))) {
    types_.saturate();
    for (std::size_t r = 0; r < roots_.size(); ++r) wake(RootId(r));
    saturate();
  }
}

Roots::Verdict Roots::verdict() {
  Verdict verdict;
  const std::vector<TypeGraph::Verdict> below = types_.verdicts();
  std::set<OriginId> faults;
  for (std::size_t r = 0; r < roots_.size(); ++r) {
    poll();
    if (!isLive(RootId(r))) continue;
    const TypeGraph::Type& type = types_[roots_[r].type];
    const auto& [fault, open] = below[roots_[r].type];
    if (fault) faults.insert(*fault);
    verdict.open = verdict.open || open || std::ranges::any_of(type.limits, [&](Concept c) {
                     const demand::AtMost& limit = *clauses_.demandOf<demand::AtMost>(c);
                     return limit.count > 1 &&
                            countedBy(limit, RootId(r)).size() + types_.counted(type, limit) > limit.count;
                   });
  }
  for (const OriginId origin : faults) verdict.conflicts.push_back({origin});
  std::set<std::pair<Value, Value>> reported;
  for (const auto& [left, right, merging] : clashes_) {
    poll();
    const Root& a = roots_[find(left)];
    const Root& b = roots_[find(right)];
    if (&a == &b || !reported.insert(std::minmax(a.name, b.name)).second) continue;
    // In another order, a `==` that has met the unknown value would have met both names.
    if (derivesNames_ && (a.hadUnknown || b.hadUnknown) && areTexts(a.name, b.name, dictionary_)) {
      verdict.open = true;
    } else {
      verdict.conflicts.push_back({merging.origin, {}, {a.name, b.name}});
    }
  }
  return verdict;
}

}  // namespace ontology::description
