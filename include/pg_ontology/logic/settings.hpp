// What a caller can choose about the way to an answer.
#pragma once

#include <cstdint>

namespace ontology {

/// Optional rewritings. None changes an answer, so tests compare each on with off.
struct Passes {
  bool relevance = true;
  bool redundancy = true;
  bool copies = true;
  bool projection = true;
  bool magicSets = true;
  bool lookups = true;  // pushing demanded keys into scans
  bool closures = true;
  bool pivots = true;
  bool cache = true;

  static constexpr Passes none() { return {false, false, false, false, false, false, false, false, false}; }
  friend bool operator==(const Passes&, const Passes&) = default;
};

/// Forces a method, which then refuses a program that it cannot decide.
enum class Method { Auto, Chase, Summaries, Parsimonious, Bounds, Game, Types, Rewriting };

/// Who evaluates: our engine, or the host's executor.
enum class Evaluator { Auto, Engine, Sql };

/// How much of an ontology a call is about.
enum class Scope {
  AnyData,  // all statements, in a way that holds whatever rows the sources have
  Schema,   // the same, and only for the predicates that statements and bindings mention
  Query,    // what its query or its goals reach
  Facts,    // every predicate, also those that only the rows of a coded table name
};

struct Settings {
  unsigned maxThreads = 1;
  bool checkConsistency = true;
  /// The steps that a search which may not end can take, beyond a few for each fact that it reads.
  std::uint64_t searchLimit = 2'000'000;
  Passes passes;
  Method method = Method::Auto;
  Evaluator evaluator = Evaluator::Auto;
  Scope scope = Scope::AnyData;
  friend bool operator==(const Settings&, const Settings&) = default;
};

}  // namespace ontology
