// The values of the data, each with a type. They tell each other concepts along their edges, as types do
// along links, and an "at most one" may merge them. Values with the same seed share all that is below them.
#pragma once

#include "pg_ontology/base/dictionary.hpp"
#include "pg_ontology/description/type_graph.hpp"
#include "pg_ontology/engine/outcome.hpp"

namespace ontology::description {

class Roots {
 public:
  using RootId = Id<struct RootTag>;
  struct Edge {
    RootId to;
    RoleSet roles;
  };
  struct Root {
    Value name;  // a constant, if one has been merged into it
    TypeId type;
    std::vector<Edge> edges;  // some may lead to roots that have been merged away

   private:
    friend class Roots;
    RootId into;
    ConceptSet seed;
    Concepts inbox;
    bool typed = false;
    bool queued = false;
    bool hadUnknown = false;
  };

  /// With the facts that the program has for the predicates of the clauses.
  Roots(const Theory& theory, const Program& facts, TypeGraph& types, const Dictionary& dictionary);

  /// Adds a fact of a feed.
  void add(const Theory::Feed& feed, Row fact);
  /// Returns whether anything has happened since the last time.
  bool saturate();
  /// Chooses disjuncts until none is missing.
  void choose();

  /// Of all roots and what is below them. Only a OneOf, an AtMost above one or a nominal makes it open.
  struct Verdict {
    std::vector<Conflict> conflicts;
    bool open = false;
  };
  Verdict verdict();

  /// Those that have not been merged away.
  template <class Visitor>
  void forEach(Visitor visit) const {
    for (std::size_t r = 0; r < roots_.size(); ++r) {
      if (isLive(RootId(r))) visit(roots_[r]);
    }
  }
  const Root& operator[](RootId root) const { return roots_[root]; }
  bool isLive(RootId root) const { return roots_[root].into == root; }
  /// The distinct types of the roots.
  std::vector<TypeId> types() const;
  bool hasMerged() const { return hasMerged_; }
  /// The value that stands for all that have been merged with this one.
  Value nameOf(Value value);
  /// The pairs of constants that have been merged. They connect each group.
  const std::vector<std::pair<Value, Value>>& aliases() const { return aliases_; }

 private:
  struct Equation {
    RootId left;
    RootId right;
    Merging merging;
  };

  RootId rootOf(Value value);
  RootId find(RootId root);
  void wake(RootId root);
  void tell(RootId root, Concept c);
  void connect(RootId from, RootId to, RoleSet roles);
  void connectOneWay(RootId from, RootId to, RoleSet roles);
  void merge(Equation equation);
  void retype(RootId id);
  void process(RootId id);
  void meetDemands(RootId id);
  std::vector<RootId> countedBy(const demand::AtMost& limit, RootId id) const;

  const Clauses& clauses_;
  const bool derivesNames_;
  TypeGraph& types_;
  const Dictionary& dictionary_;
  std::deque<Root> roots_;
  boost::unordered_flat_map<Value, RootId> byValue_;
  boost::unordered_flat_map<std::pair<RootId, RootId>, std::uint32_t> edgeNumbers_;
  boost::unordered_flat_set<std::tuple<RootId, Concept, RootId>>
      counted_;  // a root, its AtMost and a neighbour
  std::vector<RootId> queue_;
  std::vector<Equation> equations_;
  std::vector<Equation> clashes_;
  std::vector<std::pair<Value, Value>> aliases_;
  bool hasMerged_ = false;
};

}  // namespace ontology::description
