#pragma once

#include <map>
#include <memory>
#include <span>
#include <vector>

#include "pg_ontology/engine/calculator.hpp"
#include "pg_ontology/engine/join_plan.hpp"

namespace ontology {

/// Runs a plan on one thread. Frames pass between stages in batches, and each stage prefetches for a whole
/// batch before it looks at any of it.
class Join {
 public:
  /// Writes each head atom to the writer at its position. `budget` is null unless the work is metered.
  Join(const JoinPlan& plan, std::span<const Range> ranges, std::span<Relation::Writer> writers,
       Context& context, SearchBudget* budget);

  ~Join();
  Join(const Join&) = delete;
  Join& operator=(const Join&) = delete;

  void run();
  /// The same for a part of the range of the first stage, which has to be a scan.
  void run(Range part);
  /// The rows that it has looked at.
  std::size_t effort() const { return effort_ + work_; }

 private:
  struct Output {
    Value* frames = nullptr;
    std::size_t count = 0;
    std::uint32_t* scratch = nullptr;  // three words for each frame of the input
    Buffer<Value> results;             // of a computation on one frame
  };

  struct FailureCheck;

  void push(std::size_t stage, const Value* frames, std::size_t count);
  void scan(std::size_t stage, const Value* frame, Range range);
  void probe(std::size_t stage, const Value* frames, std::size_t count);
  void walk(std::size_t stage, const Access& access, const Value* frames, std::span<std::uint32_t> walking);
  void lookUp(std::size_t stage, const Value* frames, std::size_t count);
  void calculate(std::size_t stage, const Value* frames, std::size_t count);
  void compute(const Stage& stage, Buffer<Value>& results);
  bool restMatches(std::size_t stage, const Value* frame);
  Routines* routines() const { return plan_.callsHost ? context_.database.routines() : nullptr; }
  void writeHeads(const Value* frames, std::size_t count);

  void emit(std::size_t stage, const Value* frame, const Value* row, const Columns& columns);
  void flush(std::size_t stage);
  void drain();
  void work(std::size_t rows);
  void settleWork();

  const JoinPlan& plan_;
  std::span<const Range> ranges_;
  std::span<Relation::Writer> writers_;
  Context& context_;
  Calculator calculator_;
  SearchBudget* budget_;
  std::size_t batch_;
  Buffer<Value> frames_;
  Buffer<std::uint32_t> scratch_;
  Buffer<Value> rows_;  // keys, head rows or the values of variables, for the stage at work
  std::vector<Output> outputs_;
  std::vector<TupleSet> seen_;                                          // by stage, if any is distinct
  std::map<std::size_t, std::unique_ptr<FailureCheck>> failureChecks_;  // by stage
  std::size_t work_ = 0;                                                // since the last poll
  std::size_t effort_ = 0;                                              // before it
  bool done_ = false;  // a head without variables needs only one match
};

}  // namespace ontology
