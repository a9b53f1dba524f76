#include "pg_ontology/description/type_graph.hpp"

#include <limits>
#include <utility>

#include "pg_ontology/base/supervision.hpp"

namespace ontology::description {

TypeGraph::TypeGraph(const Clauses& clauses)
    : clauses_(clauses), tells_(clauses.roles.size()), roleSets(clauses.roles) {
  for (const auto& [crossing, reached] : clauses.crossings) {
    if (crossing.first != kTop) tells_[crossing.second] = true;
  }
}

bool TypeGraph::carriesConcepts(RoleSet roles) const {
  return std::ranges::any_of(roleSets[roles], [&](Role role) { return tells_[role]; });
}

TypeId TypeGraph::typeOf(ConceptSet seed) {
  const auto [entry, isNew] = bySeed_.try_emplace(seed, TypeId(types_.size()));
  if (!isNew) return entry->second;
  Type& type = types_.emplace_back();
  add(type, kTop);
  for (const Concept c : seeds[seed]) add(type, c);
  close(type);
  wake(entry->second);
  return entry->second;
}

void TypeGraph::add(Type& type, Concept c) {
  if (type.members.insert(c).second) type.label.push_back(c);
}

void TypeGraph::close(Type& type) {
  while (type.closed < type.label.size()) {
    poll();
    const Concept c = type.label[type.closed++];
    for (const Concept implied : clauses_[c].implied) add(type, implied);
    clauses_.forEachConjunction(
        c, type.label, [&](Concept other) { return type.has(other); },
        [&](Concept /*other*/, Concept both) { add(type, both); });
  }
}

void TypeGraph::open(Type& type, Concept c) {
  constexpr std::size_t kFewRoles = 16;
  const Clauses::OfConcept& clauses = clauses_[c];
  if (clauses.crosses.size() > kFewRoles) {
    type.crossing.push_back({c, std::nullopt});
  } else {
    for (const Role role : clauses.crosses) type.crossing.push_back({c, role});
  }
  type.news = type.news || clauses.isFiller;
  if (std::holds_alternative<std::monostate>(clauses.demand) ||
      clauses_.demandOf<demand::Marker>(c) != nullptr)
    return;
  if (const auto* successors = clauses_.demandOf<demand::Successors>(c)) {
    const auto [entry, isNew] = firstLinks_.try_emplace(c);
    if (isNew)
      entry->second = {roleSets.of(successors->role), seeds.of({successors->filler}), successors->count};
    return type.links.push_back(entry->second);
  }
  if (const auto* fault = clauses_.demandOf<demand::Fault>(c); fault != nullptr && !type.fault)
    type.fault = fault->origin;
  (clauses_.demandOf<demand::AtMost>(c) != nullptr ? type.limits : type.demands).push_back(c);
}

void TypeGraph::wake(TypeId type) {
  if (!std::exchange(types_[type].queued, true)) queue_.push_back(type);
}

void TypeGraph::saturate() {
  while (!queue_.empty()) {
    const TypeId next = queue_.back();
    queue_.pop_back();
    types_[next].queued = false;
    process(next);
  }
}

void TypeGraph::process(TypeId id) {
  Type& type = types_[id];
  for (bool again = true; again;) {
    poll();
    close(type);
    while (type.opened < type.label.size()) open(type, type.label[type.opened++]);
    for (Link& link : type.links) {
      if (!link.merged) follow(id, link);
    }
    again = type.opened < type.label.size();
    for (const Concept limit : type.limits) again = applyLimit(type, limit) || again;
  }
  const bool news = std::exchange(type.news, false);
  for (const PortId port : type.ports) {
    if (refresh(ports_[port]) || news)
      std::ranges::for_each(ports_[port].listeners, [&](TypeId above) { wake(above); });
  }
}

// Without a port, the link starts afresh with the type of its seed.
void TypeGraph::follow(TypeId id, Link& link) {
  Type& type = types_[id];
  do {
    poll();
    const TypeId target = link.port ? targetOf(link) : typeOf(link.seed);
    Concepts more;
    for (; link.told < type.crossing.size(); ++link.told) {
      // Those of kTop come first, and in EL no other goes down.
      const bool isAfterTop = type.crossing[link.told].from != kTop &&
                              (link.told == 0 || type.crossing[link.told - 1].from == kTop);
      if (isAfterTop && !carriesConcepts(link.roles)) {
        link.told = std::numeric_limits<std::uint32_t>::max();
        break;
      }
      std::ranges::copy_if(across(type.crossing[link.told], link.roles), std::back_inserter(more),
                           [&](Concept c) { return lacks(target, link.seed, c); });
    }
    if (!more.empty()) link.seed = seeds.with(link.seed, more);
    if (!link.port || !more.empty()) {
      link.port = portOf(typeOf(link.seed), roleSets.inverted(link.roles));
      link.heard = link.taken = 0;
      ports_[*link.port].listeners.push_back(id);
    }
    const auto receive = [&](Concept c) {
      if (clauses_.demandOf<demand::Marker>(c) == nullptr) add(type, c);
    };
    const Port& port = ports_[*link.port];
    while (link.heard < port.message.size()) receive(port.message[link.heard++]);
    const RoleSet before = link.roles;
    for (const auto& handovers = types_[port.type].handovers; link.taken < handovers.size(); ++link.taken) {
      std::ranges::for_each(seeds[handovers[link.taken].seed], receive);
      link.roles = roleSets.unite(link.roles, roleSets.inverted(handovers[link.taken].roles));
    }
    if (link.roles != before) link = {link.roles, link.seed, link.count};
  } while (!link.port);
}

bool TypeGraph::counts(const Link& link, const demand::AtMost& limit) const {
  return !link.merged && link.port && roleSets.has(link.roles, limit.role) &&
         types_[targetOf(link)].has(limit.filler);
}

std::size_t TypeGraph::counted(const Type& type, const demand::AtMost& limit) const {
  std::size_t count = 0;
  for (const Link& link : type.links) count += counts(link, limit) ? link.count : 0;
  return count;
}

// Returns whether a link has to be followed anew.
bool TypeGraph::applyLimit(Type& type, Concept c) {
  const demand::AtMost& limit = *clauses_.demandOf<demand::AtMost>(c);
  Link* first = nullptr;
  bool united = false;
  for (Link& link : type.links) {
    if (!counts(link, limit)) continue;
    if (link.count > limit.count && !type.fault) type.fault = limit.merging.origin;
    if (limit.count > 1) continue;
    if (type.has(limit.outside)) {
      type.handovers.push_back({c, link.roles, link.seed});
      link.merged = type.news = true;
    } else if (first == nullptr) {
      first = &link;
    } else {
      *first = {roleSets.unite(first->roles, link.roles), seeds.with(first->seed, seeds[link.seed])};
      link.merged = united = true;
    }
  }
  return united;
}

TypeGraph::PortId TypeGraph::portOf(TypeId type, RoleSet roles) {
  const auto [entry, isNew] = byEdge_.try_emplace({type, roles}, PortId(ports_.size()));
  if (isNew) {
    types_[type].ports.push_back(entry->second);
    refresh(ports_.emplace_back(Port{type, roles}));
  }
  return entry->second;
}

bool TypeGraph::refresh(Port& port) {
  const std::size_t before = port.message.size();
  for (const auto& crossing = types_[port.type].crossing; port.read < crossing.size(); ++port.read)
    std::ranges::copy(across(crossing[port.read], port.roles), std::back_inserter(port.message));
  return port.message.size() > before;
}

std::span<const Concept> TypeGraph::across(Crossing crossing, RoleSet roles) {
  const auto [c, only] = crossing;
  if (only) return roleSets.has(roles, *only) ? clauses_.across(c, *only) : std::span<const Concept>();
  const auto [entry, isNew] = across_.try_emplace({c, roles});
  if (isNew) {
    Concepts reached;
    for (const Role role : roleSets[roles])
      std::ranges::copy(clauses_.across(c, role), std::back_inserter(reached));
    if (!reached.empty()) entry->second = seeds.of(std::move(reached));
  }
  return entry->second == ConceptSet() ? std::span<const Concept>() : seeds[entry->second];
}

bool TypeGraph::breaks(const Type& type, Concept c) const {
  const auto* choice = clauses_.demandOf<demand::OneOf>(c);
  return choice != nullptr &&
         std::ranges::none_of(choice->disjuncts, [&](Concept each) { return type.has(each); });
}

// As far as the implications alone show.
bool TypeGraph::clashes(const Type& type, Concept disjunct) const {
  Concepts label = type.label;
  boost::unordered_flat_set<Concept> added;
  const auto has = [&](Concept c) { return type.has(c) || added.contains(c); };
  const auto gain = [&](Concept c) {
    if (!type.has(c) && added.insert(c).second) label.push_back(c);
  };
  gain(disjunct);
  for (std::size_t k = type.label.size(); k < label.size(); ++k) {
    poll();
    const Concept c = label[k];
    if (clauses_.demandOf<demand::Fault>(c) != nullptr) return true;
    std::ranges::for_each(clauses_[c].implied, gain);
    clauses_.forEachConjunction(c, label, has, [&](Concept /*other*/, Concept both) { gain(both); });
  }
  return false;
}

bool TypeGraph::choose(std::span<const TypeId> types) {
  bool chose = false;
  for (const TypeId id : types) {
    Type& type = types_[id];
    for (const Concept c : type.demands) {
      poll();
      if (!breaks(type, c)) continue;
      const Concepts& disjuncts = clauses_.demandOf<demand::OneOf>(c)->disjuncts;
      add(type, *std::find_if(disjuncts.begin(), disjuncts.end() - 1,
                              [&](Concept each) { return !clashes(type, each); }));
      close(type);
      wake(id);
      chose = hasChosen_ = true;
    }
  }
  return chose;
}

std::vector<TypeId> TypeGraph::below(std::span<const TypeId> types) const {
  std::vector<TypeId> found;
  std::vector<bool> seen(types_.size());
  const auto reach = [&](TypeId type) {
    if (!seen[type]) found.push_back(type);
    seen[type] = true;
  };
  std::ranges::for_each(types, reach);
  for (std::size_t k = 0; k < found.size(); ++k) {  // NOLINT(modernize-loop-convert): it grows
    poll();
    for (const Link& link : types_[found[k]].links) {
      if (!link.merged) reach(targetOf(link));
    }
  }
  return found;
}

bool TypeGraph::needsRoot(TypeId id) const {
  const Type& type = types_[id];
  return std::ranges::any_of(type.demands, [&](Concept c) {
    const auto* loop = clauses_.demandOf<demand::Loop>(c);
    const auto countsLoop = [&](Concept limit) {
      return forwards(clauses_.demandOf<demand::AtMost>(limit)->role) == loop->role;
    };
    return clauses_.demandOf<demand::EdgeTo>(c) != nullptr || clauses_.demandOf<demand::Be>(c) != nullptr ||
           (loop != nullptr && std::ranges::any_of(type.limits, countsLoop));
  });
}

std::vector<TypeGraph::Verdict> TypeGraph::verdicts() const {
  std::vector<Verdict> verdicts(types_.size());
  std::vector<bool> rootsOnly;
  for (std::size_t t = 0; t < types_.size(); ++t) rootsOnly.push_back(needsRoot(TypeId(t)));
  Graph above(types_.size());
  std::vector<std::uint32_t> pending;
  for (std::uint32_t t = 0; t < types_.size(); ++t) {
    poll();
    const Type& type = types_[t];
    const auto isExceeded = [&](Concept c) {
      const demand::AtMost& limit = *clauses_.demandOf<demand::AtMost>(c);
      return counted(type, limit) + (type.has(limit.outside) ? 1 : 0) > limit.count;
    };
    Verdict& verdict = verdicts[t] = {
        type.fault, std::ranges::any_of(type.limits, isExceeded) ||
                        std::ranges::any_of(type.demands, [&](Concept c) { return breaks(type, c); })};
    for (const Link& link : type.links) {
      if (link.merged) continue;
      above[targetOf(link)].push_back(t);
      verdict.open = verdict.open || rootsOnly[targetOf(link)];
    }
    if (verdict.fault || verdict.open) pending.push_back(t);
  }
  while (!pending.empty()) {
    poll();
    const std::uint32_t lower = pending.back();
    pending.pop_back();
    for (const std::uint32_t upper : above[lower]) {
      const Verdict old = verdicts[upper];
      verdicts[upper] = {old.fault ? old.fault : verdicts[lower].fault, old.open || verdicts[lower].open};
      if (old.fault != verdicts[upper].fault || old.open != verdicts[upper].open) pending.push_back(upper);
    }
  }
  return verdicts;
}

}  // namespace ontology::description
