// Native text that parses back to the same tree, with no need for a prefix declaration.
#pragma once

#include <string>
#include <string_view>

#include "pg_ontology/language/ast.hpp"

namespace ontology {

enum class WithLabel : bool { No, Yes };

std::string print(const ast::Statement& statement, WithLabel withLabel = WithLabel::Yes);
std::string print(const ast::Atom& atom);
std::string print(const ast::Term& term);

/// Bare where the language allows it, else in angle brackets.
std::string printPredicate(std::string_view name);
/// The same for the type of a cast.
std::string printType(std::string_view name);
/// Bare where the language allows it, else quoted.
std::string printText(std::string_view text);

}  // namespace ontology
