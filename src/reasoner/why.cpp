#include <algorithm>

#include "pg_ontology/equality/merge_visibility.hpp"
#include "pg_ontology/equality/name_axioms.hpp"
#include "pg_ontology/language/parser.hpp"
#include "pg_ontology/language/printer.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/provenance/tracing.hpp"
#include "pg_ontology/reasoner/calls.hpp"
#include "pg_ontology/reasoner/explanation.hpp"

namespace ontology {
namespace {

/// The fact is read as the body of a query, so that it may have variables.
ast::Atom parseFact(const std::string& text) {
  const std::size_t last = text.find_last_not_of(" \t\r\n");
  const bool stopped = last != std::string::npos && text[last] == '.';
  const std::vector<ast::Statement> statements = last == std::string::npos
                                                     ? std::vector<ast::Statement>{}
                                                     : parse("? :- " + text + (stopped ? "" : "."));
  if (statements.size() == 1) {
    const ast::Body& body = std::get<ast::Query>(statements[0].content).body;
    if (body.positive.size() == 1 && !body.positive[0].path && body.negative.empty() &&
        body.conditions.empty())
      return body.positive[0];
  }
  throw Error(ErrorCode::Syntax, "ontology_why takes one fact", {},
              "Write it as in owns(ann, acme), with _ for any value.");
}

void requireFact(const Program& program, PredicateId goal, const std::string& fact, Context& context) {
  const Entailment result = entail({program, {goal}}, context);
  requireModel(result, program.origins, context);
  if (!result.facts[0].empty()) return;
  Program certain = traceableRules(program, goal).program;
  throw Error(ErrorCode::InvalidParameter, "the fact " + fact + " does not hold",
              dropChoices(certain) ? "Some stable model lacks it." : "It is neither given nor derived.",
              "Ask ontology_answer for the facts of its predicate.");
}

Error untraceableNames(const std::string& obstacle) {
  return {ErrorCode::Unsupported, "the fact holds, but its derivation cannot be traced where == merges names",
          obstacle, "Ask for the facts that it is derived from."};
}

std::optional<OriginId> findRecursiveAggregate(const Program& program) {
  const Components components = stronglyConnected(dependencyGraph(program));
  for (const Aggregate& aggregate : program.aggregates) {
    if (components.cyclic[components.of[aggregate.result]]) return aggregate.origin;
  }
  return std::nullopt;
}

/// Makes each use of another name a step, and each instance of a `==` a fact that `stated` can show. Returns
/// why a derivation may be missed.
std::optional<std::string> traceNames(TracedProgram& traced, Program& stated, const Dictionary& dictionary) {
  Program& program = traced.program;
  if (std::ranges::none_of(program.rules, &Rule::mergesNames)) return std::nullopt;
  if (!program.aggregates.empty())
    throw untraceableNames("An aggregate takes all names of a thing as one: " +
                           program.describe(program.aggregates[0].origin));
  const NameFlow texts = flowOfTexts(program, dictionary);
  std::optional<std::string> obstacle = obstacleToNameAxioms(program, texts, false);
  // With a negation, the axioms could also find one that is wrong.
  if (obstacle && std::ranges::any_of(program.rules, negatesOrDiffers)) throw untraceableNames(*obstacle);
  traced.nameLinks = axiomatizeNames(program, texts);
  program.predicates[*traced.nameLinks].auxiliary = false;
  stated.predicates.insert(stated.predicates.end(),
                           program.predicates.begin() + std::ssize(stated.predicates),
                           program.predicates.end());
  return obstacle;
}

}  // namespace

std::vector<DerivationRow> why(const Call& call, const std::string& fact) {
  const std::string asked = print(parseFact(fact));
  Dictionary dictionary;
  Lowered lowered = lowerCall(call, {"? :- " + asked + "."}, dictionary);
  const PredicateId goal = *lowered.query;
  Context context = contextFor(call, dictionary);
  requireFact(lowered.program, goal, asked, context);

  TracedProgram traced = traceableRules(lowered.program, goal);
  const std::optional<std::string> obstacle = traceNames(traced, lowered.program, dictionary);
  Program& program = traced.program;
  if (const auto choice = dropChoices(program)) {
    const Entailment certain = entail({program, {goal}}, context);
    if (!certain.conflicts.empty() || certain.facts.at(0).empty()) {
      throw Error(ErrorCode::Unsupported,
                  "the fact " + asked + " holds, but its derivation depends on a choice",
                  "This rule leaves a choice between models: " + program.describe(*choice),
                  "ontology_models lists the models.");
    }
  }
  std::vector<DerivationRow> rows;
  const std::optional<OriginId> recursive = findRecursiveAggregate(program);
  const bool found = searchHistories(std::move(traced), goal, context, [&](History& history) {
    if (!history.store()[goal].empty()) rows = derivationOf(goal, history, lowered.program);
    return !rows.empty();
  });
  if (found) return rows;
  if (obstacle) throw untraceableNames(*obstacle);
  if (recursive) {
    throw Error(ErrorCode::Unsupported,
                "the fact " + asked + " holds, but no derivation from final values was found",
                "A value may be the limit of earlier ones in the recursion through: " +
                    lowered.program.describe(*recursive),
                "Ask for the facts that it is derived from.");
  }
  throw Error(ErrorCode::LimitExceeded,
              "the fact " + asked + " holds, but no derivation was found within pg_ontology.search_limit", {},
              "Raise pg_ontology.search_limit.");
}

}  // namespace ontology
