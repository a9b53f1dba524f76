// Applies the rules that are no clauses to the facts of one attempt, and keeps the proof of each match.
#pragma once

#include <boost/container/small_vector.hpp>
#include <functional>

#include "forest.hpp"
#include "pg_ontology/engine/calculator.hpp"

namespace ontology::description {

/// The attempt has met something that it cannot reason about.
struct Inconclusive {
  std::string reason;
};

/// The rules by what they read. They have no negation.
struct RuleIndex {
  explicit RuleIndex(const Theory& theory);

  std::vector<const Rule*> bodiless;
  std::vector<std::vector<std::pair<const Rule*, std::size_t>>> readers;  // by predicate: a rule and its atom
  std::vector<bool> spanning;  // by predicate: whether its facts with invented values are read
  boost::unordered_flat_map<PredicateId, const Theory::Feed*> feeds;
  boost::unordered_flat_map<PredicateId, OriginId> checks;
};

class RuleMatcher {
 public:
  using Arguments = boost::container::small_vector<NodeId, 2>;
  struct Fact {
    PredicateId predicate;
    Arguments arguments;
    Proof proof;
  };

  /// Gives the node of a value. If it has none yet, `Missing` says what to do.
  enum class Missing : bool { Skip, Add };
  using Finder = std::function<std::optional<Found>(Value, Missing)>;

  RuleMatcher(const RuleIndex& rules, const Forest& forest, Finder find, Proofs& proofs, Context& context);

  void addBodiless();
  void add(Fact fact);
  /// States the facts of a node that has been merged of the one that it went into.
  void moveFacts(NodeId gone);
  /// Takes the next new fact, and adds the heads of the matches that use it. Null if there is none.
  const Fact* step();
  /// Those that have no node that is gone.
  std::vector<const Fact*> factsOf(PredicateId predicate) const;

 private:
  using FactId = std::uint32_t;
  struct Match {
    const Rule& rule;
    std::vector<std::optional<NodeId>> nodes;  // by variable
    std::vector<bool> done;                    // by atom
    Proof proof;
  };
  struct ArgumentsHash {
    std::size_t operator()(const std::pair<PredicateId, Arguments>& fact) const {
      return boost::hash_range(fact.second.begin(), fact.second.end()) * 31 + fact.first;
    }
  };

  static Match start(const Rule& rule);
  bool isLive(const Fact& fact) const;
  void extend(Match match, std::size_t atom, const Fact& fact);
  void complete(Match match);
  bool passesTests(Match& match);

  const RuleIndex& rules_;
  const Forest& forest_;
  Finder find_;
  Proofs& proofs_;
  Calculator calculator_;
  std::deque<Fact> facts_;
  std::deque<FactId> pending_;
  boost::unordered_flat_set<std::pair<PredicateId, Arguments>, ArgumentsHash> known_;
  boost::unordered_flat_map<PredicateId, std::vector<FactId>> byPredicate_;
  boost::unordered_flat_map<std::pair<PredicateId, NodeId>, std::vector<FactId>> byArgument_;
  boost::unordered_flat_map<NodeId, std::vector<FactId>> byNode_;
};

}  // namespace ontology::description
