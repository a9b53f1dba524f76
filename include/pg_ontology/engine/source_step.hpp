#pragma once

#include <optional>

#include "pg_ontology/engine/fixpoint.hpp"

namespace ontology {

/// Reads a source into a relation. With demands, it looks keys up as they arrive, until the lookups have cost
/// about as much as a scan; then it scans.
class SourceStep final : public Step {
 public:
  SourceStep(PredicateId predicate, const Input& input);

  std::vector<PredicateId> reads() const override;
  std::vector<PredicateId> writes() const override { return {predicate_}; }
  void run(Store& store) override;
  Urgency urgency() const override { return Urgency::Costly; }
  void markRecursive() override { recursive_ = true; }

 private:
  struct Lookup {
    Cursor cursor;
    TupleSet fetched{1};
  };

  bool worthLookingUp(Store& store, unsigned column, std::span<const Value> keys);
  LookupCosts& costsOf(Store& store, unsigned column);
  void read(Store& store, std::optional<unsigned> keyColumn, std::span<const Value> keys);
  bool wasFetched(Row row) const;

  PredicateId predicate_;
  const Input& input_;
  std::vector<Lookup> lookups_;  // by demand
  LookupCosts costs_;            // unless it shares those of a group of slices
  std::optional<std::size_t> traceEntry_;
  bool asked_ = false;  // whether the database has had a scan to refuse
  bool complete_ = false;
  bool recursive_ = false;
};

std::shared_ptr<const Facts> factsOf(const Rows& rows);

/// Reads each input that has no demands and makes stated facts of it, so that each NULL keeps one name.
void freezeInputs(Program& program, Context& context);

}  // namespace ontology
