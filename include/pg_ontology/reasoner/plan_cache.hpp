#pragma once

#include <list>
#include <memory>

#include "pg_ontology/lowering/parameter_types.hpp"
#include "pg_ontology/plan/plan.hpp"
#include "pg_ontology/reasoner/reasoner.hpp"

namespace ontology {

/// A question with nothing left to do but read its parameters and the data.
struct CompiledQuestion {
  Dictionary constants;
  ParameterTypes parameters;
  Table shape;  // without rows
  Plan plan;
  std::shared_ptr<const std::vector<Origin>> origins;
  std::shared_ptr<const std::vector<Source>> sources;
};

/// The questions most recently put to one ontology. The values of their parameters make no difference.
class PlanCache {
 public:
  using Compiled = std::shared_ptr<const CompiledQuestion>;

  /// A plan may be as large as the ontology, so the room for them grows with its statements.
  explicit PlanCache(std::size_t statements);

  /// There may be several, for parameters that are typed differently.
  std::vector<Compiled> find(const Question& question, const Settings& settings);
  /// `bytes` is what the entry holds on to.
  void add(const Question& question, Settings settings, Compiled compiled, std::size_t bytes);

 private:
  struct Entry {
    Question question;  // without parameters
    Settings settings;
    Compiled compiled;
    std::size_t bytes;
  };

  std::list<Entry> entries_;  // the most recent first
  std::size_t bytes_ = 0;
  std::size_t mostBytes_;
};

}  // namespace ontology
