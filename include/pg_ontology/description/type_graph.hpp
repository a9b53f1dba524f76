// What the Horn clauses say of a value, given the concepts that it gets from outside: its seed.
//
// Values with the same seed have the same tree below them, so each seed is saturated once, as a type, and the
// trees become a finite graph. A type only ever learns from below. What it tells a successor goes into that
// one's seed, and so leads to another type. "At most one" merges two successors by uniting their seeds, and a
// successor with the neighbour above by handing its seed up. Every step is a consequence, and at the end the
// graph unravels into a model, which is therefore universal. See Kazakov, "Consequence-Driven Reasoning for
// Horn SHIQ Ontologies", and Eiter et al., "Query Rewriting for Horn-SHIQ Plus Rules".
//
// The other clauses are left out, which gives a lower bound, and a type that breaks one is *open*. Choosing
// disjuncts may then give a model, and so an upper bound. See Zhou et al., "PAGOdA: Pay-As-You-Go Ontology
// Query Answering Using a Datalog Reasoner".
#pragma once

#include <boost/unordered/unordered_flat_set.hpp>

#include "pg_ontology/description/sets.hpp"

namespace ontology::description {

using TypeId = Id<struct TypeTag>;

class TypeGraph {
 public:
  using PortId = Id<struct PortTag>;
  /// To so many successors of one type.
  struct Link {
    RoleSet roles;
    ConceptSet seed;
    unsigned count = 1;
    bool merged = false;  // into another link, or into the neighbour above
    std::optional<PortId> port;
    // How far it has got in the type's `crossing`, in the port's message and in the successor's `handovers`.
    std::uint32_t told = 0;
    std::uint32_t heard = 0;
    std::uint32_t taken = 0;
  };
  /// A successor that has turned out to be the outside neighbour of an AtMost.
  struct Handover {
    Concept limit;
    RoleSet roles;
    ConceptSet seed;
  };
  /// What a concept gives to the neighbours by one role. Without a role: by many, which are looked up.
  struct Crossing {
    Concept from;
    std::optional<Role> role;
  };
  struct Type {
    Concepts label;  // in the order of their arrival
    boost::unordered_flat_set<Concept> members;
    std::vector<Crossing> crossing;
    Concepts limits;
    Concepts demands;  // all but Successors, AtMost and Marker
    std::vector<Link> links;
    std::vector<Handover> handovers;
    std::optional<OriginId> fault;

    bool has(Concept c) const { return members.contains(c); }

   private:
    friend class TypeGraph;
    std::vector<PortId> ports;
    std::uint32_t closed = 0;  // so much of the label has had its implications
    std::uint32_t opened = 0;  // and so much its demands
    bool queued = false;
    bool news = false;  // for those above, besides the messages
  };
  /// Of a type and all below it.
  struct Verdict {
    std::optional<OriginId> fault;
    bool open = false;
  };

  explicit TypeGraph(const Clauses& clauses);

  /// It is complete after the next saturate().
  TypeId typeOf(ConceptSet seed);
  void saturate();
  /// Gives each of these types a disjunct of each OneOf that it breaks. Returns whether any did.
  bool choose(std::span<const TypeId> types);
  /// Whether a seed with the concept would make another type. A choice is no consequence of the seed.
  bool lacks(TypeId type, ConceptSet seed, Concept c) const {
    return hasChosen_ ? !seeds.has(seed, c) && c != kTop : !types_[type].has(c);
  }

  const Type& operator[](TypeId type) const { return types_[type]; }
  std::size_t size() const { return types_.size(); }
  TypeId targetOf(const Link& link) const { return ports_[link.port.value()].type; }
  /// What a value of the type gives to the neighbour that these roles lead to. Valid until the graph changes.
  std::span<const Concept> message(TypeId type, RoleSet roles) { return ports_[portOf(type, roles)].message; }
  /// Whether a concept other than kTop crosses by one of these roles.
  bool carriesConcepts(RoleSet roles) const;
  /// These, and all below them.
  std::vector<TypeId> below(std::span<const TypeId> types) const;
  /// By type, for a value that is a root: EdgeTo, Be and its neighbours among the roots are left to the
  /// caller.
  std::vector<Verdict> verdicts() const;
  /// Whether a value of the type needs what only a root can have.
  bool needsRoot(TypeId type) const;
  /// How many successors the AtMost counts.
  std::size_t counted(const Type& type, const demand::AtMost& limit) const;

 private:
  struct Port {
    TypeId type;
    RoleSet roles;  // that lead out of it
    Concepts message;
    std::uint32_t read = 0;
    std::vector<TypeId> listeners;
  };

  void add(Type& type, Concept c);
  void close(Type& type);
  void open(Type& type, Concept c);
  void wake(TypeId type);
  void process(TypeId id);
  void follow(TypeId id, Link& link);
  bool applyLimit(Type& type, Concept c);
  bool counts(const Link& link, const demand::AtMost& limit) const;
  bool breaks(const Type& type, Concept c) const;
  bool clashes(const Type& type, Concept disjunct) const;
  PortId portOf(TypeId type, RoleSet roles);
  bool refresh(Port& port);
  std::span<const Concept> across(Crossing crossing, RoleSet roles);

  const Clauses& clauses_;
  std::vector<bool> tells_;  // by role: whether a concept other than kTop crosses by it
  std::deque<Type> types_;
  std::deque<Port> ports_;
  std::vector<TypeId> queue_;
  boost::unordered_flat_map<ConceptSet, TypeId> bySeed_;
  boost::unordered_flat_map<std::pair<TypeId, RoleSet>, PortId> byEdge_;
  boost::unordered_flat_map<std::pair<Concept, RoleSet>, ConceptSet> across_;
  boost::unordered_flat_map<Concept, Link> firstLinks_;
  bool hasChosen_ = false;

 public:
  Sets<Concept> seeds;
  RoleSets roleSets;
};

}  // namespace ontology::description
