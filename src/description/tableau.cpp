// The steps that choose nothing.
#include "tableau.hpp"

#include <utility>

#include "facts.hpp"
#include "pg_ontology/base/overloaded.hpp"

namespace ontology::description {
namespace {

constexpr std::uint64_t kRowsPerFact = 2;

template <class Item>
Item takeFirst(std::deque<Item>& queue) {
  Item first = std::move(queue.front());
  queue.pop_front();
  return first;
}

}  // namespace

Tableau::Tableau(const Theory& theory, const RuleIndex& rules, Proofs& proofs, RoleSets& roleSets,
                 SearchBudget& budget, Context& context)
    : theory_(theory),
      clauses_(theory.clauses),
      rules_(rules),
      proofs_(proofs),
      roleSets_(roleSets),
      budget_(budget),
      dictionary_(context.dictionary),
      matcher_(
          rules, forest_,
          [this](Value value, RuleMatcher::Missing missing) {
            return missing == RuleMatcher::Missing::Add || roots_.contains(value) ? std::optional(find(value))
                                                                                  : std::nullopt;
          },
          proofs, context) {}

void Tableau::load(const Part& part) {
  for (const auto& [predicate, values] : part) {
    poll();
    RuleMatcher::Arguments arguments;
    for (const Value value : values) arguments.push_back(find(value).node);
    const std::optional<Theory::Feed> into = feedOf(predicate, clauses_);
    into ? feed(*into, arguments, kTrue) : matcher_.add({predicate, arguments, kTrue});
  }
}

void Tableau::becomeCore() {
  isCore_ = true;
  for (const auto& [value, only] : clauses_.ofValue) add(find(value), only);
  matcher_.addBodiless();
}

void Tableau::hear(Concept edge) {
  const auto& [role, target] = *clauses_.demandOf<demand::EdgeTo>(edge);
  for (const Role implied : roleSets_[roleSets_.of(role)]) {
    for (const Concept c : clauses_.across(kTop, implied)) add(find(target), c);
  }
}

void Tableau::meet(Found at, Concept c, const demand::EdgeTo& edge) {
  if (inertEdges_ == nullptr || !(*inertEdges_)[c]) {
    const Found target = find(edge.target);
    return addEdge(at.node, target.node, edge.role, proofs_.both(at.proof, target.proof));
  }
  met_->insert(c);
  for (const Role implied : roleSets_[roleSets_.of(edge.role)]) {
    for (const Concept from : {kTop, clauses_.ofValue.at(edge.target)}) {
      for (const Concept reached : clauses_.across(from, inverse(implied))) add(at, reached);
    }
  }
}

NodeId Tableau::addNode(Node node, Proof proof) {
  const NodeId id(forest_.size());
  forest_.push_back(std::move(node));
  add({id, proof}, kTop);
  return id;
}

Found Tableau::find(Value value) {
  const auto [entry, isNew] = roots_.try_emplace(value, NodeId(forest_.size()));
  if (isNew && isSealed_) throw NeedsCore{};
  if (isNew) addNode({.value = value, .term = proofs_.termOf(value)}, kTrue);
  return resolve({entry->second});
}

Found Tableau::resolve(Found found) {
  for (; forest_[found.node].state == Node::State::Merged; found.node = forest_[found.node].into)
    found.proof = proofs_.both(found.proof, forest_[found.node].merged);
  return found;
}

boost::unordered_flat_map<NodeId, std::vector<Value>> Tableau::aliases() {
  boost::unordered_flat_map<NodeId, std::vector<Value>> names;
  for (const auto& [value, first] : roots_) {
    poll();
    if (const NodeId node = resolve({first}).node; value.isConstant() && forest_[node].hasAliases)
      names[node].push_back(value);
  }
  return names;
}

void Tableau::add(Found at, Concept c) {
  Node& node = forest_[at.node];
  if (!node.isLive() || !node.proofs.try_emplace(c, at.proof).second) return;
  budget_.spendRows(kRowsPerFact);
  node.label.push_back(c);
  arrivals_.push_back({at.node, c});
}

void Tableau::addEdge(NodeId from, NodeId to, Role role, Proof proof) {
  if (!forest_[from].isLive() || !forest_[to].isLive() || edges_.contains({from, to, role})) return;
  const auto addOneWay = [&](NodeId start, Node::Edge edge) {
    if (!edges_.try_emplace({start, edge.to, edge.role}, proof).second) return;
    budget_.spendRows(kRowsPerFact);
    forest_[start].edges.push_back(edge);
    newEdges_.emplace_back(start, edge);
  };
  for (const Role implied : roleSets_[roleSets_.of(role)]) {
    addOneWay(from, {to, implied, proof});
    addOneWay(to, {from, inverse(implied), proof});
  }
}

void Tableau::send(const Node& from, Concept c, const Node::Edge& edge) {
  for (const Concept reached : clauses_.across(c, edge.role)) {
    if (!forest_[edge.to].isLive() || forest_[edge.to].has(reached) ||
        clauses_.demandOf<demand::Marker>(reached) != nullptr)
      continue;
    add({edge.to, proofs_.both(from.proofs.at(c), edge.proof)}, reached);
  }
}

void Tableau::mirror(std::optional<PredicateId> predicate, RuleMatcher::Arguments arguments, Proof proof) {
  if (!predicate || rules_.readers[*predicate].empty()) return;
  if (rules_.spanning[*predicate] ||
      std::ranges::none_of(arguments, [&](NodeId id) { return forest_[id].value.isInvented(); }))
    matcher_.add({*predicate, std::move(arguments), proof});
}

void Tableau::feed(const Theory::Feed& feed, const RuleMatcher::Arguments& arguments, Proof proof) {
  std::visit(Overloaded{[&](Concept c) {
                          add({arguments[0], proof}, c);
                        },
                        [&](Role role) { addEdge(arguments[0], arguments[1], role, proof); },
                        [&](Merging merging) {
                          equations_.push_back({arguments[0], arguments[1], proof, merging});
                        }},
             feed.into);
}

void Tableau::clash(NodeId node, Proof proof, OriginId origin) {
  clashed_ = true;
  if (!std::exchange(forest_[node].failed, true)) proofs_.refute(proof, origin);
}

// The rules come first, so that the names that are stated to be the same are merged before anything counts
// them.
void Tableau::propagate() {
  while (true) {
    poll();
    if (const RuleMatcher::Fact* fact = matcher_.step()) {
      budget_.spendRows(kRowsPerFact);
      if (const auto into = rules_.feeds.find(fact->predicate); into != rules_.feeds.end())
        feed(*into->second, fact->arguments, fact->proof);
      if (const auto check = rules_.checks.find(fact->predicate); check != rules_.checks.end()) {
        clashed_ = true;
        proofs_.refute(fact->proof, check->second);
      }
    } else if (!equations_.empty()) {
      merge(takeFirst(equations_));
    } else if (!arrivals_.empty()) {
      process(takeFirst(arrivals_));
    } else if (!newEdges_.empty()) {
      const auto [from, edge] = takeFirst(newEdges_);
      processEdge(from, edge);
    } else if (!unchecked_.empty()) {
      for (const NodeId id : std::exchange(unchecked_, {})) checkLimits(id);
    } else {
      return;
    }
  }
}

void Tableau::process(Arrival arrival) {
  const NodeId id = arrival.node;
  const Concept c = arrival.c;
  Node& node = forest_[id];
  if (!node.isLive()) return;
  const Clauses::OfConcept& clauses = clauses_[c];
  const Proof proof = node.proofs.at(c);
  for (const Concept implied : clauses.implied) add({id, proof}, implied);
  clauses_.forEachConjunction(
      c, node.label, [&](Concept other) { return node.has(other); },
      [&](Concept other, Concept both) {
        if (!node.has(both)) add({id, proofs_.both(proof, node.proofs.at(other))}, both);
      });
  const bool crosses = !clauses.crosses.empty();
  if (crosses) node.crossing.push_back(c);
  for (std::size_t e = 0; (crosses || clauses.isFiller) && e < node.edges.size(); ++e) {
    poll();
    send(node, c, node.edges[e]);
    if (clauses.isFiller) recheck(node.edges[e].to);
  }
  mirror(clauses.predicate, {id}, proof);
  std::visit(
      Overloaded{[](std::monostate) {}, [](demand::Marker) {},
                 [&](const demand::Successors&) { node.successors.push_back(c); },
                 [&](const demand::EdgeTo& edge) {
                   meet({id, proof}, c, edge);
                 },
                 [&](const demand::Loop& loop) { addEdge(id, id, loop.role, proof); },
                 [&](const demand::AtMost&) {
                   node.limits.push_back(c);
                   recheck(id);
                 },
                 [&](const demand::Be& be) {
                   const Found other = find(be.value);
                   equations_.push_back({id, other.node, proofs_.both(proof, other.proof), be.merging});
                 },
                 [&](const demand::OneOf&) { disjunctions_.push_back(arrival); },
                 [&](const demand::Fault& fault) { clash(id, proof, fault.origin); },
                 [&](const demand::Signal& signal) {
                   matcher_.add({signal.predicate, {}, proof});
                 }},
      clauses.demand);
}

void Tableau::processEdge(NodeId from, Node::Edge edge) {
  const Node& node = forest_[from];
  if (!node.isLive() || !forest_[edge.to].isLive()) return;
  for (const Concept c : node.crossing) send(node, c, edge);
  for (const auto& [other, implied] : clauses_.roles.joinsOf(edge.role)) {
    if (const auto found = edges_.find({from, edge.to, other}); found != edges_.end())
      addEdge(from, edge.to, implied, proofs_.both(edge.proof, found->second));
  }
  recheck(from);
  if (edge.role != forwards(edge.role)) return;
  mirror(clauses_.roles.predicateOf(edge.role), {from, edge.to}, edge.proof);
  if (const auto loop = clauses_.ofLoop.find(edge.role); from == edge.to && loop != clauses_.ofLoop.end())
    add({from, edge.proof}, loop->second);
}

void Tableau::recheck(NodeId id) {
  if (!forest_[id].limits.empty() && !std::exchange(forest_[id].queued, true)) unchecked_.push_back(id);
}

std::optional<std::pair<Proof, OriginId>> Tableau::apart(NodeId a, NodeId b, Merging merging) {
  const Node& one = forest_[a];
  const Node& other = forest_[b];
  if (one.value.isConstant() && other.value.isConstant()) {
    const bool texts = areTexts(one.value, other.value, dictionary_);
    if (texts && !merging.names && theory_.derivesNames)
      throw Inconclusive{"two names that = meets may yet be merged by =="};
    if (!texts || !merging.names) return std::pair(kTrue, merging.origin);
  }
  for (const Node::Distinction& mine : one.distinctions) {
    for (const Node::Distinction& theirs : other.distinctions) {
      if (mine.group == theirs.group && mine.number != theirs.number)
        return std::pair(proofs_.both(mine.proof, theirs.proof), mine.origin);
    }
  }
  return std::nullopt;
}

void Tableau::merge(Equation equation) {
  const Found left = resolve({equation.left, equation.proof});
  const Found right = resolve({equation.right, left.proof});
  if (left.node == right.node || !forest_[left.node].isLive() || !forest_[right.node].isLive()) return;
  const Proof proof = right.proof;
  if (const auto differ = apart(left.node, right.node, equation.merging))
    return clash(left.node, proofs_.both(proof, differ->first), differ->second);

  // What the data has stays, then a root, then the older.
  const auto rank = [&](NodeId id) {
    const Node& node = forest_[id];
    return std::tuple(!node.value.isConstant(), node.value.isInvented(), node.parent.has_value(),
                      std::size_t{id});
  };
  const bool keepsLeft = rank(left.node) < rank(right.node);
  const NodeId kept = keepsLeft ? left.node : right.node;
  const NodeId gone = keepsLeft ? right.node : left.node;
  Node& node = forest_[gone];
  prune(gone);
  node.state = Node::State::Merged;
  node.into = kept;
  node.merged = proof;
  forest_[kept].hasAliases = forest_[kept].hasAliases || node.value.isConstant();
  for (const Concept c : node.label) {
    if (!forest_[kept].has(c)) add({kept, proofs_.both(node.proofs.at(c), proof)}, c);
  }
  for (const auto& [to, role, reason] : node.edges) {
    poll();
    if (to == gone || forest_[to].isLive())
      addEdge(kept, to == gone ? kept : to, role, proofs_.both(reason, proof));
  }
  for (const auto& [group, number, reason, origin] : node.distinctions)
    forest_[kept].distinctions.push_back({group, number, proofs_.both(reason, proof), origin});
  matcher_.moveFacts(gone);
}

// The node that it goes into invents its own successors. Keeping these too could make the merging go on for
// ever.
void Tableau::prune(NodeId top) {
  for (std::vector<NodeId> pending{top}; !pending.empty();) {
    const NodeId parent = pending.back();
    pending.pop_back();
    for (const Node::Edge& edge : forest_[parent].edges) {
      poll();
      if (Node& child = forest_[edge.to]; child.isLive() && child.parent == parent) {
        child.state = Node::State::Pruned;
        pending.push_back(edge.to);
      }
    }
  }
}

std::vector<Found> Tableau::countedBy(Role role, Concept filler, NodeId id) {
  std::vector<Found> counted;
  for (const Node::Edge& edge : forest_[id].edges) {
    poll();
    const Node& neighbour = forest_[edge.to];
    if (edge.role == role && neighbour.isLive() && neighbour.has(filler))
      counted.push_back({edge.to, proofs_.both(edge.proof, neighbour.proofs.at(filler))});
  }
  return counted;
}

void Tableau::checkLimits(NodeId id) {
  Node& node = forest_[id];
  node.queued = false;
  if (!node.isLive()) return;
  for (const Concept c : node.limits) {
    const demand::AtMost& limit = *clauses_.demandOf<demand::AtMost>(c);
    const std::vector<Found> counted = countedBy(limit.role, limit.filler, id);
    for (const Found& each : counted) {
      if (std::optional<NodeId>& parent = forest_[each.node].parent; !node.parent && parent && parent != id) {
        parent.reset();
        promoted_ = true;
        recheck(each.node);
      }
      if (limit.count == 1 && each.node != counted.front().node) {
        const Proof proof = proofs_.both(node.proofs.at(c), proofs_.both(counted.front().proof, each.proof));
        equations_.push_back({counted.front().node, each.node, proof, limit.merging});
      }
    }
    if (limit.count > 1 && counted.size() > limit.count) crowded_.push_back({id, c});
  }
}

}  // namespace ontology::description
