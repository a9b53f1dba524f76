// One attempt to build a model, with the choices that the proofs so far suggest.
//
// It applies the clauses, merges what an AtMost or a nominal equates, and invents successors, but none below
// a value that looks like an earlier one together with its parent. If nothing clashes, copying those earlier
// trees gives a model. See Motik, Shearer and Horrocks, "Hypertableau Reasoning for Description Logics". It
// never backtracks: a clash is recorded, and the next attempt starts afresh. So one attempt learns from all
// the parts of the data at once.
//
// An invented value that a root counts, and that is not its child, becomes a root. That keeps the copies from
// being counted, but may go on for ever, so the budget ends it.
#pragma once

#include <set>

#include "parts.hpp"
#include "pg_ontology/engine/search_budget.hpp"
#include "rule_matcher.hpp"

namespace ontology::description {

class Tableau {
 public:
  Tableau(const Theory& theory, const RuleIndex& rules, Proofs& proofs, RoleSets& roleSets,
          SearchBudget& budget, Context& context);

  /// Thrown if a part other than the core needs a value that it does not have.
  struct NeedsCore {};

  void load(const Part& part);
  /// Gives it the values that the rules name. Without this it can have no value but those that it has now.
  void becomeCore();
  /// Gives the core what an inert edge from some part would.
  void hear(Concept edge);
  /// Lets a part leave out these edges. It notes each one that it has left out in `met`.
  void leaveOut(const std::vector<bool>& inertEdges, std::set<Concept>& met) {
    inertEdges_ = &inertEdges;
    met_ = &met;
  }
  /// Whether it has found a model. Throws Inconclusive if the rules could match where it has not looked.
  bool run();

  const Forest& forest() const { return forest_; }
  const RuleMatcher& facts() const { return matcher_; }
  Found find(Value value);
  /// By node: the constants that it stands for, if there are several.
  boost::unordered_flat_map<NodeId, std::vector<Value>> aliases();

 private:
  struct Arrival {
    NodeId node;
    Concept c;
  };
  struct Equation {
    NodeId left;
    NodeId right;
    Proof proof;
    Merging merging;
  };

  NodeId addNode(Node node, Proof proof);
  Found resolve(Found found);
  void add(Found at, Concept c);
  void addEdge(NodeId from, NodeId to, Role role, Proof proof);
  void send(const Node& from, Concept c, const Node::Edge& edge);
  void mirror(std::optional<PredicateId> predicate, RuleMatcher::Arguments arguments, Proof proof);
  void feed(const Theory::Feed& feed, const RuleMatcher::Arguments& arguments, Proof proof);
  void clash(NodeId node, Proof proof, OriginId origin);

  void propagate();
  void meet(Found at, Concept c, const demand::EdgeTo& edge);
  void process(Arrival arrival);
  void processEdge(NodeId from, Node::Edge edge);
  void merge(Equation equation);
  void prune(NodeId top);
  /// The proof that they differ, if there is one, and the statement that says so.
  std::optional<std::pair<Proof, OriginId>> apart(NodeId a, NodeId b, Merging merging);
  void recheck(NodeId id);
  void checkLimits(NodeId id);
  std::vector<Found> countedBy(Role role, Concept filler, NodeId id);
  bool chooseDisjunct();
  bool chooseMerge();
  bool isSatisfied(NodeId id, const demand::Successors& successors);
  bool invent();

  const Theory& theory_;
  const Clauses& clauses_;
  const RuleIndex& rules_;
  Proofs& proofs_;
  RoleSets& roleSets_;
  SearchBudget& budget_;
  const Dictionary& dictionary_;
  Forest forest_;
  RuleMatcher matcher_;
  boost::unordered_flat_map<Value, NodeId> roots_;
  boost::unordered_flat_map<std::tuple<NodeId, NodeId, Role>, Proof> edges_;
  std::deque<Arrival> arrivals_;
  std::deque<std::pair<NodeId, Node::Edge>> newEdges_;
  std::deque<Equation> equations_;
  std::vector<NodeId> unchecked_;
  std::deque<Arrival> disjunctions_;
  std::vector<Arrival> crowded_;  // an AtMost above one may have too many
  std::vector<NodeId> blocked_;   // at the last look
  const std::vector<bool>* inertEdges_ = nullptr;
  std::set<Concept>* met_ = nullptr;
  bool isCore_ = false;
  bool isSealed_ = false;
  bool clashed_ = false;
  bool promoted_ = false;
};

}  // namespace ontology::description
