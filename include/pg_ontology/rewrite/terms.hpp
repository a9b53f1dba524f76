// Small edits and tests on rules and their terms.
#pragma once

#include <map>

#include "pg_ontology/logic/program.hpp"

namespace ontology {

/// Replaces each variable by its image, all at once. The restrictions on one that becomes a constant go.
void replaceVariables(Rule& rule, const std::vector<Term>& images);

/// A copy of `rule` among the variables of `scope`: those with an entry in `given` become that term, and the
/// others new variables.
Rule instantiate(const Rule& rule, const std::vector<std::optional<Term>>& given,
                 std::vector<std::string> scope);

Condition equation(Term left, Term right);

/// Substitutes away each `=` between two terms. False if one is left, between two different constants.
bool solveEquations(Rule& rule);

bool computes(const Condition& condition);

/// The variables of the positive atoms, and those that an `=` computes from them.
Variables boundVariables(const Body& body);

/// Copies those of `restrictions` whose variable the body has, and drops any other that it has.
void restrictLike(Body& body, const std::vector<Restriction>& restrictions);

/// `head(X...) :- body(X...)`
Rule copyRule(PredicateId head, PredicateId body, std::size_t arity, OriginId origin);

/// Makes all bodies and paths read the image of a predicate instead of it.
void redirectReaders(Program& program, const std::map<PredicateId, PredicateId>& images);

/// The variables in the order of their first occurrence. Numbers them in that order within `atoms`.
std::vector<Term> renumber(std::span<Atom> atoms);

}  // namespace ontology
