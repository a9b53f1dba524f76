#include "ordered_groups.hpp"

#include <algorithm>
#include <array>

#include "group_names.hpp"
#include "numbering.hpp"
#include "pg_ontology/aggregate/accumulator.hpp"
#include "pg_ontology/base/lists.hpp"
#include "pg_ontology/engine/fixpoint.hpp"
#include "pg_ontology/logic/display.hpp"
#include "possible_facts.hpp"

namespace ontology {
namespace {

using Level = std::uint32_t;
constexpr Level kNever = std::numeric_limits<Level>::max();

/// The possible facts at one moment, with their levels.
class Outlook {
 public:
  /// The store has the gates' waiting groups. It is left without possible facts.
  Outlook(const PossibleFacts& possible, Workspace& store) : possible_(possible), store_(store) {
    Fixpoint fixpoint(store);
    for (const Rule& rule : possible.rules) fixpoint.addRule(rule);
    for (const PossibleFacts::Edges& edges : possible.edges) store[edges.facts].acceptUnchecked();
    fixpoint.run();
    for (const PossibleFacts::Shape& shape : possible.shapes) {
      const Rows rows = store[shape.facts].takeRows();
      Numbering& numbering = facts_.emplace_back(rows.arity());
      forEachBatch(rows,
                   [&](const Value* first, auto numbers) { numbering.add(first, rows.arity(), numbers); });
      firsts_.push_back(firsts_.back() + rows.size());
      const auto gate = std::ranges::find(possible.gates, shape.of, &Gate::output);
      gates_.push_back(gate == possible.gates.end() ? nullptr : &*gate);
    }
    graph_.emplace(size(), takeEdges());
    findLevels();
  }

  std::size_t size() const { return firsts_.back(); }

  /// The level by which the group has all its inputs.
  Level completeAt(const Gate& gate, Row group) {
    Level level = 0;
    for (const std::size_t shape : gate.blockers) {
      key_.clear();
      for (const unsigned column : possible_.shapes[shape].known) key_.push_back(group[column]);
      const std::uint32_t fact = facts_[shape].find(key_.data());
      if (fact != Numbering::kNone)
        level = std::max(level, levels_[graph_->component(firsts_[shape] + fact)]);
    }
    return level;
  }

  /// There is one if some level is kNever.
  GroupCycle cycle() const {
    std::vector<FactGraph::Vertex> cycle = graph_->cycleThrough(*closingEdge_);
    const OriginId origin = gates_[shapeOf(cycle.front())]->origin;
    // The user has written no negation for the 0 of an empty group, and its aggregate is on the cycle too.
    std::erase_if(cycle, [&](FactGraph::Vertex vertex) {
      const Gate* gate = gates_[shapeOf(vertex)];
      return gate == nullptr || (isForZero(*gate) && vertex != cycle.front());
    });
    if (cycle.size() > 1 && isForZero(*gates_[shapeOf(cycle.front())])) cycle.erase(cycle.begin());
    return {origin, nameCycle(cycle, [&](FactGraph::Vertex vertex) { return name(vertex); })};
  }

 private:
  template <class Visitor>
  static void forEachBatch(const Rows& rows, Visitor visit) {
    std::array<std::uint32_t, Numbering::kBatch> numbers;
    for (std::size_t first = 0; first < rows.size(); first += numbers.size()) {
      poll();
      visit(rows[first].data(), std::span(numbers.data(), std::min(numbers.size(), rows.size() - first)));
    }
  }

  Buffer<FactGraph::Edge> takeEdges() {
    Buffer<FactGraph::Edge> all;
    for (const PossibleFacts::Edges& edges : possible_.edges) {
      const Rows rows = store_[edges.facts].takeRows();
      forEachBatch(rows, [&](const Value* first, std::span<std::uint32_t> numbers) {
        FactGraph::Edge* added = all.extend(numbers.size());
        facts_[edges.conclusion].add(first, rows.arity(), numbers);
        for (std::size_t i = 0; i < numbers.size(); ++i)
          added[i].from = firsts_[edges.conclusion] + numbers[i];
        facts_[edges.premise].add(first + possible_.shapes[edges.conclusion].known.size(), rows.arity(),
                                  numbers);
        for (std::size_t i = 0; i < numbers.size(); ++i) added[i].to = firsts_[edges.premise] + numbers[i];
      });
    }
    return all;
  }

  void findLevels() {
    levels_.assign(size(), 0);
    for (const FactGraph::Vertex vertex : graph_->order()) {
      const Level step = gates_[shapeOf(vertex)] != nullptr ? 1 : 0;
      Level& level = levels_[graph_->component(vertex)];
      level = std::max(level, step);
      for (const FactGraph::Vertex premise : graph_->successors(vertex)) {
        poll();
        const Level below = levels_[graph_->component(premise)];
        const bool closes = step > 0 && graph_->isOnCycle({vertex, premise});
        if (closes && !closingEdge_) closingEdge_ = {vertex, premise};
        level = closes || below == kNever ? kNever : std::max(level, below + step);
      }
    }
  }

  std::size_t shapeOf(FactGraph::Vertex vertex) const {
    return std::ranges::upper_bound(firsts_, vertex) - firsts_.begin() - 1;
  }

  bool isForZero(const Gate& gate) const {
    return aggregateWithNonEmpty(possible_.program, gate.inputs) != nullptr;
  }

  std::string name(FactGraph::Vertex vertex) const {
    const std::size_t shape = shapeOf(vertex);
    const Gate& gate = *gates_[shape];
    const Columns& known = possible_.shapes[shape].known;
    std::vector<Value> group(gate.groupArity, Value::none());
    for (std::size_t k = 0; k < known.size(); ++k)
      group[known[k]] = facts_[shape][vertex - firsts_[shape]][k];
    const Aggregate* aggregate =
        isForZero(gate) ? aggregateWithNonEmpty(possible_.program, gate.inputs) : gate.aggregate;
    if (aggregate != nullptr) return nameGroup(*aggregate, group, store_);
    return "not " + Display(possible_.program, store_.context().database, store_.context().dictionary)
                        .fact(gate.inputs, group);
  }

  const PossibleFacts& possible_;
  Workspace& store_;
  std::vector<Numbering> facts_;  // these three are by shape
  std::vector<FactGraph::Vertex> firsts_{0};
  std::vector<const Gate*> gates_;  // whose output it is
  std::optional<FactGraph> graph_;
  Buffer<Level> levels_;                        // by component
  std::optional<FactGraph::Edge> closingEdge_;  // from the output of a gate, on a cycle
  std::vector<Value> key_;
};

class OrderedEvaluation {
 public:
  OrderedEvaluation(const Recursion& recursion, LowerFacts& lower, Context& context)
      : possible_(possibleFactsOf(recursion)),
        store_(possible_.program, recursion, lower, context),
        fixpoint_(store_),
        computesGroups_(computesGroups(recursion)) {
    for (const Rule& rule : possible_.program.rules) fixpoint_.addRule(rule);
    gates_.reserve(possible_.gates.size());
    for (const Gate& gate : possible_.gates) {
      OpenGate& open = gates_.emplace_back(&gate, Numbering(gate.groupArity));
      if (gate.aggregate != nullptr) open.accumulator.emplace(*gate.aggregate->aggregation, context);
    }
  }

  std::variant<std::vector<Rows>, GroupCycle> run() {
    derive();
    while (!unscheduled_.empty()) {
      for (const Ticket ticket : unscheduled_) {
        poll();
        const OpenGate& open = gates_[ticket.gate];
        if (!isRefuted(open, ticket.group))
          store_[possible_.shapes[open.gate->waiting].facts].insert(open.groups[ticket.group]);
      }
      Outlook outlook(possible_, store_);
      if (computesGroups_) store_.budget().spendRows(outlook.size());
      if (!runPass(outlook)) return outlook.cycle();
    }
    return store_.takeGoals();
  }

 private:
  struct OpenGate {
    OpenGate(const Gate* gate, Numbering groups) : gate(gate), groups(std::move(groups)) {}

    const Gate* gate;
    Numbering groups;
    Lists<RowNumber> matches;  // by group
    std::vector<bool> decided;
    Cursor cursor;
    std::optional<Accumulator> accumulator;
  };
  struct Ticket {
    std::uint32_t gate;
    std::uint32_t group;
  };

  bool isRefuted(const OpenGate& open, std::uint32_t group) const {
    return !open.accumulator && store_[open.gate->inputs].contains(open.groups[group]);
  }

  /// Runs the rules, and notes the groups that they bring.
  void derive() {
    fixpoint_.run();
    for (std::uint32_t g = 0; g < gates_.size(); ++g) {
      OpenGate& open = gates_[g];
      const Relation& asked = store_[open.gate->asked];
      const Range fresh = open.cursor.advance(asked);
      for (RowNumber row = fresh.begin; row < fresh.end; ++row) {
        poll();
        const std::uint32_t group = open.groups.add(asked[row].data());
        if (group == open.decided.size()) {
          open.decided.push_back(false);
          unscheduled_.push_back({g, group});
          if (computesGroups_) store_.budget().spendSteps(1);
        }
        require(!open.decided[group], "all matches of a group before its value");
        if (open.accumulator) open.matches.add(group, row);
      }
    }
  }

  /// Returns whether it has decided any group.
  bool runPass(Outlook& outlook) {
    Lists<Ticket> due;  // by level
    Buffer<Ticket> deferred;
    Level last = 0;
    for (Level level = 0;; ++level) {
      for (const Ticket ticket : unscheduled_) {
        poll();
        const OpenGate& open = gates_[ticket.gate];
        const Level complete =
            isRefuted(open, ticket.group) ? 0 : outlook.completeAt(*open.gate, open.groups[ticket.group]);
        if (complete == kNever) {
          deferred.push_back(ticket);
          continue;
        }
        due.add(std::max(complete, level), ticket);
        last = std::max({last, complete + 1, level + 1});
      }
      unscheduled_.clear();
      if (level == last) break;
      due.forEach(level, [&](Ticket ticket) { decide(gates_[ticket.gate], ticket.group); });
      derive();
    }
    unscheduled_ = std::move(deferred);
    return last > 0;
  }

  void decide(OpenGate& open, std::uint32_t group) {
    poll();
    const Gate& gate = *open.gate;
    open.decided[group] = true;
    fact_.assign(open.groups[group].begin(), open.groups[group].end());
    if (open.accumulator) fact_.push_back(valueOf(open, group));
    if (open.accumulator ? fact_.back() != Value::none() : !isRefuted(open, group))
      store_[gate.output].insert(fact_);
  }

  Value valueOf(OpenGate& open, std::uint32_t group) {
    try {
      open.matches.forEach(group, [&](RowNumber row) {
        poll();
        open.accumulator->add(store_[open.gate->inputs][row]);
      });
      return open.accumulator->finish();
    } catch (const Error& error) {
      if (!isArithmeticFailure(error)) throw;
      throw inStatement(error, possible_.program.describe(open.gate->origin));
    }
  }

  PossibleFacts possible_;
  Workspace store_;
  Fixpoint fixpoint_;
  std::vector<OpenGate> gates_;
  Buffer<Ticket> unscheduled_;
  std::vector<Value> fact_;
  bool computesGroups_;
};

}  // namespace

std::variant<std::vector<Rows>, GroupCycle> computeInOrder(const Recursion& recursion, LowerFacts& lower,
                                                           Context& context) {
  return OrderedEvaluation(recursion, lower, context).run();
}

}  // namespace ontology
