#include "pg_ontology/provenance/final_facts.hpp"

#include <algorithm>

#include "pg_ontology/analysis/termination.hpp"
#include "pg_ontology/engine/source_step.hpp"
#include "pg_ontology/execute/executor.hpp"
#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/logic/dependencies.hpp"

namespace ontology {
namespace {

class FinalFactsWriter {
 public:
  explicit FinalFactsWriter(TracedProgram& traced)
      : traced_(traced),
        program_(traced.program),
        components_(stronglyConnected(dependencyGraph(program_))) {}

  Goals run(Context& context) {
    const NullFlow flow(program_, {}, NullFlow::Merging::Follow);
    const std::vector<bool> endless = analyzeTermination(program_, flow).endless;
    const Graph readers = reversed(dependencyGraph(program_));
    std::vector<std::uint32_t> starts;
    for (std::size_t r = 0; r < endless.size(); ++r) {
      if (endless[r]) starts.push_back(program_.rules[r].head[0].predicate);
    }
    const std::vector<bool> cut = reachable(readers, starts);
    for (const Aggregate& aggregate : program_.aggregates) {
      if (recurs(aggregate)) starts.push_back(aggregate.result);
    }
    const std::vector<bool> unsure = reachable(readers, std::move(starts));
    for (const Aggregate& aggregate : program_.aggregates) {
      if (!unsure[aggregate.result]) continue;
      refuseInventedGroups(aggregate, flow);
      wanted_.insert({aggregate.result, aggregate.matches});
      // Where the chase is cut, that nothing more follows does not show that the recursion is monotone.
      if (recurs(aggregate) && !cut[aggregate.result]) allowInterimValues(aggregate);
    }
    if (wanted_.empty()) return {};
    ask(context);
    shieldReaders();
    std::set<PredicateId> negated;
    for (const Rule& rule : program_.rules) {
      for (const Atom& atom : rule.body.negative) {
        if (unsure[atom.predicate]) negated.insert(atom.predicate);
      }
    }
    return {negated.begin(), negated.end()};
  }

 private:
  bool recurs(const Aggregate& aggregate) const {
    return components_.cyclic[components_.of[aggregate.result]];
  }

  void refuseInventedGroups(const Aggregate& aggregate, const NullFlow& flow) const {
    for (unsigned k = 0; k < groupArity(program_, aggregate); ++k) {
      if (flow.at({aggregate.result, k}).none()) continue;
      throw Error(ErrorCode::Unsupported,
                  "the fact holds, but its derivation cannot be traced through a group that is invented",
                  "The aggregate depends on a recursion through one, or on an endless chase: " +
                      program_.describe(aggregate.origin),
                  "Ask for the facts that it is derived from.");
    }
  }

  void allowInterimValues(const Aggregate& aggregate) {
    const Aggregation::Function function = aggregate.aggregation->function;
    if (function != Aggregation::Function::Count && function != Aggregation::Function::Sum) return;
    traced_.interim.insert(aggregate.result);
    for (std::size_t p = 0; p < components_.of.size(); ++p) {
      if (components_.of[p] == components_.of[aggregate.result]) shielded_.emplace(p);
    }
    wanted_.insert(shielded_.begin(), shielded_.end());
  }

  /// With the same rules. A plan keeps no matches once it has their aggregate.
  PredicateId addTwinOf(PredicateId matches, Program& program) const {
    const PredicateId twin = program.addAuxiliary("matches", program_.predicates[matches].types);
    for (const Rule& rule : program_.rules) {
      if (rule.head.empty() || rule.head[0].predicate != matches) continue;
      program.rules.emplace_back(rule).head[0].predicate = twin;
      program.rules.back().observer = true;
    }
    return twin;
  }

  void ask(Context& context) {
    freezeInputs(program_, context);
    Problem problem{.program = program_, .goals = {wanted_.begin(), wanted_.end()}, .keepUnknowns = true};
    const Goals asked = problem.goals;
    for (PredicateId& goal : problem.goals) {
      if (std::ranges::count(program_.aggregates, goal, &Aggregate::matches) > 0)
        goal = addTwinOf(goal, problem.program);
    }
    Entailment truth = entail(problem, context);
    if (!truth.conflicts.empty()) {
      // The history is to show how equalities clash. An aggregate that they depend on sees no merge.
      std::erase_if(problem.program.rules, equates);
      truth = entail(problem, context);
    }
    for (std::size_t g = 0; g < problem.goals.size(); ++g) {
      const PredicateId table = program_.addAuxiliary("final", program_.predicates[asked[g]].types);
      program_.predicates[table].facts = factsOf(truth.facts[g]);
      traced_.finals.emplace(asked[g], table);
    }
  }

  void shieldReaders() {
    for (Rule& rule : program_.rules) {
      for (const Atom& atom : std::vector(rule.body.positive)) {
        if (!shielded_.contains(atom.predicate) || rule.head.empty() || invents(rule)) continue;
        if (components_.of[rule.head[0].predicate] != components_.of[atom.predicate])
          rule.body.positive.push_back({traced_.finals.at(atom.predicate), atom.terms});
      }
    }
  }

  TracedProgram& traced_;
  Program& program_;
  Components components_;
  std::set<PredicateId> wanted_;
  std::set<PredicateId> shielded_;  // the predicates of the recursions that have interim values
};

}  // namespace

Goals addFinalFacts(TracedProgram& traced, Context& context) {
  return traced.program.aggregates.empty() ? Goals{} : FinalFactsWriter(traced).run(context);
}

void guardZeros(TracedProgram& traced) {
  Program& program = traced.program;
  if (program.aggregates.empty() || std::ranges::none_of(program.rules, equates)) return;
  traced.replaced = program.addAuxiliary("replaced", 1);
  for (Rule& rule : program.rules) {
    for (const Atom& atom : std::vector(rule.body.negative)) {
      if (aggregateWithNonEmpty(program, atom.predicate) == nullptr) continue;
      for (const Variable variable : variablesOf(atom))
        rule.body.negative.push_back({*traced.replaced, {variable}});
    }
  }
}

}  // namespace ontology
