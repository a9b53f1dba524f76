// An oracle for stable models: Skolemizes a program, cuts it at a depth and runs the `clingo` binary on it.
//
//   const ClingoResult expected = clingo("a(x) or b(x).", "?(X) :- a(X).");
//   if (expected.finished) ...  // consistent, certain == {}, possible == {"x"}
//
// It takes any negation, `or` (at least one, maybe more), constraints, comparisons, paths, definitions,
// `$term` and + - * on 32-bit integers. It takes equalities only in a program that invents nothing. For
// anything else it throws std::invalid_argument, and std::runtime_error if clingo is missing. There are no
// column types: '1' and 1 differ. A call starts two or three processes, and takes some tens of milliseconds.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ontology::test {

struct ClingoOptions {
  /// A rule instance that would invent a more deeply nested Skolem term is left out. Constants have depth 0.
  /// At most 29.
  unsigned maxDepth = 5;
  /// Skolem functions take the frontier instead of all body variables, which `not` and `!=` may be able to
  /// tell.
  bool frontierOnly = false;
  /// Of processor time, for each run of clingo.
  unsigned maxSeconds = 3;
};

struct ClingoOutcome {
  /// False if clingo ran out of time or memory, and then nothing else here has a meaning.
  bool solved = false;
  /// It was solved and the cut left nothing out, so the result is exact. Otherwise it is that of the cut
  /// program.
  bool finished = false;
  bool consistent = false;
};

/// Rows are sorted and distinct, as "a|b". A true Boolean query has one empty row. With no model there are
/// none.
struct ClingoResult : ClingoOutcome {
  std::vector<std::string> certain;
  std::vector<std::string> possible;
};

/// Each model is its facts over constants, sorted, as "predicate|a|b", without the predicates that start with
/// `$`. The models are sorted and distinct.
struct ClingoModels : ClingoOutcome {
  std::vector<std::vector<std::string>> models;
};

/// Both texts are native. The query text may be empty, and may hold rules and definitions of its own.
ClingoResult clingo(std::string_view program, std::string_view query = {}, const ClingoOptions& options = {});
/// Not `solved` if there are more than `maxModels`.
ClingoModels clingoModels(std::string_view program, const ClingoOptions& options = {},
                          std::size_t maxModels = 2000);
/// For a program in clingo's own language, whose models show their facts as `row(predicate, a, b)`.
ClingoModels clingoOwnModels(const std::string& program, const ClingoOptions& options = {});

}  // namespace ontology::test
