#pragma once

#include <functional>

#include "pg_ontology/logic/program.hpp"

namespace ontology {

/// Gives each part of the body that meets the rest in one variable, or in none, a rule of its own. What it
/// finds is then one fact, whichever way it was found. The variables of each result are joined by its
/// literals, and numbered without gaps.
std::vector<Rule> withoutBranches(Program& program, Rule rule,
                                  const std::function<bool(const Atom&)>& isCall);

}  // namespace ontology
