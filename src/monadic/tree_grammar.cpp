#include "pg_ontology/monadic/tree_grammar.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/literals.hpp"

namespace ontology {
namespace {

/// Finds the instances of rules within one node.
class InstanceFinder {
 public:
  /// The facts that may hold, by predicate and a value that they have, or none().
  using Index = std::map<std::pair<PredicateId, Value>, std::vector<FactNumber>>;

  InstanceFinder(TreeGrammar& grammar, const TreeGrammar::Node& node, const Index& index, const Rule& rule,
                 Theory& found)
      : grammar_(grammar), node_(node), index_(index), rule_(rule), found_(found) {}

  void findAll() { extend(0, Binding(rule_.variables.size(), Value::none())); }

  void findWith(std::size_t atom, FactNumber fact) {
    Binding binding(rule_.variables.size(), Value::none());
    if (match(rule_.body.positive[atom], fact, binding)) extend(0, binding);
  }

 private:
  using Binding = std::vector<Value>;

  static std::vector<Value> valuesOf(const Atom& atom, const Binding& binding) {
    std::vector<Value> values;
    for (const Term term : atom.terms)
      values.push_back(term.isVariable() ? binding[term.variable()] : term.value());
    return values;
  }

  bool match(const Atom& atom, FactNumber fact, Binding& binding) const {
    const std::vector<Value>& values = grammar_.facts[fact].values;
    for (std::size_t k = 0; k < values.size(); ++k) {
      const Term term = atom.terms[k];
      if (term.isVariable() && binding[term.variable()] == Value::none())
        binding[term.variable()] = values[k];
      if ((term.isVariable() ? binding[term.variable()] : term.value()) != values[k]) return false;
    }
    return true;
  }

  /// Each atom matches a fact of the node, or is assumed of the parent.
  void extend(std::size_t next, const Binding& binding) {
    poll();
    if (next == rule_.body.positive.size()) return complete(binding);
    const Atom& atom = rule_.body.positive[next];
    const std::vector<Value> values = valuesOf(atom, binding);
    const auto own =
        std::ranges::find_if(values, [&](Value v) { return v != Value::none() && node_.owns(v); });
    if (const auto facts = index_.find({atom.predicate, own == values.end() ? Value::none() : *own});
        facts != index_.end()) {
      for (const FactNumber fact : facts->second) {
        if (Binding more = binding; match(atom, fact, more)) extend(next + 1, more);
      }
    }
    if (own != values.end() || node_.isRoot) return;
    assumed_.push_back(&atom);
    extend(next + 1, binding);
    assumed_.pop_back();
  }

  void complete(Binding binding) {
    poll();
    for (const Atom* atom : assumed_) {
      for (const Variable variable : variablesOf(*atom)) {
        if (binding[variable] == Value::none()) return tryShared(variable, std::move(binding));
        if (node_.owns(binding[variable])) return;
      }
    }
    const auto number = [&](const Atom& atom) {
      return grammar_.facts.number(atom.predicate, valuesOf(atom, binding));
    };
    std::set<FactNumber> body;
    for (const Atom& atom : rule_.body.positive) body.insert(number(atom));
    found_.push_back({number(rule_.head[0]), {body.begin(), body.end()}});
  }

  void tryShared(Variable variable, Binding binding) {
    for (std::size_t i = 0; i < node_.shared; ++i) {
      binding[variable] = TreeGrammar::local(i);
      complete(binding);
    }
    for (const Value global : grammar_.globals) {
      binding[variable] = global;
      complete(binding);
    }
  }

  TreeGrammar& grammar_;
  const TreeGrammar::Node& node_;
  const Index& index_;
  const Rule& rule_;
  Theory& found_;
  std::vector<const Atom*> assumed_;
};

class GrammarGrounder {
 public:
  GrammarGrounder(TreeGrammar& grammar, std::vector<Rule> rules)
      : grammar_(grammar), rules_(std::move(rules)) {
    for (Rule& rule : rules_) {
      std::ranges::stable_sort(rule.body.positive, std::greater{},
                               [](const Atom& atom) { return atom.terms.size(); });
      for (std::size_t a = 0; a < rule.body.positive.size(); ++a)
        readers_[rule.body.positive[a].predicate].emplace_back(&rule, a);
    }
  }

  void run() {
    while (states_.size() < grammar_.nodes.size() || !pending_.empty()) {
      poll();
      if (pending_.empty()) {
        start(states_.size());
        continue;
      }
      const auto [node, fact] = pending_.front();
      pending_.pop_front();
      process(node, fact);
    }
    for (TreeGrammar::Node& node : grammar_.nodes) {
      poll();
      std::sort(node.theory.begin(), node.theory.end());
      node.theory.erase(std::unique(node.theory.begin(), node.theory.end()), node.theory.end());
    }
  }

 private:
  struct NodeState {
    std::set<FactNumber> seen;
    InstanceFinder::Index index;
  };
  struct ShapeState {
    std::set<FactNumber> results;                            // what a subtree may derive over shared values
    std::vector<std::pair<std::size_t, std::size_t>> users;  // node and child
  };

  void start(std::size_t n) {
    states_.emplace_back();
    TreeGrammar::Node& node = grammar_.nodes[n];
    for (const Rule& rule : rules_) {
      if (node.isRoot && rule.body.positive.empty())
        InstanceFinder(grammar_, node, states_[n].index, rule, node.theory).findAll();
    }
    for (const Implication& fact : node.theory) offer(n, fact.head);
    for (std::size_t c = 0; c < node.children.size(); ++c) connect(n, c);
  }

  void connect(std::size_t n, std::size_t c) {
    const TreeGrammar::Child& child = grammar_.nodes[n].children[c];
    shapes_[child.shape].users.emplace_back(n, c);
    for (const FactNumber result : shapes_[child.shape].results)
      offer(n, grammar_.facts.renamed(result, child.values));
  }

  void offer(std::size_t n, FactNumber fact) {
    poll();
    if (states_[n].seen.insert(fact).second) pending_.emplace_back(n, fact);
  }

  void process(std::size_t n, FactNumber number) {
    const Fact& fact = grammar_.facts[number];
    if (!grammar_.nodes[n].owns(fact)) return passUp(grammar_.nodes[n].shape, number);
    std::set<Value> keys(fact.values.begin(), fact.values.end());
    keys.insert(Value::none());
    for (const Value key : keys) states_[n].index[{fact.predicate, key}].push_back(number);
    for (const auto& [rule, atom] : readers_[fact.predicate]) {
      if (invents(*rule)) {
        addWitness(n, *rule, fact);
        continue;
      }
      TreeGrammar::Node& node = grammar_.nodes[n];
      const std::size_t known = node.theory.size();
      InstanceFinder(grammar_, node, states_[n].index, *rule, node.theory).findWith(atom, number);
      for (std::size_t i = known; i < node.theory.size(); ++i) offer(n, node.theory[i].head);
    }
  }

  void passUp(ShapeId shape, FactNumber fact) {
    if (!shapes_[shape].results.insert(fact).second) return;
    for (const auto& [n, c] : shapes_[shape].users)
      offer(n, grammar_.facts.renamed(fact, grammar_.nodes[n].children[c].values));
  }

  /// The child is always there, but has facts only if the trigger holds.
  void addWitness(std::size_t n, const Rule& rule, Fact trigger) {
    std::vector<Value> shared = grammar_.share(trigger.values);
    const FactNumber premise = grammar_.facts.number(trigger.predicate, trigger.values);
    const auto [entry, isNew] = witnesses_.try_emplace({rule.head[0].predicate, premise});
    if (isNew) {
      entry->second = grammar_.addShape();
      const auto count = static_cast<std::uint32_t>(shared.size());
      TreeGrammar::Node node{entry->second, count, count};
      while (trigger.values.size() < rule.head[0].terms.size())
        trigger.values.push_back(TreeGrammar::local(node.size++));
      node.theory.push_back({grammar_.facts.number(rule.head[0].predicate, trigger.values), {premise}});
      grammar_.nodes.push_back(std::move(node));
    }
    grammar_.nodes[n].children.push_back({entry->second, std::move(shared)});
    connect(n, grammar_.nodes[n].children.size() - 1);
  }

  TreeGrammar& grammar_;
  std::vector<Rule> rules_;  // with the widest atoms first
  std::map<PredicateId, std::vector<std::pair<const Rule*, std::size_t>>> readers_;
  std::vector<NodeState> states_;
  std::map<ShapeId, ShapeState> shapes_;
  std::map<std::pair<PredicateId, FactNumber>, ShapeId> witnesses_;
  std::deque<std::pair<std::size_t, FactNumber>> pending_;
};

}  // namespace

bool TreeGrammar::Node::owns(const Fact& fact) const {
  return isRoot || std::ranges::any_of(fact.values, [&](Value value) { return owns(value); });
}

void TreeGrammar::addGlobals(const std::vector<Rule>& rules) {
  for (const Rule& rule : rules) {
    forEachAtom(rule, [&](const Atom& atom) {
      for (const Term term : atom.terms) {
        if (!term.isVariable()) globals.insert(term.value());
      }
    });
  }
}

std::vector<Value> TreeGrammar::share(std::vector<Value>& values) const {
  std::vector<Value> shared;
  for (Value& value : values) {
    if (globals.contains(value)) continue;
    const std::size_t index = std::ranges::find(shared, value) - shared.begin();
    if (index == shared.size()) shared.push_back(value);
    value = local(index);
  }
  return shared;
}

void groundRules(TreeGrammar& grammar, const std::vector<Rule>& rules) {
  GrammarGrounder(grammar, rules).run();
}

}  // namespace ontology
