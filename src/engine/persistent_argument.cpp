#include "pg_ontology/engine/persistent_argument.hpp"

#include <algorithm>
#include <atomic>
#include <mutex>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/engine/join.hpp"
#include "pg_ontology/engine/parallel.hpp"

namespace ontology {
namespace {

constexpr double kFewestValues = 32;
constexpr std::size_t kRowsPerGroup = 16384;  // with their set, about half of a second-level cache
constexpr std::size_t kSeedsPerThread = 512;

class ValueByValueClosure {
 public:
  ValueByValueClosure(const JoinPlan& plan, std::span<const Range> ranges, unsigned column, Store& store)
      : plan_(plan),
        ranges_(ranges),
        store_(store),
        column_(column),
        seeds_(*plan.stages[0].accesses[0].relation),
        byValue_(seeds_.index({column})),
        closed_(seeds_.rows()) {}

  Rows run() {
    const std::size_t threads =
        std::clamp<std::size_t>(seeds_.size() / kSeedsPerThread, 1, store_.context().settings.maxThreads);
    inParallel(static_cast<unsigned>(threads), [&](unsigned thread) { work(thread); });
    return std::move(closed_);
  }

 private:
  void work(unsigned thread) {
    Relation group(seeds_.arity());
    JoinPlan plan = plan_;
    plan.stages[0].accesses[0].relation = &group;
    Relation::Writer writer(group);
    for (std::size_t wanted = 1;;) {
      const std::size_t first = next_.fetch_add(wanted);
      if (first >= seeds_.size()) return;
      group.clear();
      gather(first, std::min(first + wanted, seeds_.size()), group);
      const std::size_t given = group.size();
      if (given == 0) continue;

      Join join(plan, ranges_, {&writer, 1}, store_.context(), nullptr);
      std::uint64_t rounds = 0;
      for (Cursor cursor;; ++rounds) {
        const Range fresh = cursor.advance(group);
        if (fresh.empty()) break;
        join.run(fresh);
        writer.publish();
      }
      const std::size_t facts = keep(group.rows(), given);
      if (thread == 0) store_.progress().reportWithin(rounds, facts);
      wanted = std::clamp<std::size_t>(wanted * kRowsPerGroup / group.size(), 1,
                                       std::min(2 * wanted, kRowsPerGroup));
    }
  }

  /// All seeds of each value whose newest seed lies in the range.
  void gather(std::size_t begin, std::size_t end, Relation& group) const {
    for (std::size_t r = begin; r < end; ++r) {
      const Row persistent = seeds_[r].subspan(column_, 1);
      if (byValue_.first(seeds_.rows(), persistent) != r) continue;
      byValue_.forEach(seeds_.rows(), persistent, [&](RowNumber seed) {
        poll();
        group.insert(seeds_[seed]);
        return true;
      });
    }
  }

  /// Returns how many rows all threads have derived.
  std::size_t keep(const Rows& rows, std::size_t from) {
    const std::size_t count = rows.size() - from;
    const std::lock_guard lock(mutex_);
    seedsDone_ += from;
    if (!closed_.hasRoomFor(count)) closed_.reserve(expectedRows(closed_.size() + count));
    std::copy_n(rows.data() + from * rows.arity(), count * rows.arity(), closed_.extend(count));
    return closed_.size() - seeds_.size();
  }

  /// Moving a large array costs about as much as filling it, so it grows at once to what the groups so far
  /// suggest.
  std::size_t expectedRows(std::size_t needed) const {
    const double share = static_cast<double>(seedsDone_) / static_cast<double>(seeds_.size());
    const double growth = std::min(1.1 / share, 16.0);
    const double room = static_cast<double>(memory::ceiling()) - static_cast<double>(memory::used());
    const auto rowBytes = static_cast<double>(seeds_.arity() * sizeof(Value));
    return needed + static_cast<std::size_t>(std::max(
                        0.0, std::min(static_cast<double>(needed) * (growth - 1), room / 4 / rowBytes)));
  }

  const JoinPlan& plan_;
  std::span<const Range> ranges_;
  Store& store_;
  unsigned column_;
  Relation& seeds_;
  const Index& byValue_;
  std::atomic<std::size_t> next_ = 0;
  std::mutex mutex_;
  std::size_t seedsDone_ = 0;
  Rows closed_;
};

}  // namespace

std::optional<PersistentArgument> persistentArgumentOf(const Rule& rule) {
  if (rule.head.size() != 1) return std::nullopt;
  const Atom& head = rule.head[0];
  const std::vector<Atom>& atoms = rule.body.positive;
  if (std::ranges::count(atoms, head.predicate, &Atom::predicate) != 1) return std::nullopt;
  const auto own = std::ranges::find(atoms, head.predicate, &Atom::predicate);
  for (unsigned k = 0; k < head.terms.size(); ++k) {
    if (head.terms[k].isVariable() && head.terms[k] == own->terms[k])
      return PersistentArgument{static_cast<std::size_t>(own - atoms.begin()), k};
  }
  return std::nullopt;
}

bool closeValueByValue(const Rule& rule, PersistentArgument persistent, Store& store) {
  Relation& relation = store[rule.head[0].predicate];
  if (relation.distinct(persistent.column) < kFewestValues) return false;

  std::vector<Range> ranges;
  ranges.reserve(rule.body.positive.size());
  for (const Atom& atom : rule.body.positive)
    ranges.push_back({0, static_cast<RowNumber>(store[atom.predicate].size())});
  ranges[persistent.atom] = {1, 2};  // plan for a small round
  const JoinPlan plan = planJoin(rule, ranges, store);
  if (plan.order[0] != persistent.atom || plan.stages[0].kind != Stage::Kind::Scan) return false;
  plan.refresh();
  relation.growTo(ValueByValueClosure(plan, ranges, persistent.column, store).run());
  return true;
}

}  // namespace ontology
