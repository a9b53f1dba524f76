// Makes the concepts that stand for the parts of rules. Equal parts get the same concept.
#pragma once

#include "pg_ontology/description/theory.hpp"

namespace ontology::description {

/// Ends the attempt to read a program as a theory.
struct Unfit {
  std::string reason;
};

class ClauseWriter {
 public:
  explicit ClauseWriter(Clauses& clauses) : clauses_(clauses) {}

  RoleBox& roles() { return clauses_.roles; }
  bool isSimple(Role role) const { return clauses_.roles.languageOf(role) == nullptr; }

  Concept fresh(Demand demand = {});
  Concept of(PredicateId predicate);
  /// The unary predicate that has the same values. It is added if there is none.
  PredicateId predicateFor(Concept c, Program& program);
  void imply(Concept c, Concept implied);

  // For bodies: concepts that follow from what they describe.
  Concept only(Value value);
  Concept all(Concepts parts);
  Concept some(Role role, Concept filler) { return reachedFrom(filler, inverse(role), 0); }
  /// Of simple roles.
  Role all(Roles parts);
  /// Serves heads too.
  Concept loop(Role role);

  // For heads: concepts from which what they describe follows.
  Concept implying(Concepts parts);
  Role implying(const Roles& parts);
  Concept successors(demand::Successors demand);
  Concept edgeTo(Role role, Value target);
  Concept every(Role role, Concept filler);
  void limit(Concept trigger, demand::AtMost limit);

  /// After all else. Says what the clauses on edges mean for an edge from a value to itself.
  void addLoops();
  /// After that: sends what a concept implies in its place, if nothing else depends on it.
  void shortenCrossings();

 private:
  Concept reachedFrom(Concept start, Role role, std::size_t depth);
  Concept reachedFrom(Concept start, const Roles& word, std::size_t depth);
  void cross(Concept from, Role role, Concept to);

  Clauses& clauses_;
  boost::unordered_flat_map<std::pair<Concept, Role>, Concept> reached_;
  boost::unordered_flat_map<std::pair<Concept, Role>, Concept> successors_;
  boost::unordered_flat_map<std::pair<Value, Role>, Concept> edges_;
  boost::unordered_flat_map<std::pair<Role, Role>, Role> joins_;
  boost::unordered_flat_map<Concepts, Concept> implying_;
};

}  // namespace ontology::description
