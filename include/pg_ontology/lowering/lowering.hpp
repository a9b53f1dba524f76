// From syntax to logic: resolves names, checks arities, infers types and interns constants.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "pg_ontology/base/dictionary.hpp"
#include "pg_ontology/language/ast.hpp"
#include "pg_ontology/logic/program.hpp"
#include "pg_ontology/logic/settings.hpp"
#include "pg_ontology/lowering/parameter_types.hpp"

namespace ontology {

/// What the parameters of a query become.
enum class ParametersAs : bool { Constants, Relations };

struct LoweringInput {
  std::span<const ast::Statement> stored;
  /// The label and text of each stored statement. Those of `local` are added to a copy.
  std::shared_ptr<const std::vector<Origin>> origins;
  std::shared_ptr<const std::vector<Source>> sources;
  std::span<const ast::Statement> local;  // a query text, if there is one
  std::span<const std::string> parameters;
  ParametersAs parametersAs = ParametersAs::Constants;
  /// Without a query text: the predicates that will be asked about. By default, all.
  std::function<Goals(const Program&)> goals;
  Scope scope = Scope::AnyData;
  /// The codes that rows of a coded table have: all, or those among the given ones.
  std::function<std::vector<std::string>(SourceId, const std::vector<std::string>*)> codesIn;
  /// Whether the first stored statement is there only for the names in its body.
  bool declares = false;
};

struct Lowered {
  Program program;
  /// An auxiliary predicate with one observer rule for each `?` clause. Its types are the answer's.
  std::optional<PredicateId> query;
  std::vector<std::string> columnNames;
  /// Whether a constant was read by the host in a way that may depend on the time or on its settings, or the
  /// rows of a coded table had a say, or the host has resolved a routine.
  bool sessionDependent = false;
  ParameterTypes parameters;  // if they are relations
  /// What the query reads, although only the rows of a coded table can name it.
  std::vector<PredicateId> unmentioned;
};

/// In the result, a `_` under `not` is projected away by a rule of its own, an `=` between two terms is
/// substituted away, and no rule has both head atoms and equalities.
/// A statement whose types clash is left out, with all that depends on it, unless the query or a goal needs
/// it. Throws Undefined for an unknown predicate in `local`, and Clash naming both places.
Lowered lower(const LoweringInput& input, TypeSystem& types, Dictionary& dictionary);

/// Whether it is about the names, arities or types in statements.
inline bool isFaultOfStatements(const Error& error) {
  const ErrorCode code = error.code();
  return code == ErrorCode::Syntax || code == ErrorCode::Undefined || code == ErrorCode::Clash;
}

/// What has to hold of everything stored: one arity a predicate, and definitions that are neither repeated,
/// derived, bound nor recursive. Throws Clash naming both places, or Syntax.
void checkSignatures(std::span<const ast::Statement> stored, std::span<const ast::Statement> added,
                     std::span<const Source> sources);

/// The user's predicate with this name, or with this local name if only one IRI has it.
/// Throws Undefined and suggests the nearest name.
PredicateId findPredicate(const Program& program, std::string_view name);

}  // namespace ontology
