// What the functions that serve a call have in common.
#pragma once

#include "pg_ontology/execute/executor.hpp"
#include "pg_ontology/lowering/lowering.hpp"
#include "pg_ontology/reasoner/reasoner.hpp"

namespace ontology {

/// Null if the call lowers all statements, whatever its query.
const StatementIndex* indexFor(const Call& call);

/// The stored statements alone, for all predicates or for some goals.
Lowered lowerCall(const Call& call, Dictionary& dictionary, std::function<Goals(const Program&)> goals = {});
struct QuestionLowering {
  const Program* peer = nullptr;  // if it has converted the types of its sources, so does the result
  ParametersAs parametersAs = ParametersAs::Constants;
};
/// With a query text.
Lowered lowerCall(const Call& call, const Question& question, Dictionary& dictionary,
                  QuestionLowering how = {});

/// For a call that asks only about constraints and equalities.
inline Goals noGoals(const Program& /*program*/) {
  return {};
}

inline Call aboutAllFacts(Call call) {
  call.settings.scope = Scope::Facts;
  return call;
}

inline Context contextFor(const Call& call, Dictionary& dictionary) {
  return {call.database, dictionary, call.settings, call.trace};
}

/// The user's predicates that can have facts: neither auxiliary nor given by a `define`.
Goals userPredicates(const Program& program);

/// Throws NoModel and names the conflicts, if there are any.
void requireModel(const Entailment& result, const std::shared_ptr<const std::vector<Origin>>& origins,
                  const Context& context);

}  // namespace ontology
