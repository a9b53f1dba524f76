// The steps of a tableau that choose or invent, and their order.
#include "blocking.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "tableau.hpp"

namespace ontology::description {

// After a clash it finishes the generation at hand, which may hold more clashes, but invents no further one.
bool Tableau::run() {
  isSealed_ = !isCore_;
  do {
    propagate();
  } while (chooseDisjunct() || chooseMerge() || (!clashed_ && invent()));
  if (!clashed_ && !hidesNoMatch(forest_, blocked_, theory_.reach))
    throw Inconclusive{
        "the query joins invented values at any depth, or follows a chain down to them and up again"};
  return !clashed_;
}

bool Tableau::chooseDisjunct() {
  for (; !disjunctions_.empty(); disjunctions_.pop_front()) {
    const auto [id, c] = disjunctions_.front();
    const Node& node = forest_[id];
    const Concepts& disjuncts = clauses_.demandOf<demand::OneOf>(c)->disjuncts;
    if (!node.isLive() || node.failed ||
        std::ranges::any_of(disjuncts, [&](Concept each) { return node.has(each); }))
      continue;
    stable::Literals options;
    for (const Concept each : disjuncts) options.push_back(proofs_.isIn(node.term, each));
    const std::size_t chosen = proofs_.choose(node.proofs.at(c), options);
    add({id, options[chosen]}, disjuncts[chosen]);
    return true;
  }
  return false;
}

// Of any n + 1 neighbours, two are the same.
bool Tableau::chooseMerge() {
  for (; !crowded_.empty(); crowded_.pop_back()) {
    const auto [id, c] = crowded_.back();
    if (!forest_[id].isLive() || forest_[id].failed) continue;
    const demand::AtMost& limit = *clauses_.demandOf<demand::AtMost>(c);
    const std::vector<Found> counted = countedBy(limit.role, limit.filler, id);
    if (counted.size() <= limit.count) continue;
    Proof premise = forest_[id].proofs.at(c);
    stable::Literals options;
    std::vector<Equation> equations;
    for (std::size_t i = 0; i <= limit.count; ++i) {
      premise = proofs_.both(premise, counted[i].proof);
      for (std::size_t j = 0; j < i; ++j) {
        budget_.spendRows(1);
        const NodeId a = counted[j].node;
        const NodeId b = counted[i].node;
        if (const auto differ = apart(a, b, limit.merging)) {
          premise = proofs_.both(premise, differ->first);
          continue;
        }
        options.push_back(proofs_.areSame(forest_[a].term, forest_[b].term));
        equations.push_back({a, b, options.back(), limit.merging});
      }
    }
    if (options.empty()) {
      clash(id, premise, limit.merging.origin);
      continue;
    }
    equations_.push_back(equations[proofs_.choose(premise, options)]);
    return true;
  }
  return false;
}

// A root does not rely on an invented value of another tree, which may be blocked or pruned.
bool Tableau::isSatisfied(NodeId id, const demand::Successors& successors) {
  boost::unordered_flat_map<SkolemTerm, unsigned> groups;
  unsigned constants = 0;
  for (const Node::Edge& edge : forest_[id].edges) {
    poll();
    const Node& neighbour = forest_[edge.to];
    if (edge.role != successors.role || !neighbour.isLive() || !neighbour.has(successors.filler)) continue;
    if (!forest_[id].parent && neighbour.parent && neighbour.parent != id) continue;
    if (successors.count == 1 ||
        (neighbour.value.isConstant() && ++constants == successors.count && !theory_.derivesNames))
      return true;
    boost::unordered_flat_set<SkolemTerm> own;
    for (const Node::Distinction& distinction : neighbour.distinctions) {
      if (own.insert(distinction.group).second && ++groups[distinction.group] == successors.count)
        return true;
    }
  }
  return false;
}

bool Tableau::invent() {
  Blocking blocking = blockingOf(forest_, theory_.reach, promoted_);
  blocked_ = std::move(blocking.blocked);
  const std::size_t before = forest_.size();
  for (const NodeId id : blocking.free) {
    const Node& node = forest_[id];
    for (const Concept c : node.successors) {
      const demand::Successors& successors = *clauses_.demandOf<demand::Successors>(c);
      if (isSatisfied(id, successors)) continue;
      const Proof proof = node.proofs.at(c);
      for (unsigned number = 1; number <= successors.count; ++number) {
        budget_.spendSteps(1);
        Node child{
            .value = {Value::Tag::Null, 0}, .term = proofs_.termOf(node.term, c, number), .parent = id};
        if (successors.count > 1)
          child.distinctions.push_back({proofs_.termOf(node.term, c, 1), number, proof, successors.differ});
        const NodeId made = addNode(std::move(child), proof);
        add({made, proof}, successors.filler);
        addEdge(id, made, successors.role, proof);
      }
    }
  }
  return forest_.size() > before;
}

}  // namespace ontology::description
