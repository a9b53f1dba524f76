#include "pg_ontology/engine/fact_base.hpp"

#include <algorithm>
#include <numeric>

#include "pg_ontology/base/supervision.hpp"

namespace ontology {
namespace {

/// Keeps every row as it comes, with a new name for each NULL.
class RowKeeper final : public RowSink {
 public:
  RowKeeper(std::size_t arity, Dictionary& dictionary) : rows(arity), dictionary_(dictionary) {}

  void text(std::string_view text) override { value(dictionary_.text(text)); }
  void integer(std::int64_t integer) override { value(dictionary_.integer(integer)); }
  void value(Value value) override { row_.push_back(value); }
  void null() override { value(dictionary_.freshUnknown()); }
  void endRow() override {
    rows.append(row_);
    row_.clear();
  }
  Dictionary& dictionary() override { return dictionary_; }

  Rows rows;

 private:
  Dictionary& dictionary_;
  std::vector<Value> row_;
};

}  // namespace

void FactBase::share(SourceId source, std::span<const unsigned> columns) {
  Kept& kept = kept_[source];
  for (const unsigned column : columns) {
    if (std::ranges::count(kept.columns, column) > 0) continue;
    kept.columns.push_back(column);
    kept.rows.reset();
  }
}

void FactBase::provide(SourceId source, Rows rows) {
  std::vector<unsigned> columns(rows.arity());
  std::iota(columns.begin(), columns.end(), 0);
  kept_.insert_or_assign(source, Kept{std::move(columns), std::move(rows)});
}

void FactBase::scan(const Scan& scan, RowSink& sink) {
  if (!holds(scan.source)) return slices_.scan(scan, sink);
  require(!scan.keyColumn, "a whole scan of a shared source");
  share(scan.source, scan.columns);
  auto& [columns, rows] = kept_.at(scan.source);
  if (!rows) {
    RowKeeper keeper(columns.size(), sink.dictionary());
    slices_.scan({.source = scan.source, .columns = columns, .schema = scan.schema}, keeper);
    rows = std::move(keeper.rows);
  }
  std::vector<std::size_t> places;
  for (const unsigned column : scan.columns)
    places.push_back(std::ranges::find(columns, column) - columns.begin());
  for (const Row row : *rows) {
    poll();
    for (const std::size_t place : places) sink.value(row[place]);
    sink.endRow();
  }
}

void FactBase::warnOfRepeats(SourceId id, const Source& source) {
  if (!repeating_.insert(id).second) return;
  supervisor().warning("rows of " + source.relation + " that agree in all bound columns are counted once",
                       "Facts are a set. They are aggregated in: " + source.countedIn,
                       "To count each row, bind the key of the table too.");
}

double FactBase::rowCount(SourceId source) {
  const auto found = kept_.find(source);
  return found != kept_.end() && found->second.rows ? static_cast<double>(found->second.rows->size())
                                                    : database_.rowCount(source);
}

}  // namespace ontology
