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
enum class Method { Auto, Chase, Summaries, Parsimonious, Bounds, Game, Types };

/// Who evaluates: our engine, or the host's executor.
enum class Evaluator { Auto, Engine, Sql };

struct Settings {
  unsigned maxThreads = 1;
  bool checkConsistency = true;
  /// The steps that a search which may not end can take, beyond a few for each fact that it reads.
  std::uint64_t searchLimit = 2'000'000;
  Passes passes;
  Method method = Method::Auto;
  Evaluator evaluator = Evaluator::Auto;
  friend bool operator==(const Settings&, const Settings&) = default;
};

}  // namespace ontology
