#include <algorithm>
#include <bit>
#include <boost/unordered/unordered_flat_set.hpp>
#include <set>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/execute/executor.hpp"
#include "pg_ontology/plan/members.hpp"

namespace ontology {
namespace {

/// Hands each row to `take(place of its source, value)`.
template <class Take>
class MemberSink final : public RowSink {
 public:
  MemberSink(Dictionary& dictionary, bool placed, Take take)
      : dictionary_(dictionary), placed_(placed), take_(take) {}

  void text(std::string_view text) override { value(dictionary_.text(text)); }
  void integer(std::int64_t integer) override { value(dictionary_.integer(integer)); }
  void value(Value value) override { previous_ = std::exchange(last_, value); }
  void null() override { value(dictionary_.freshUnknown()); }
  void endRow() override {
    ++rows;
    take_(placed_ ? previous_.index() : 0, last_);
  }
  Dictionary& dictionary() override { return dictionary_; }

  std::uint64_t rows = 0;

 private:
  Dictionary& dictionary_;
  bool placed_;
  Take take_;
  Value previous_ = Value::none();
  Value last_ = Value::none();
};

class MemberSearch {
 public:
  MemberSearch(const MemberPlan& plan, Context& context)
      : plan_(plan), context_(context), members_(plan.classes.size(), Rows(1)) {}

  std::vector<Conflict> run() && {
    for (const auto& [value, code] : plan_.facts) meet(value, code);
    for (const MemberPlan::Table& table : plan_.tables) {
      if (table.leading > 0)
        read(table, table.leading, nullptr,
             [&](std::size_t place, Value value) { meet(value, table.codes[place]); });
    }
    for (const Value constant : plan_.constants) doubted_.insert(constant);
    for (const SourceId parameter : plan_.parameters)
      doubted_.insert(context_.facts->provided(parameter)[0][0]);
    if (plan_.looksUp) combineCodes();

    for (std::size_t k = 0; k < members_.size(); ++k)
      context_.facts->provide(plan_.classes[k].into, std::move(members_[k]));
    std::vector<Conflict> conflicts;
    conflicts.reserve(faults_.size());
    for (const OriginId origin : faults_) conflicts.push_back({origin});
    return conflicts;
  }

 private:
  using Coded = std::pair<Value, const MemberPlan::Code*>;

  void put(Value value, MemberPlan::Classes classes) {
    for (; classes != 0; classes &= classes - 1) members_[std::countr_zero(classes)].append({&value, 1});
  }

  // A NULL is in no other row.
  void meet(Value value, const MemberPlan::Code& code) {
    poll();
    put(value, code.classes);
    if (code.fault) faults_.insert(*code.fault);
    if (code.doubtful && (value.isConstant() || context_.dictionary.labelOf(value) != Value::none()))
      doubted_.insert(value);
  }

  template <class Take>
  void read(const MemberPlan::Table& table, std::size_t count, const std::vector<Value>* keys, Take take) {
    const SourceId first = table.sources.front();
    const Source& source = (*plan_.sources)[first];
    if (source.fault) throw Error(*source.fault);
    const bool sliced = source.slice && source.slice->code;
    Scan scan{.source = first, .columns = {&table.column, 1}, .schema = source.columns};
    if (sliced) scan.together = std::span(table.sources).first(count);
    if (keys != nullptr) {
      scan.keyColumn = table.column;
      scan.keys = *keys;
    }
    MemberSink sink(context_.dictionary, sliced, take);
    if (source.isComputed()) return context_.facts->scan(scan, sink);
    if (context_.trace == nullptr || !context_.trace->dry) context_.database.scan(scan, sink);
    if (context_.trace == nullptr) return;
    context_.trace->sources.push_back(
        {sliced ? source.slice->table : first, {table.column}, sink.rows, scan.keys.size(), keys == nullptr});
  }

  /// Even without an index, the keys save interning the other rows.
  bool isWorthLookingUp(const MemberPlan::Table& table, std::size_t keys) const {
    constexpr std::size_t kFewKeys = 1000;
    constexpr double kRowsPerKey = 16;
    const Source& source = (*plan_.sources)[table.sources.front()];
    if (source.isComputed() || !context_.settings.passes.lookups) return false;
    return keys <= kFewKeys ||
           kRowsPerKey * static_cast<double>(keys) <
               context_.database.rowCount(source.slice ? source.slice->table : table.sources.front());
  }

  /// All rows and facts of the doubted values, sorted. A table is asked even without any, or it would depend
  /// on the data whether a privilege is needed.
  std::vector<Coded> codesOfDoubted() {
    std::vector<Coded> found;
    const auto note = [&](Value value, const MemberPlan::Code& code) {
      poll();
      if (doubted_.contains(value)) found.emplace_back(value, &code);
    };
    for (const auto& [value, code] : plan_.facts) note(value, code);
    const std::vector<Value> keys(doubted_.begin(), doubted_.end());
    for (const MemberPlan::Table& table : plan_.tables) {
      read(table, keys.empty() ? 1 : table.sources.size(),
           isWorthLookingUp(table, keys.size()) ? &keys : nullptr,
           [&](std::size_t place, Value value) { note(value, table.codes[place]); });
    }
    std::ranges::sort(found, {}, &Coded::first);
    return found;
  }

  void combineCodes() {
    const std::vector<Coded> found = codesOfDoubted();
    description::Label label(plan_.rules);
    description::Concepts given;
    for (auto next = found.begin(); next != found.end();) {
      poll();
      const auto [value, first] = *next;
      for (given.clear(); next != found.end() && next->first == value; ++next)
        given.push_back(next->second->given);
      std::sort(given.begin(), given.end());
      given.erase(std::unique(given.begin(), given.end()), given.end());
      put(value, given.size() == 1 ? first->classes : classesOf(given, label));
    }
  }

  MemberPlan::Classes classesOf(const description::Concepts& given, description::Label& label) {
    const auto [entry, isNew] = combinations_.try_emplace(given, 0);
    if (!isNew) return entry->second;
    label.reset(given);
    if (const std::optional<OriginId> fault = label.fault()) faults_.insert(*fault);
    for (std::size_t k = 0; k < plan_.classes.size(); ++k) {
      if (label.has(plan_.classes[k].itself)) entry->second |= MemberPlan::Classes{1} << k;
    }
    return entry->second;
  }

  const MemberPlan& plan_;
  Context& context_;
  std::vector<Rows> members_;  // of each class; with repeats
  boost::unordered_flat_set<Value> doubted_;
  boost::unordered_flat_map<description::Concepts, MemberPlan::Classes> combinations_;
  std::set<OriginId> faults_;
};

}  // namespace

Outcome runMembers(const node::Members& members, Executor& executor) {
  std::vector<Conflict> conflicts = MemberSearch(*members.classes, executor.context()).run();
  return conflicts.empty() ? executor.run(*members.rest) : Entailment{std::move(conflicts)};
}

}  // namespace ontology
