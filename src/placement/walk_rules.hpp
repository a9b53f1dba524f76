// Follows a walk across the tree of invented values.
//
// A path between values of different subtrees passes through a value that the subtree imports, in some state
// of the automaton: a *crossing*. To show that there is a path, each end offers one crossing that it can
// reach, and the two must meet. To show that there is none, each end offers the set of all its crossings, and
// the two must be disjoint. That is the subset construction, with a bit for each crossing as an argument, so
// that only the sets that arise are built.
#pragma once

#include <array>
#include <optional>

#include "value_tree.hpp"
#include "walk.hpp"

namespace ontology::placement {

enum class End : std::uint8_t { Source, Target };

class WalkRules {
 public:
  WalkRules(const ValueTree& tree, const Walk& walk);

  /// What an end offers: a crossing by its address and state, or the bits of a set.
  struct Offer {
    bool isSet;
    End end;
    Terms terms;     // at a node. A set has only the crossings by which paths first reach the node
    Terms exported;  // to its parent. A set has all that they lead to
  };
  /// What an end offers to the root: its own value, or the offer that has come across an edge.
  struct RootOffer {
    std::optional<Terms> edge;
    Terms terms;
  };

  Offer freshOffer(Draft& draft, bool isSet, End end) const;

  /// The node itself is the end.
  Draft starting(const Draft& draft, Term node, const Offer& offer) const;
  /// The end is behind the port, where the child has exported `below`.
  Draft passing(const Draft& draft, Term node, const Terms& port, const Terms& below,
                const Offer& offer) const;
  /// The node can export the offer.
  Draft exporting(const Draft& draft, Term node, const Offer& offer) const;
  /// The node can have the offer from some end.
  Draft having(const Draft& draft, Term node, const Offer& offer) const;
  /// The literal holds. The two offers of a crossing must have the same terms.
  Draft meeting(const Draft& draft, Term node, const Offer& source, const Offer& target) const;
  Draft meetingAtRoot(Draft draft, bool negated, const RootOffer& source, const RootOffer& target);

 private:
  struct Side {
    Helper terminals;  // state
    Terms ownSet;
    Helper own;        // node, crossing
    Helper leads;      // node, port, the child's crossing, the node's
    Helper moved;      // node, port, the child's set, the node's
    Helper anySet;     // node, set
    Helper reached;    // node, set, crossing
    Helper closes;     // node, set, the set that it exports
    Helper inRootSet;  // edge, set, value, state
    Channel sets;
  };

  void addConnections(const Walk& walk);
  void addCrossings(End end, const Terms& terminals);
  void addSets(End end);
  void addClosures(End end);
  void addMeetings();
  Draft reaching(Draft draft, End end, bool isSet, const RootOffer& offer, Terms& crossing) const;

  const Side& side(End end) const { return sides_.at(static_cast<std::size_t>(end)); }
  Side& side(End end) { return sides_.at(static_cast<std::size_t>(end)); }
  std::size_t exportedBits() const { return tree_.width() * states_; }
  std::size_t bits() const { return exportedBits() + states_; }
  Terms crossingOf(std::size_t bit) const;

  const ValueTree& tree_;
  std::size_t states_;
  Helper allStates_;
  Helper connects_;        // node, crossing, crossing
  Helper connectsAtRoot_;  // value, state, value, state
  Helper setsMeet_;        // node, set, set
  std::array<Side, 2> sides_;
  std::map<std::pair<bool, bool>, Helper> meets_;  // by which of two offers have come across an edge
};

}  // namespace ontology::placement
