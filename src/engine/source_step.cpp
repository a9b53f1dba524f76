#include "pg_ontology/engine/source_step.hpp"

#include <algorithm>
#include <cmath>

#include "pg_ontology/base/supervision.hpp"

#include "pg_ontology/engine/loader.hpp"

namespace ontology {
namespace {

// Costs in rows of a sequential scan.
constexpr double kLookupCost = 100;
constexpr double kKeyCost = 8;
constexpr double kFetchedRowCost = 2;

bool readsAllInOrder(const Input& input, const Source& source) {
  unsigned next = 0;
  return input.columns.size() == source.columns.size() &&
         std::ranges::all_of(input.columns, [&](unsigned column) { return column == next++; });
}

}  // namespace

SourceStep::SourceStep(PredicateId predicate, const Input& input)
    : predicate_(predicate), input_(input), lookups_(input.demands.size()) {}

std::vector<PredicateId> SourceStep::reads() const {
  std::vector<PredicateId> keys(input_.demands.size());
  std::ranges::transform(input_.demands, keys.begin(), &Input::Demand::keys);
  return keys;
}

void SourceStep::run(Store& store) {
  const Source& source = (*store.program().sources)[input_.source];
  if (source.fault) throw Error(*source.fault);
  if (Trace* trace = store.context().trace; trace != nullptr && !traceEntry_) {
    traceEntry_ = trace->sources.size();
    trace->sources.push_back({input_.source, input_.columns});
  }
  if (complete_) return;
  if (input_.demands.empty() || store.context().facts->holds(input_.source))
    return read(store, std::nullopt, {});

  const Relation& relation = store[predicate_];
  const auto isKey = [&](Value value) {
    return value.isConstant() ||
           (source.labelsNulls && store.context().dictionary.labelOf(value) != Value::none());
  };
  for (std::size_t d = 0; d < lookups_.size(); ++d) {
    const Relation& demanded = store[input_.demands[d].keys];
    const Range fresh = lookups_[d].cursor.advance(demanded);
    std::vector<Value> keys;
    for (RowNumber r = fresh.begin; r < fresh.end; ++r) {
      // A value that another source of a unary predicate has supplied needs no lookup.
      if (isKey(demanded[r][0]) && !(relation.arity() == 1 && relation.contains(demanded[r])))
        keys.push_back(demanded[r][0]);
    }
    if (keys.empty()) continue;
    const unsigned column = input_.columns[input_.demands[d].argument];
    if (!worthLookingUp(store, column, keys)) return read(store, std::nullopt, {});
    read(store, column, keys);
    for (const Value& key : keys) lookups_[d].fetched.insert({&key, 1});
  }
  // Otherwise it would depend on the data and the plan whether a privilege is needed.
  if (!asked_) read(store, input_.columns[input_.demands[0].argument], {});
}

LookupCosts& SourceStep::costsOf(Store& store, unsigned column) {
  SliceReader::Group* group = store.context().facts->slices().groupOf(input_.source, column);
  return group != nullptr ? group->costs : costs_;
}

bool SourceStep::worthLookingUp(Store& store, unsigned column, std::span<const Value> keys) {
  constexpr std::size_t kFewKeys = 8;
  Context& context = store.context();
  SliceReader& slices = context.facts->slices();
  if (!context.settings.passes.lookups || slices.hasAllRowsOf(input_.source)) return false;
  const SliceReader::Group* group = slices.groupOf(input_.source, column);
  const auto isNew = [&](Value key) { return group == nullptr || !group->keys.contains(key); };
  const auto count = static_cast<std::size_t>(std::ranges::count_if(keys, isNew));
  if (count == 0) return true;

  LookupCosts& costs = costsOf(store, column);
  const bool firstFew = costs.spent == 0 && count <= kFewKeys;
  if (!context.database.canLookUp(input_.source, column)) {
    // Without an index, a filter still saves interning the rows, but only one such scan can be afforded. In
    // a recursion more keys are likely to follow.
    costs.spent = HUGE_VAL;
    return firstFew && !recursive_;
  }
  costs.spent += kLookupCost + kKeyCost * static_cast<double>(count);
  if (firstFew) return true;
  if (!costs.allowed) {
    Database& database = context.database;
    costs.allowed =
        (group != nullptr ? database.rowsInSlices(group->slices) : database.rowCount(input_.source)) / 2;
  }
  return costs.spent <= *costs.allowed;
}

void SourceStep::read(Store& store, std::optional<unsigned> keyColumn, std::span<const Value> keys) {
  Context& context = store.context();
  Loader loader(store[predicate_], context, [this](Row row) { return wasFetched(row); });
  const Source& source = (*store.program().sources)[input_.source];
  const bool counted = !source.countedIn.empty() && input_.columns.size() == source.columns.size();
  if (counted) loader.watchForRepeats();
  // What a plan has computed are distinct facts, unless they are the members of a class.
  const bool isCopy = source.isComputed() && source.columns.size() > 1 && store[predicate_].empty() &&
                      readsAllInOrder(input_, source);
  if (isCopy) {
    store[predicate_].appendNew(context.facts->provided(input_.source));
  } else if (context.trace == nullptr || !context.trace->dry || source.isComputed()) {
    context.facts->scan({input_.source, input_.columns, keyColumn, keys, source.columns}, loader);
    loader.finish();
  }
  if (counted && loader.sawRepeats()) context.facts->warnOfRepeats(input_.source, source);
  const std::size_t rows = isCopy ? store[predicate_].size() : loader.rowsRead();
  asked_ = true;
  complete_ = !keyColumn;
  store.countInput(rows);
  if (keyColumn) costsOf(store, *keyColumn).spent += kFetchedRowCost * static_cast<double>(rows);

  if (context.trace == nullptr) return;
  Trace::SourceRead& entry = context.trace->sources[*traceEntry_];
  entry.rows += rows;
  entry.lookups += keys.size();
  entry.scanned = complete_;
}

bool SourceStep::wasFetched(Row row) const {
  for (std::size_t d = 0; d < lookups_.size(); ++d) {
    if (lookups_[d].fetched.contains(row.subspan(input_.demands[d].argument, 1))) return true;
  }
  return false;
}

std::shared_ptr<const Facts> factsOf(const Rows& rows) {
  return std::make_shared<Facts>(Facts{rows.size(), {rows.data(), rows.data() + rows.size() * rows.arity()}});
}

void freezeInputs(Program& program, Context& context) {
  Store store(program, context);
  for (std::size_t p = 0; p < program.predicates.size(); ++p) {
    Predicate& predicate = program.predicates[p];
    const auto onDemand = [](const Input& input) { return !input.demands.empty(); };
    if (predicate.inputs.empty() || std::ranges::any_of(predicate.inputs, onDemand)) continue;
    for (const Input& input : predicate.inputs) {
      SourceStep(PredicateId(p), input).run(store);
    }
    predicate.facts = factsOf(store[PredicateId(p)].takeRows());
    predicate.inputs.clear();
  }
}

}  // namespace ontology
