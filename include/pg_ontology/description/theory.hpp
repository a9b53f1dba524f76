// Rules that have the shapes of the description logic SROIQ, as clauses that each speak of one value or one
// edge.
//
// Their models are forests: the values of the data are roots, and each invented value hangs below the one
// that it was invented for. A rule of another shape stays a rule. It may read roots, or be one that no clause
// depends on.
#pragma once

#include <span>
#include <string>
#include <variant>

#include "pg_ontology/description/roles.hpp"
#include "pg_ontology/logic/problem.hpp"

namespace ontology::description {

/// A set of values: a unary predicate, or a part of a rule.
using Concept = Id<struct ConceptTag>;
using Concepts = std::vector<Concept>;
/// Every value has it.
inline constexpr Concept kTop{0};

/// How two values come to be one.
struct Merging {
  OriginId origin;
  bool names = false;  // two text constants may
};

/// What having a concept demands of a value, beyond other concepts.
namespace demand {

/// So many different neighbours in the filler.
struct Successors {
  Role role;
  Concept filler;
  unsigned count = 1;
  OriginId differ;  // the constraint that keeps them apart
};
struct EdgeTo {
  Role role;
  Value target;
};
struct Loop {
  Role role;
};
struct AtMost {
  Role role;
  Concept filler;
  unsigned count = 1;
  Merging merging;
  Concept outside;  // a Marker
};
/// It has a neighbour that an AtMost counts, and that is not below it. Only the graph of types uses this.
struct Marker {};
struct Be {
  Value value;
  Merging merging;
};
struct OneOf {
  Concepts disjuncts;
};
struct Fault {
  OriginId origin;
};
/// The nullary predicate holds.
struct Signal {
  PredicateId predicate;
};

}  // namespace demand

using Demand = std::variant<std::monostate, demand::Successors, demand::EdgeTo, demand::Loop, demand::AtMost,
                            demand::Marker, demand::Be, demand::OneOf, demand::Fault, demand::Signal>;

struct Clauses {
  struct OfConcept {
    Concepts implied;
    std::vector<std::pair<Concept, Concept>> conjunctions;  // another concept, and the one that both make
    Demand demand;
    std::optional<PredicateId> predicate;
    Roles crosses;          // by which it says something of the neighbours
    bool isFiller = false;  // of an AtMost
  };

  std::vector<OfConcept> concepts{1};
  boost::unordered_flat_map<std::pair<Concept, Concept>, Concept> conjunctions;  // the lesser first
  boost::unordered_flat_map<std::pair<Concept, Role>, Concepts> crossings;
  boost::unordered_flat_map<PredicateId, Concept> ofPredicate;
  boost::unordered_flat_map<Value, Concept> ofValue;  // which only that value has
  boost::unordered_flat_map<Role, Concept> ofLoop;    // by forward role
  RoleBox roles;

  const OfConcept& operator[](Concept c) const { return concepts[c]; }
  template <class Kind>
  const Kind* demandOf(Concept c) const {
    return std::get_if<Kind>(&concepts[c].demand);
  }
  /// What a value in the concept gives to its neighbours by the role.
  std::span<const Concept> across(Concept c, Role role) const {
    const auto found = crossings.find({c, role});
    return found == crossings.end() ? std::span<const Concept>() : found->second;
  }
  /// Calls `visit(other, both)` for each conjunction of `c` with a concept of the label, from the shorter
  /// side.
  template <class Has, class Visitor>
  void forEachConjunction(Concept c, const Concepts& label, Has has, Visitor visit) const {
    constexpr std::size_t kProbeCost = 2;
    if (concepts[c].conjunctions.size() <= kProbeCost * label.size()) {
      for (const auto& [other, both] : concepts[c].conjunctions) {
        if (has(other)) visit(other, both);
      }
      return;
    }
    for (std::size_t k = 0, size = label.size(); k < size; ++k) {  // it may grow
      const auto found = conjunctions.find({std::min(c, label[k]), std::max(c, label[k])});
      if (found != conjunctions.end()) visit(label[k], found->second);
    }
  }
};

/// How far from the roots the rules that are no clauses can look.
struct Reach {
  bool spans = false;    // a variable of theirs can hold an invented value
  bool anchored = true;  // each such variable is connected to one that cannot
  /// How many edges away it is at most. Nothing if a complex role leads to it.
  std::optional<std::size_t> radius = 0;
  std::vector<bool> letters;  // by role, in both directions: those on the way
  /// The letters of each complex role that is read between two roots. Its path may go down a tree and up
  /// again.
  std::vector<std::vector<bool>> detours;
  bool detoursJoinConstants = true;  // no rule reads such a role of an unknown value
};

struct Theory {
  /// The facts of a predicate that the rules derive for the clauses.
  struct Feed {
    PredicateId from;
    std::variant<Concept, Role, Merging> into;
  };
  struct Check {
    PredicateId broken;  // nullary
    OriginId origin;
  };

  Clauses clauses;
  /// With all the predicates, facts and inputs. Its rules are those that are no clauses, and have one head
  /// atom each.
  Program program;
  Goals goals;                // for those of the problem; nothing reads them
  std::vector<Rule> closure;  // the chains and inclusions behind the complex roles that those rules read
  std::vector<Rule> blanks;   // facts with invented values
  std::vector<Feed> feeds;
  std::vector<Check> checks;
  Reach reach;

  bool negates = false;
  bool separates = false;     // a rule has `!=`
  bool mergesNames = false;   // by any `==`
  bool derivesNames = false;  // by one that is no fact
};

/// Or why the rules do not have these shapes. The program has no paths or definitions. Each of the `classes`
/// gets a concept.
std::variant<Theory, std::string> recognize(const Problem& problem, const Goals& classes = {});

}  // namespace ontology::description
