// How a problem is solved, as a tree. It holds no data, so it can be printed, cached and run any number of
// times. What depends on the data is a FirstOf, or a Replan that is planned when it is reached.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "pg_ontology/chase/bag_program.hpp"
#include "pg_ontology/chase/bounds.hpp"
#include "pg_ontology/compile/sql_plan.hpp"
#include "pg_ontology/equality/axioms.hpp"
#include "pg_ontology/monadic/upper_rules.hpp"
#include "pg_ontology/plan/constraints.hpp"
#include "pg_ontology/stable/division.hpp"
#include "pg_ontology/stable/planning.hpp"

namespace ontology {

namespace description {
struct Theory;
}

struct AggregatePlan;
struct MemberPlan;
struct Plan;
struct RecursionPlan;
using Subplan = std::shared_ptr<const Plan>;

/// Rules after the passes, with the predicates whose facts are wanted.
struct Task {
  Program program;
  Goals goals;
};

/// A problem on its way down the table of strategies.
struct Request {
  Problem problem;
  Settings settings;
  std::size_t firstStrategy = 0;
  std::optional<std::string> obstacle;  // to the methods for endless chases, if one has been tried
};

namespace node {

/// Semi-naive evaluation, with union-find for the equalities. It invents values if the rules do, and ends.
struct Chase {
  Task task;
  Keep keep;
  bool allConflicts;
};

struct Summaries {
  BagProgram bags;
  Goals goals;
  Keep keep;
};

struct Parsimonious {
  Task task;
  Keep keep;
};

/// A search, which may leave the problem undecided.
struct Bounds {
  Task task;
  BoundsOptions options;
  Request request;  // to say why, if it does
};

/// Grounds what depends on a choice over the facts of the stratified part, and solves it.
struct Stable {
  Problem problem;  // its program is the open part
  Subplan settled;  // has a goal for each handover
  /// The same without the constraints, if it has some and all conflicts are wanted. Else null.
  Subplan unchecked;
  std::vector<stable::Division::Handover> handovers;
  std::size_t predicates = 0;  // of the problem as it was posed
  std::vector<Rule> checks;    // its constraints and equalities
  Twins twins;
  stable::GroundingPlan grounding;
};

/// Takes the equalities out, by merging what they equate in problems that have none. Those depend on the
/// merges.
struct Merge {
  Request request;
};

/// Takes `==` out, by finding the names that it merges. The rest is planned once they are known.
struct Names {
  Request request;
};

/// Runs the problem with its undecided axioms as constraints, and then sees whether that result is exact.
struct Triggers {
  Subplan strict;
  Request request;
};

/// Finds the matches of rules that span bags, and then solves the rest with those as facts.
struct Marks {
  /// A rule that reads such facts, but derives facts over constants.
  struct Exit {
    UpperRules::Entry question;
    PredicateId matches;
  };
  Request request;
  UpperRules upper;
  std::vector<Exit> exits;
};

/// Reasons on the types of values, for rules that have the shapes of a description logic.
struct Types {
  Request request;
  std::shared_ptr<const description::Theory> theory;
  bool mayYield = false;  // a large search is left to the stable models, if they need none
};

/// Finds the members of some classes by their codes, and hands them to the rest as relations.
struct Members {
  std::shared_ptr<const MemberPlan> classes;
  Subplan rest;
};

/// Computes aggregates from the facts that each plan below finds, and hands their values to the later ones.
struct Aggregates {
  std::shared_ptr<const AggregatePlan> plan;
  std::vector<Subplan> below;  // by layer
  Subplan rest;
};

/// The same for a recursion through an aggregate.
struct Recursion {
  std::shared_ptr<const RecursionPlan> plan;
  Subplan below;
  Subplan rest;
};

/// Runs all its steps, unless one finds that there is no model.
struct Sequence {
  struct Step {
    Subplan plan;
    /// The source that takes the facts of its one goal. With none, its facts are part of the result.
    std::optional<SourceId> into;
  };
  std::vector<Step> steps;
  bool allConflicts = false;
};

/// Runs its alternatives until one decides the problem.
struct FirstOf {
  std::vector<Subplan> alternatives;
};

/// Plans the rest when it is reached, with the parameters as constants.
struct Replan {
  Request request;
  bool readsFirst = false;  // the sources become stated facts, so that the planner sees where the NULLs are
};

/// Has the host's executor run the Datalog rewriting of the question, or leaves it undecided.
struct Sql {
  /// The rewriting, or why there is none. If neither, it is made when the node is reached.
  std::variant<std::monostate, std::shared_ptr<const SqlPlan>, Error> rewriting;
};

/// Chooses between the engine and SQL by the size of the sources, and turns to SQL when memory runs out.
struct Evaluate {
  Subplan engine;
  Subplan sql;
  std::vector<SourceId> sources;
  std::optional<std::string> foreign;  // a source for whose sake SQL is tried first
  bool sizesFirst = false;
};

/// Leaves the problem undecided.
struct Refuse {
  Error error;
};

}  // namespace node

struct Plan {
  std::variant<node::Chase, node::Summaries, node::Parsimonious, node::Bounds, node::Stable, node::Merge,
               node::Names, node::Triggers, node::Marks, node::Types, node::Members, node::Sequence,
               node::FirstOf, node::Replan, node::Sql, node::Evaluate, node::Refuse, node::Aggregates,
               node::Recursion>
      node;
  std::string method;  // a sentence: what it does, and why that is exact. May be empty
  /// In turn, each takes the goals that stand for its constraints off the end of the node's result.
  std::vector<ConstraintChecks> checks;

  std::string strategy;
  std::vector<Trace::Node::PassedOver> passedOver;  // the earlier strategies
};

inline Subplan subplan(Plan plan) {
  return std::make_shared<const Plan>(std::move(plan));
}

std::vector<const Plan*> childrenOf(const Plan& plan);
/// The inputs of the node itself.
std::vector<Input> inputsOf(const Plan& plan);
/// The tree as ontology_explain shows it, before anything has run.
Trace::Node outlineOf(const Plan& plan);

}  // namespace ontology
