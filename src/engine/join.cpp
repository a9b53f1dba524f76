// A nested-loop join over indexes, run as a pipeline of stages. A frame is a partial match: the values of the
// variables that later stages still need. Each stage extends or drops the frames that it is given, so the
// frames that leave the last one are exactly the matches of the body, in whatever order the batches pass.
//
// Frames move in batches so that a stage can first prefetch every bucket that the batch needs, and then read
// them (Chen, Ailamaki, Gibbons and Mowry, "Improving Hash Join Performance through Prefetching"). Where
// several atoms bind one variable, a frame walks the shortest of their lists and looks the others up, which
// is the step of a worst-case optimal join (Ngo, Ré and Rudra, "Skew Strikes Back").
//
// A computation runs as soon as it has its operands, so it may fail on a frame that later stages would drop.
// Such a frame goes through the remainder of the body alone, and the failure is an error only if it matches.
#include "pg_ontology/engine/join.hpp"

#include <algorithm>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/routines.hpp"

namespace ontology {
namespace {

constexpr std::size_t kLargestBatch = 256;
constexpr std::size_t kValuesInFlight = 1 << 18;  // a long, wide body gets smaller batches
constexpr std::size_t kWorkPerPoll = 4096;
constexpr std::size_t kMostFramesRemembered = 1 << 21;

inline bool accepts(const Access& access, const Value* frame, const Value* row) {
  for (std::size_t i = 0; i < access.key.size(); ++i) {
    if (row[access.keyColumns[i]] != access.key[i].in(frame)) return false;
  }
  for (const auto& [first, second] : access.equalColumns) {
    if (row[first] != row[second]) return false;
  }
  return true;
}

std::uint32_t tagOf(const Access& access, const Value* frame) {
  return access.index->tag([&](std::size_t i) { return access.key[i].in(frame); });
}

}  // namespace

struct Join::FailureCheck {
  FailureCheck(const Join& whole, std::size_t failed)
      : remainder(whole.plan_, whole.ranges_, failed),
        join(remainder.plan, remainder.ranges, {}, whole.context_, whole.budget_) {}

  Remainder remainder;
  Join join;
};

Join::Join(const JoinPlan& plan, std::span<const Range> ranges, std::span<Relation::Writer> writers,
           Context& context, SearchBudget* budget)
    : plan_(plan),
      ranges_(ranges),
      writers_(writers),
      context_(context),
      calculator_(context),
      budget_(budget),
      outputs_(plan.stages.size()) {
  std::size_t widths = 1;
  for (const Stage& stage : plan.stages) widths += stage.outputWidth;
  batch_ = std::clamp<std::size_t>(kValuesInFlight / widths, 4, kLargestBatch);
  frames_.resize(batch_ * widths);
  scratch_.resize(3 * batch_ * plan.stages.size());
  Value* frames = frames_.data();
  for (std::size_t s = 0; s < plan.stages.size(); ++s) {
    outputs_[s] = {frames, 0, &scratch_[3 * batch_ * s]};
    frames += batch_ * plan.stages[s].outputWidth;
  }
  if (std::ranges::none_of(plan.stages, &Stage::distinct)) return;
  for (const Stage& stage : plan.stages) seen_.emplace_back(stage.outputWidth);
}

Join::~Join() = default;

void Join::run() {
  const Routines::Batch batch(routines());
  push(0, frames_.data(), 1);  // one frame with no values
  drain();
}

void Join::run(Range part) {
  const Routines::Batch batch(routines());
  scan(0, frames_.data(), part);
  drain();
}

void Join::drain() {
  for (std::size_t stage = 0; stage < outputs_.size(); ++stage) flush(stage);
  if (budget_ != nullptr) settleWork();
}

void Join::settleWork() {
  poll();
  effort_ += work_;
  const std::size_t rows = std::exchange(work_, 0);
  if (budget_ != nullptr) budget_->spendRows(rows);
}

inline void Join::work(std::size_t rows) {
  work_ += rows;
  if (work_ >= kWorkPerPoll) [[unlikely]]
    settleWork();
}

inline void Join::emit(std::size_t stage, const Value* frame, const Value* row, const Columns& columns) {
  const Stage& current = plan_.stages[stage];
  Output& output = outputs_[stage];
  Value* out = output.frames + output.count * current.outputWidth;
  for (const std::uint32_t slot : current.carried) *out++ = frame[slot];
  for (const unsigned column : columns) *out++ = row[column];
  if (++output.count == batch_) [[unlikely]]
    flush(stage);
}

void Join::flush(std::size_t stage) {
  Output& output = outputs_[stage];
  std::size_t count = std::exchange(output.count, 0);
  if (count == 0 || done_) return;
  if (plan_.stages[stage].distinct) {
    const std::size_t width = plan_.stages[stage].outputWidth;
    if (seen_[stage].size() > kMostFramesRemembered) seen_[stage] = TupleSet(width);
    Rows fresh(width);
    seen_[stage].insert(output.frames, count, fresh);
    count = fresh.size();
    std::copy_n(fresh.data(), count * width, output.frames);
  }
  push(stage + 1, output.frames, count);
}

void Join::push(std::size_t stage, const Value* frames, std::size_t count) {
  if (stage == plan_.stages.size()) return writeHeads(frames, count);
  const Stage& current = plan_.stages[stage];
  switch (current.kind) {
    case Stage::Kind::Scan:
      for (std::size_t i = 0; i < count; ++i) {
        scan(stage, frames + i * current.inputWidth, ranges_[current.accesses[0].atom]);
      }
      return;
    case Stage::Kind::Probe:
      return probe(stage, frames, count);
    case Stage::Kind::Member:
    case Stage::Kind::Absent:
      return lookUp(stage, frames, count);
    case Stage::Kind::Test:
    case Stage::Kind::Assign:
    case Stage::Kind::Restrict:
      return calculate(stage, frames, count);
  }
}

void Join::scan(std::size_t stage, const Value* frame, Range range) {
  const Access& access = plan_.stages[stage].accesses[0];
  const bool firstOnly = plan_.stages[stage].firstOnly;
  const Rows& rows = access.relation->rows();
  for (RowNumber r = range.begin; r < range.end && !done_; ++r) {
    work(1);
    if (!accepts(access, frame, rows[r].data())) continue;
    emit(stage, frame, rows[r].data(), access.outputs);
    if (firstOnly) return;
  }
}

void Join::probe(std::size_t stage, const Value* frames, std::size_t count) {
  const Stage& current = plan_.stages[stage];
  const std::size_t width = current.inputWidth;
  RowNumber* newest = outputs_[stage].scratch;
  std::uint32_t* chosen = newest + batch_;
  std::uint32_t* walking = chosen + batch_;
  work(count);
  for (const Access& access : current.accesses) {
    for (std::size_t i = 0; i < count; ++i) access.index->prefetch(tagOf(access, frames + i * width));
  }
  for (std::size_t i = 0; i < count; ++i) {
    const Index::Group* best = nullptr;
    for (std::uint32_t a = 0; a < current.accesses.size(); ++a) {
      const Access& access = current.accesses[a];
      const Index::Group& group = access.index->group(tagOf(access, frames + i * width));
      if (best != nullptr && best->size <= group.size) continue;
      best = &group;
      chosen[i] = a;
    }
    newest[i] = best->newest;
  }
  for (std::uint32_t a = 0; a < current.accesses.size(); ++a) {
    std::size_t chains = 0;
    for (std::uint32_t i = 0; i < count; ++i) {
      walking[chains] = i;
      chains += chosen[i] == a && newest[i] != Index::kEnd;
    }
    walk(stage, current.accesses[a], frames, {walking, chains});
  }
}

// A step along each chain in turn, so that their cache misses overlap.
void Join::walk(std::size_t stage, const Access& access, const Value* frames,
                std::span<std::uint32_t> walking) {
  const Stage& current = plan_.stages[stage];
  const std::size_t width = current.inputWidth;
  const bool firstOnly = current.firstOnly;
  const Index& index = *access.index;
  const Value* rows = access.relation->rows().data();
  const std::size_t arity = access.relation->arity();
  const Range range = ranges_[access.atom];
  const bool exact = access.key.size() == 1 && access.equalColumns.empty();  // the tag is the key
  RowNumber* at = outputs_[stage].scratch;
  while (!walking.empty() && !done_) {
    work(walking.size());
    for (const std::uint32_t i : walking) {
      index.prefetchOlder(at[i]);
      __builtin_prefetch(rows + at[i] * arity);
    }
    std::size_t left = 0;
    for (const std::uint32_t i : walking) {
      const RowNumber r = at[i];
      const Value* frame = frames + i * width;
      const bool matches =
          r >= range.begin && r < range.end && (exact || accepts(access, frame, rows + r * arity));
      if (matches) emit(stage, frame, rows + r * arity, access.outputs);
      const RowNumber older = at[i] = index.older(r);
      walking[left] = i;
      left +=
          static_cast<std::size_t>((older != Index::kEnd) & (older >= range.begin) & !(matches && firstOnly));
    }
    walking = walking.first(left);
  }
}

void Join::lookUp(std::size_t stage, const Value* frames, std::size_t count) {
  const Stage& current = plan_.stages[stage];
  const Access& access = current.accesses[0];
  const std::size_t arity = access.key.size();
  std::uint32_t* found = outputs_[stage].scratch;
  work(count);

  rows_.resize(count * arity);
  for (std::size_t i = 0; i < count; ++i) {
    Value* row = rows_.data() + i * arity;
    for (std::size_t k = 0; k < arity; ++k) row[k] = access.key[k].in(frames + i * current.inputWidth);
    access.relation->prefetch(hashRow(row, arity));
  }
  for (std::size_t i = 0; i < count; ++i)
    found[i] = access.relation->contains({rows_.data() + i * arity, arity});
  for (std::size_t i = 0; i < count; ++i) {
    if ((found[i] != 0) == (current.kind == Stage::Kind::Member))
      emit(stage, frames + i * current.inputWidth, nullptr, access.outputs);
  }
}

void Join::calculate(std::size_t stage, const Value* frames, std::size_t count) {
  static const Columns kNothing;
  static const Columns kResult{0};
  const Stage& current = plan_.stages[stage];
  const Columns& outputs = current.outputWidth > current.carried.size() ? kResult : kNothing;
  Buffer<Value>& results = outputs_[stage].results;
  for (std::size_t i = 0; i < count; ++i) {
    const Value* frame = frames + i * current.inputWidth;
    rows_.resize(plan_.variables);
    for (const auto& [variable, operand] : current.arguments) rows_[variable] = operand.in(frame);
    results.clear();
    try {
      compute(current, results);
    } catch (const Error& error) {
      if (!isArithmeticFailure(error) || restMatches(stage, frame)) throw;
      results.clear();
    }
    work(std::max<std::size_t>(results.size(), 1) + calculator_.takeBytesComputed());
    for (const Value& result : results) {
      emit(stage, frame, &result, outputs);
      if (current.firstOnly) break;
    }
  }
}

/// A test that passes has one result, which means nothing.
inline void Join::compute(const Stage& stage, Buffer<Value>& results) {
  if (stage.kind != Stage::Kind::Assign) {
    const bool passes = stage.kind == Stage::Kind::Restrict
                            ? stage.restriction->admits(rows_[stage.restriction->variable])
                            : calculator_.holds(*stage.condition, rows_.data());
    if (passes) results.push_back(Value::none());
  } else if (returnsSet(*stage.expression)) {
    calculator_.expand(*stage.expression, stage.condition->onFailure, rows_.data(), results);
  } else {
    const Value result = calculator_.evaluate(*stage.expression, stage.condition->onFailure, rows_.data());
    if (result != Value::none()) results.push_back(result);
  }
}

bool Join::restMatches(std::size_t stage, const Value* frame) {
  std::unique_ptr<FailureCheck>& check = failureChecks_[stage];
  if (check == nullptr) check = std::make_unique<FailureCheck>(*this, stage);
  check->join.push(0, frame, 1);
  check->join.drain();
  return check->join.done_;
}

void Join::writeHeads(const Value* frames, std::size_t count) {
  for (std::size_t h = 0; h < plan_.heads.size(); ++h) {
    const std::vector<Operand>& operands = plan_.heads[h];
    rows_.resize(count * operands.size());
    Value* out = rows_.data();
    for (std::size_t i = 0; i < count; ++i) {
      for (const Operand& operand : operands) *out++ = operand.in(frames + i * plan_.width);
    }
    writers_[h].write(rows_.data(), count);
  }
  done_ = count > 0 && plan_.width == 0;
}

}  // namespace ontology
