// How many rows the planner should expect of a query. It reads statistics and rules, never data.
#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "pg_ontology/base/graph.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/language/parser.hpp"
#include "pg_ontology/postgres/function.hpp"
#include "pg_ontology/postgres/mentions.hpp"
#include "pg_ontology/postgres/ontology_cache.hpp"
#include "pg_ontology/postgres/text.hpp"

extern "C" {
#include "access/htup_details.h"
#include "catalog/pg_class.h"
#include "nodes/supportnodes.h"
#include "optimizer/optimizer.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"
}

namespace ontology::postgres {
namespace {

constexpr double kUnknownRows = 1000;
/// What a recursion is taken to make of each fact that it starts from.
constexpr double kRecursiveGrowth = 10;

double analyzedRows(Oid relation) {
  HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(relation));
  if (tuple == nullptr) return 0;
  const double rows = reinterpret_cast<Form_pg_class>(GETSTRUCT(tuple))->reltuples;
  ReleaseSysCache(tuple);
  return rows < 0 ? kUnknownRows : rows;
}

/// A predicate has its own facts, and as many as the largest predicate that it is derived from.
class PredicateSizes {
 public:
  explicit PredicateSizes(const LoadedOntology& loaded) {
    for (const Binding& binding : loaded.bindings) {
      if (binding.predicateColumn) continue;
      const std::uint32_t vertex = vertexOf(binding.predicate);
      sizes_[vertex] += pg([&] { return analyzedRows(binding.relation); });
    }
    for (const ast::Statement& statement : loaded.ontology.statements()) {
      poll();
      if (const auto* rule = std::get_if<ast::Rule>(&statement.content)) addRule(*rule);
    }
    for (const Binding& binding : loaded.bindings) {
      if (binding.predicateColumn) addCodedTable(binding);
    }
    propagate();
  }

  double of(const ast::Atom& atom) const {
    double size = 1;
    for (const std::string_view predicate : predicatesIn(atom)) {
      const auto found = vertices_.find(std::string(predicate));
      size = std::max(size, found == vertices_.end() ? kUnknownRows : sizes_[found->second]);
    }
    return atom.path ? size * kRecursiveGrowth : size;
  }

 private:
  std::uint32_t vertexOf(std::string_view predicate) {
    const auto [entry, added] = vertices_.try_emplace(std::string(predicate), sizes_.size());
    if (added) {
      sizes_.push_back(0);
      inputs_.emplace_back();
    }
    return entry->second;
  }

  /// Its rows are taken to be spread evenly over the predicates that have its prefix.
  void addCodedTable(const Binding& binding) {
    const std::string prefix = binding.prefix();
    std::vector<std::uint32_t> named;
    for (const auto& [name, vertex] : vertices_) {
      poll();
      if (name.starts_with(prefix)) named.push_back(vertex);
    }
    const double rows = pg([&] { return analyzedRows(binding.relation); });
    for (const std::uint32_t vertex : named) sizes_[vertex] += rows / static_cast<double>(named.size());
  }

  void addRule(const ast::Rule& rule) {
    for (const ast::Atom& head : rule.head) {
      poll();
      const std::uint32_t derived = vertexOf(head.predicate);
      if (rule.body.positive.empty()) ++sizes_[derived];
      for (const ast::Atom& atom : rule.body.positive) {
        for (const std::string_view predicate : predicatesIn(atom)) {
          const std::uint32_t input = vertexOf(predicate);
          inputs_[derived].push_back(input);
        }
      }
    }
  }

  void propagate() {
    const Components components = stronglyConnected(inputs_);
    std::vector<double> own(components.cyclic.size());
    std::vector<double> inherited(own.size());
    const auto sizeOf = [&](std::uint32_t c) { return own[c] + inherited[c]; };
    for (const std::uint32_t vertex : components.order()) {
      const std::uint32_t component = components.of[vertex];
      own[component] += sizes_[vertex];
      for (const std::uint32_t input : inputs_[vertex]) {
        if (components.of[input] != component)
          inherited[component] = std::max(inherited[component], sizeOf(components.of[input]));
      }
    }
    for (std::size_t vertex = 0; vertex < sizes_.size(); ++vertex) {
      const std::uint32_t component = components.of[vertex];
      sizes_[vertex] = sizeOf(component) * (components.cyclic[component] ? kRecursiveGrowth : 1);
    }
  }

  std::unordered_map<std::string, std::uint32_t> vertices_;
  std::vector<double> sizes_;
  Graph inputs_;
};

/// Kept for the last ontology, until it or some statistics change.
const PredicateSizes& sizesOf(const std::shared_ptr<const LoadedOntology>& loaded) {
  struct Kept {
    std::weak_ptr<const LoadedOntology> loaded;
    std::uint64_t epoch;
    PredicateSizes sizes;
  };
  static auto& kept = *new std::unique_ptr<Kept>;
  if (kept == nullptr || kept->loaded.lock() != loaded || kept->epoch != schemaEpoch()) {
    kept = std::make_unique<Kept>(Kept{loaded, schemaEpoch(), PredicateSizes(*loaded)});
  }
  return kept->sizes;
}

/// A join is taken to follow keys, so the smallest atom bounds it. Of n facts with k arguments, a constant
/// keeps the share n^(-1/k).
double estimateClause(const ast::Query& query, const PredicateSizes& sizes) {
  if (query.answer.empty() || query.body.positive.empty()) return 1;
  double rows = HUGE_VAL;
  for (const ast::Atom& atom : query.body.positive) {
    const auto open = static_cast<double>(std::ranges::count_if(atom.terms, [](const ast::Term& term) {
      return term.kind == ast::Term::Kind::Variable || term.kind == ast::Term::Kind::Anonymous;
    }));
    if (open > 0)
      rows = std::min(rows, std::pow(sizes.of(atom), open / static_cast<double>(atom.terms.size())));
  }
  return std::isinf(rows) ? 1 : rows;
}

double estimateAnswers(const std::string& name, const std::string& text) {
  const std::vector<ast::Statement> statements = parse(text);
  const PredicateSizes& sizes = sizesOf(loadOntology(name));
  double rows = 0;
  for (const ast::Statement& statement : statements) {
    if (const auto* query = std::get_if<ast::Query>(&statement.content))
      rows += estimateClause(*query, sizes);
  }
  return rows;
}

std::optional<std::string> constantText(PlannerInfo* root, const FuncExpr& call, int i) {
  auto* argument = static_cast<::Node*>(list_nth(call.args, i));
  if (root != nullptr) argument = pg([&] { return estimate_expression_value(root, argument); });
  const auto* constant = reinterpret_cast<const Const*>(argument);
  if (!IsA(argument, Const) || constant->constisnull) return std::nullopt;
  return textOf(constant->constvalue);
}

}  // namespace

ONTOLOGY_FUNCTION(ontology_estimate_rows) {
  auto* request = reinterpret_cast<SupportRequestRows*>(DatumGetPointer(arguments.datum(0)));
  if (!IsA(request, SupportRequestRows) || request->node == nullptr || !IsA(request->node, FuncExpr))
    return 0;
  const auto& call = *reinterpret_cast<const FuncExpr*>(request->node);
  const std::optional<std::string> name = constantText(request->root, call, 0);
  const std::optional<std::string> text = constantText(request->root, call, 1);
  if (!name || !text || !ActiveSnapshotSet()) return 0;
  try {
    request->rows = clamp_row_est(estimateAnswers(*name, *text));
    return PointerGetDatum(request);
  } catch (const Error&) {
    return 0;  // the call itself will say what is wrong, if it is ever made
  } catch (const SqlError&) {
    return 0;
  }
}

}  // namespace ontology::postgres
