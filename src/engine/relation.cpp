#include "pg_ontology/engine/relation.hpp"

#include <array>
#include <bit>
#include <cmath>
#include <mutex>

#include "pg_ontology/base/error.hpp"
#include "pg_ontology/base/supervision.hpp"

namespace ontology {
namespace {

constexpr std::size_t kShards = std::size_t{1} << TupleSet::kShardBits;
constexpr std::size_t kRowsPerLock = 256;
constexpr std::size_t kRowsPerPoll = 4096;

std::size_t shardOf(std::uint64_t hash) {
  return hash >> (64 - TupleSet::kShardBits);
}

/// Flajolet, Fusy, Gandouet and Meunier, "HyperLogLog".
double estimateDistinct(const Rows& rows, unsigned column) {
  constexpr unsigned kBits = 6;
  constexpr double kRegisters = 1 << kBits;
  std::array<int, 1 << kBits> ranks{};
  for (std::size_t r = 0; r < rows.size(); ++r) {
    if (r % kRowsPerPoll == 0) poll();
    const std::uint64_t hash = mix(rows[r][column].bits());
    int& rank = ranks[hash >> (64 - kBits)];
    rank = std::max(rank, std::countl_zero(hash << kBits | 1) + 1);
  }
  double sum = 0;
  for (const int rank : ranks) sum += 1.0 / static_cast<double>(std::uint64_t{1} << std::min(rank, 63));
  const double estimate = 0.709 * kRegisters * kRegisters / sum;
  const auto unused = static_cast<double>(std::ranges::count(ranks, 0));
  return estimate < 2.5 * kRegisters && unused > 0 ? kRegisters * std::log(kRegisters / unused) : estimate;
}

}  // namespace

struct Relation::Shard {
  TupleSet set{0};
  std::mutex mutex;
};

Relation::Relation(std::size_t arity) : rows_(arity), set_(arity) {}
Relation::Relation(Relation&&) noexcept = default;
Relation& Relation::operator=(Relation&&) noexcept = default;
Relation::~Relation() = default;

Rows Relation::takeRows() {
  Rows rows = std::move(rows_);
  *this = Relation(rows.arity());
  return rows;
}

const TupleSet& Relation::setFor(std::uint64_t hash) const {
  return shards_.empty() ? set_ : shards_[shardOf(hash)].set;
}

void Relation::checkSize() const {
  if (size() < std::size_t{1} << 31) return;
  throw Error(ErrorCode::LimitExceeded, "a predicate has more than two billion facts", {},
              "Ask a more selective query.");
}

void Relation::growTo(Rows rows) {
  unhashed_ = shards_.empty() ? unhashed_ + rows.size() - size() : rows.size();
  shards_.clear();
  rows_ = std::move(rows);
  checkSize();
}

void Relation::appendNew(Rows rows) {
  if (empty()) return growTo(std::move(rows));
  if (!shards_.empty()) return insert(rows.data(), rows.size());
  unhashed_ += rows.size();
  rows_.append(rows);
  checkSize();
}

void Relation::hashAppended() const {
  set_.reserve(unhashed_);
  for (Rows ignored(arity()); unhashed_ > 0; ignored.clear()) {
    poll();
    const std::size_t count = std::min(kRowsPerPoll, unhashed_);
    set_.insert(rows_[size() - unhashed_].data(), count, ignored);
    unhashed_ -= count;
  }
}

void Relation::clear() {
  rows_.clear();
  set_.clear();
  unhashed_ = 0;
  shards_.clear();
  for (const auto& index : indexes_) *index = Index(index->columns());
  statistics_.clear();
}

bool Relation::insert(Row row) {
  completeSet();
  TupleSet& set = shards_.empty() ? set_ : shards_[shardOf(hashRow(row.data(), row.size()))].set;
  if (!set.insert(row)) return false;
  rows_.append(row);
  checkSize();
  return true;
}

void Relation::insert(const Value* rows, std::size_t count) {
  if (count > 0) completeSet();
  for (std::size_t done = 0; done < count; done += kRowsPerPoll) {
    poll();
    const Value* chunk = rows + done * arity();
    const std::size_t size = std::min(kRowsPerPoll, count - done);
    if (shards_.empty()) {
      set_.insert(chunk, size, rows_);
      continue;
    }
    for (std::size_t i = 0; i < size; ++i) prefetch(hashRow(chunk + i * arity(), arity()));
    for (std::size_t i = 0; i < size; ++i) insert({chunk + i * arity(), arity()});
  }
  checkSize();
}

const Index& Relation::index(const Columns& columns) {
  auto found = std::ranges::find(indexes_, columns, &Index::columns);
  if (found == indexes_.end()) found = indexes_.insert(found, std::make_unique<Index>(columns));
  (*found)->update(rows_);
  return **found;
}

std::size_t Relation::unindexed(const Columns& columns) const {
  const auto found = std::ranges::find(indexes_, columns, &Index::columns);
  return size() - (found == indexes_.end() ? 0 : (*found)->rowsIndexed());
}

double Relation::distinct(unsigned column) {
  const auto rows = static_cast<double>(std::max<std::size_t>(size(), 1));
  if (arity() == 1 || size() < 4) return rows;
  statistics_.resize(arity());
  Statistic& statistic = statistics_[column];
  if (size() >= statistic.rows * 4) statistic = {size(), estimateDistinct(rows_, column)};
  return std::clamp(statistic.distinct, 1.0, rows);
}

void Relation::rewrite(const std::function<Value(Value)>& map) {
  Rows kept(arity());
  Rows images(arity());
  std::vector<Value> image(arity());
  for (std::size_t r = 0; r < size(); ++r) {
    if (r % kRowsPerPoll == 0) poll();
    std::ranges::transform(rows_[r], image.begin(), map);
    (std::ranges::equal(image, rows_[r]) ? kept : images).append(image);
  }
  if (images.empty()) return;
  removed_ += images.size();
  clear();
  set_.reserve(kept.size());
  insert(kept.data(), kept.size());
  insert(images.data(), images.size());
}

void Relation::share() {
  if (unchecked_) return;
  if (arity() < 2) return completeSet();  // a bitset is so quick that one lock will do
  if (!shards_.empty()) return;
  set_ = TupleSet(arity());
  unhashed_ = 0;
  shards_ = std::vector<Shard>(kShards);
  for (Shard& shard : shards_) {
    shard.set = TupleSet(arity());
    shard.set.reserve(size() / kShards * 9 / 8);
  }
  Writer writer(*this);
  for (std::size_t done = 0; done < size(); done += kRowsPerPoll) {
    poll();
    writer.write(rows_[done].data(), std::min(kRowsPerPoll, size() - done));
  }
  writer.flush();  // and never published, since the rows are here already
}

Relation::Writer::Writer(Relation& relation, std::mutex* lock)
    : relation_(&relation), lock_(lock), fresh_(relation.arity()) {
  if (!relation.unchecked_) relation.completeSet();
}

void Relation::Writer::write(const Value* rows, std::size_t count) {
  if (relation_->unchecked_) {
    std::copy_n(rows, count * fresh_.arity(), fresh_.extend(count));
    return;
  }
  if (relation_->shards_.empty()) {
    const auto lock = lock_ == nullptr ? std::unique_lock<std::mutex>() : std::unique_lock(*lock_);
    return relation_->set_.insert(rows, count, fresh_);
  }
  const std::size_t arity = relation_->arity();
  if (queues_.empty() && count < kShards) {
    // A few rows are not worth setting up the queues for.
    for (const Value* row = rows; count > 0; --count, row += arity) {
      Shard& shard = relation_->shards_[shardOf(hashRow(row, arity))];
      const std::lock_guard lock(shard.mutex);
      shard.set.insert(row, 1, fresh_);
    }
    return;
  }
  queues_.resize(kShards, Rows(arity));
  for (const Value* row = rows; count > 0; --count, row += arity) {
    const std::size_t shard = shardOf(hashRow(row, arity));
    Value* queued = queues_[shard].extend(1);
    for (std::size_t k = 0; k < arity; ++k) queued[k] = row[k];
    if (queues_[shard].size() % kRowsPerLock != 0) continue;
    // If another thread is at this shard, there is other work to do meanwhile.
    const std::unique_lock lock(relation_->shards_[shard].mutex, std::try_to_lock);
    if (lock) drain(shard);
  }
}

void Relation::Writer::drain(std::size_t shard) {
  relation_->shards_[shard].set.insert(queues_[shard].data(), queues_[shard].size(), fresh_);
  queues_[shard].clear();
}

void Relation::Writer::flush() {
  for (std::size_t shard = 0; shard < queues_.size(); ++shard) {
    if (queues_[shard].empty()) continue;
    const std::lock_guard lock(relation_->shards_[shard].mutex);
    drain(shard);
  }
}

void Relation::Writer::publish() {
  flush();
  if (relation_->unchecked_) relation_->unhashed_ += fresh_.size();
  if (relation_->empty()) {
    std::swap(relation_->rows_, fresh_);
  } else {
    relation_->rows_.append(fresh_);
  }
  fresh_.clear();
  relation_->checkSize();
}

}  // namespace ontology
