#include "improving_cycle.hpp"

#include <algorithm>
#include <cmath>

#include "group_names.hpp"
#include "pg_ontology/engine/fixpoint.hpp"
#include "pg_ontology/logic/aggregation.hpp"

namespace ontology {
namespace {

bool isInfinite(Value value, const Dictionary& dictionary) {
  return value.tag() == Value::Tag::Interned && dictionary.family(value) == Family::Number &&
         dictionary.bytes(value).ends_with("Infinity");
}

/// Rounding may make a cycle of length 0 look better for a lap or two.
bool isRoundingError(Value a, Value b, const Dictionary& dictionary) {
  constexpr double kTolerance = 1e-9;
  const double x = number::toDouble(dictionary.spelling(a));
  const double y = number::toDouble(dictionary.spelling(b));
  return std::abs(x - y) <= kTolerance * std::max({std::abs(x), std::abs(y), 1.0});
}

}  // namespace

void refuseImprovingCycle(Extremes& extremes, const SearchProgram& search, const Monotonicity& monotonicity,
                          Workspace& store) {
  const std::span<Extremes::Table> tables = extremes.tables();
  const Dictionary& dictionary = store.context().dictionary;
  const auto driveOf = [&](const Extremes::Table& table) {
    const std::vector<Aggregate>& all = search.program.aggregates;
    return search.drives[std::ranges::find(all, table.aggregate->result, &Aggregate::result) - all.begin()];
  };
  std::vector<FactGraph::Vertex> firsts{0};  // by table
  for (const Extremes::Table& table : tables) {
    Rows values(table.changes.arity() + 1);
    for (std::uint32_t g = 0; g < table.groups.size(); ++g) {
      poll();
      if (table.groups[g].publications == 0) continue;
      Value* rest = std::ranges::copy(table.keys[g], values.extend(1)).out;
      rest[0] = table.groups[g].published;
      rest[1] = Value::small(firsts.back() + g);
    }
    store[driveOf(table).values].appendNew(std::move(values));
    firsts.push_back(firsts.back() + table.groups.size());
  }
  Fixpoint fixpoint(store);
  for (const Rule& rule : search.driveRules) fixpoint.addRule(rule);
  fixpoint.run();

  Buffer<FactGraph::Edge> edges;
  Buffer<FactGraph::Edge> gains;
  for (std::size_t t = 0; t < tables.size(); ++t) {
    const Extremes::Table& table = tables[t];
    const bool rounds = table.aggregate->aggregation->type.kind == Type::Kind::Float;
    for (const Row offer : store[driveOf(table).offers].rows()) {
      poll();
      const std::uint32_t group = table.keys.find(offer.data());
      const Value value = offer[offer.size() - 2];
      if (group == Numbering::kNone || table.groups[group].publications == 0 || isInfinite(value, dictionary))
        continue;
      // A factor may also lead ever closer to 0, and then a value from elsewhere can still end that.
      if (!monotonicity.shifts && (!monotonicity.scales || dictionary.family(value) != Family::Number ||
                                   extremes.rank(table, value, Value::small(0)) >= 0))
        continue;
      const Value published = table.groups[group].published;
      const int rank = extremes.rank(table, value, published);
      const FactGraph::Edge edge{firsts[t] + group, offer.back().index()};
      if (rank <= 0) edges.push_back(edge);
      if (rank < 0 && !(rounds && isRoundingError(value, published, dictionary))) gains.push_back(edge);
    }
  }
  for (const PredicateId driven : search.driven) store.reset(driven);

  const FactGraph graph(firsts.back(), edges);
  const auto* gain = std::ranges::find_if(gains, [&](FactGraph::Edge edge) { return graph.isOnCycle(edge); });
  if (gain == gains.end()) return;
  const auto tableOf = [&](FactGraph::Vertex vertex) {
    return std::ranges::upper_bound(firsts, vertex) - firsts.begin() - 1;
  };
  const std::string cycle = nameCycle(graph.cycleThrough(*gain), [&](FactGraph::Vertex vertex) {
    const auto t = tableOf(vertex);
    return nameGroup(*tables[t].aggregate, tables[t].keys[vertex - firsts[t]], store);
  });
  throw endlessImprovement("Each time round this cycle the values get better: " + cycle + ", in " +
                           search.program.describe(tables[tableOf(gain->from)].aggregate->origin));
}

Error endlessImprovement(const std::string& detail) {
  return {ErrorCode::LimitExceeded, "a cycle improves a min or a max for ever", detail,
          "Remove the cycle from the data, or bound the value with greatest() or least()."};
}

}  // namespace ontology
