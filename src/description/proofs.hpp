// What the attempts to build a model have learned, as clauses for a SAT solver.
//
// A value is named by its Skolem term, so a choice such as "the successor of a is a b" means the same in
// every attempt, and is a variable. The proof of a fact is a literal that the choices behind the fact imply.
// Every clause is true in every model, so if they cannot be satisfied there is none.
#pragma once

#include <boost/unordered/unordered_flat_set.hpp>
#include <map>

#include "pg_ontology/description/sets.hpp"
#include "pg_ontology/stable/sat.hpp"

namespace ontology::description {

using Proof = stable::Literal;
using stable::kTrue;
using SkolemTerm = Id<struct SkolemTag>;

class Proofs {
 public:
  SkolemTerm termOf(Value value) { return term({value.bits(), 0, 0}); }
  /// The successors that a demand makes for a value are numbered from 1.
  SkolemTerm termOf(SkolemTerm parent, Concept demand, unsigned number) {
    return term({parent, demand, number});
  }

  Proof both(Proof a, Proof b);
  Proof isIn(SkolemTerm term, Concept c);
  Proof areSame(SkolemTerm a, SkolemTerm b);
  Proof fresh() { return variable(kTop); }
  /// How many variables there are.
  std::size_t size() const { return blamed_.size(); }

  /// Notes that one of the options holds if the premise does. Returns the place of one that the last solution
  /// has, or else of the one whose kind has failed least.
  std::size_t choose(Proof premise, const stable::Literals& options);
  /// The statement rules the proof out.
  void refute(Proof proof, OriginId origin);
  void imply(Proof proof, Proof implied);

  /// Looks for choices that nothing learned rules out, and that make one of the `doubts` false if there are
  /// any.
  bool solve(const stable::Literals& doubts);
  /// After solve() has failed without doubts: statements that together leave no model.
  std::vector<OriginId> core() const;

 private:
  using Key = std::tuple<std::uint32_t, std::uint32_t, std::uint32_t>;

  stable::Sat& sat();
  SkolemTerm term(Key key) { return terms_.try_emplace(key, SkolemTerm(terms_.size())).first->second; }
  Proof choice(Key key, Concept kind);
  Proof variable(Concept blamed);
  void learn(const stable::Literals& clause);

  std::unique_ptr<stable::Sat> sat_;  // most problems need none
  boost::unordered_flat_map<Key, SkolemTerm> terms_;
  boost::unordered_flat_map<Key, Proof> choices_;
  boost::unordered_flat_map<std::pair<std::uint32_t, std::uint32_t>, Proof> gates_;
  boost::unordered_flat_set<std::vector<std::uint32_t>> known_;  // clauses
  /// By variable: the concept of the latest choice behind it. By concept: how often that has led to a clash.
  std::vector<Concept> blamed_;
  boost::unordered_flat_map<Concept, unsigned> failures_;
  std::map<OriginId, Proof> statements_;  // true while a statement counts
  stable::AtomSet solution_;
};

}  // namespace ontology::description
