#include "pg_ontology/engine/slice_reader.hpp"

#include <algorithm>
#include <numeric>

#include "pg_ontology/base/supervision.hpp"

namespace ontology {
namespace {

/// Hands each row to `take(place, row)`, with Value::none() for a NULL.
template <class Take>
class SliceSorter final : public RowSink {
 public:
  SliceSorter(Dictionary& dictionary, Take take) : dictionary_(dictionary), take_(take) {}

  void text(std::string_view text) override { value(dictionary_.text(text)); }
  void integer(std::int64_t integer) override { value(dictionary_.integer(integer)); }
  void value(Value value) override { row_.push_back(value); }
  void null() override { value(Value::none()); }
  void endRow() override {
    take_(row_[0].index(), Row(row_.data() + 1, row_.size() - 1));
    row_.clear();
  }
  Dictionary& dictionary() override { return dictionary_; }

 private:
  Dictionary& dictionary_;
  Take take_;
  Buffer<Value> row_;
};

template <class Take>
void fetchSlices(Database& database, Scan scan, Dictionary& dictionary, Take take) {
  std::vector<unsigned> all(scan.schema.size());
  std::iota(all.begin(), all.end(), 0);
  scan.columns = all;
  SliceSorter sorter(dictionary, take);
  database.scan(scan, sorter);
}

void replay(const Rows& rows, std::span<const unsigned> columns, RowSink& sink) {
  for (const Row row : rows) {
    poll();
    for (const unsigned column : columns)
      row[column] == Value::none() ? sink.null() : sink.value(row[column]);
    sink.endRow();
  }
}

}  // namespace

void SliceReader::expect(const Program& program) {
  if (program.sources == nullptr) return;
  for (const Predicate& predicate : program.predicates) {
    for (const Input& input : predicate.inputs) {
      poll();
      const std::optional<Source::Slice>& slice = (*program.sources)[input.source].slice;
      if (!slice || !slice->code) continue;
      tables_.emplace(input.source, slice->table);
      if (input.demands.empty()) join(slice->table, std::nullopt, input.source);
      for (const Input::Demand& demand : input.demands)
        join(slice->table, input.columns[demand.argument], input.source);
    }
  }
}

void SliceReader::join(SourceId table, std::optional<unsigned> keyColumn, SourceId slice) {
  Group& group = groups_[{table, keyColumn}];
  if (!group.members.insert(slice).second) return;
  group.slices.push_back(slice);
  if (group.keys.empty()) return;
  // What was fetched lacks the rows of the new member.
  group.keys.clear();
  group.rows.clear();
}

SliceReader::Group* SliceReader::groupOf(SourceId source, std::optional<unsigned> keyColumn) {
  const auto table = tables_.find(source);
  if (table == tables_.end()) return nullptr;
  const auto group = groups_.find({table->second, keyColumn});
  return group != groups_.end() && group->second.members.contains(source) ? &group->second : nullptr;
}

void SliceReader::scan(const Scan& scan, RowSink& sink) {
  if (!scan.keyColumn) return scanWhole(scan, sink);
  Group* group = groupOf(scan.source, scan.keyColumn);
  if (group == nullptr || group->slices.size() == 1) return database_.scan(scan, sink);
  lookUp(scan, *group, sink);
}

// A group gives up its lookups as a whole, so the other members are about to ask too.
std::vector<SourceId> SliceReader::companionsOf(SourceId slice) {
  std::vector<SourceId> slices;
  for (const auto& [name, group] : groups_) {
    if (!group.members.contains(slice)) continue;
    std::ranges::copy_if(group.slices, std::back_inserter(slices),
                         [&](SourceId other) { return !whole_.contains(other); });
  }
  std::ranges::sort(slices);
  slices.erase(std::unique(slices.begin(), slices.end()), slices.end());
  return slices;
}

void SliceReader::scanWhole(const Scan& scan, RowSink& sink) {
  if (!whole_.contains(scan.source)) {
    const std::vector<SourceId> slices = companionsOf(scan.source);
    if (slices.size() < 2) return database_.scan(scan, sink);
    std::vector<Rows> fetched(slices.size(), Rows(scan.schema.size()));
    fetchSlices(database_, {.source = scan.source, .schema = scan.schema, .together = slices},
                sink.dictionary(), [&](std::size_t place, Row row) { fetched[place].append(row); });
    for (std::size_t s = 0; s < slices.size(); ++s) whole_.emplace(slices[s], std::move(fetched[s]));
  }
  replay(whole_.at(scan.source), scan.columns, sink);
}

void SliceReader::lookUp(const Scan& scan, Group& group, RowSink& sink) {
  std::vector<Value> missing;
  std::ranges::copy_if(scan.keys, std::back_inserter(missing),
                       [&](Value key) { return !group.keys.contains(key); });
  if (!std::exchange(group.asked, true) || !missing.empty()) {
    const unsigned column = scan.keyColumn.value_or(0);
    fetchSlices(
        database_, {scan.source, {}, column, missing, scan.schema, group.slices}, sink.dictionary(),
        [&](std::size_t place, Row row) {
          group.rows.try_emplace({group.slices[place], row[column]}, row.size()).first->second.append(row);
        });
    group.keys.insert(missing.begin(), missing.end());
  }
  for (const Value key : scan.keys) {
    poll();
    const auto found = group.rows.find({scan.source, key});
    if (found != group.rows.end()) replay(found->second, scan.columns, sink);
  }
}

}  // namespace ontology
