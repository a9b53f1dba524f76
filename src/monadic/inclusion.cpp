#include "pg_ontology/monadic/inclusion.hpp"

#include <algorithm>
#include <utility>

#include "choices.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/monadic/behaviours.hpp"
#include "pg_ontology/rewrite/definitions.hpp"
#include "pg_ontology/rewrite/terms.hpp"
#include "pg_ontology/rewrite/witnesses.hpp"

namespace ontology {
namespace {

/// In an expansion no value is a constant that all nodes know.
Variables allVariables(const Rule& rule) {
  return variablesOf(rule.body.positive);
}

void expandForExpansions(Program& program, const Goals& goals) {
  expandMonadic(program, goals, {.allInvented = true});
  keepRelevant(program, goals);
  splitHeads(program);
}

/// A query that holds if `answer` does or a constraint is broken. The program keeps the rules below it.
std::optional<NestedQuery> nestAll(Program& program, const Atom& answer, bool onlyUsersRules) {
  Goals goals{program.addAuxiliary("covered", 0)};
  std::erase_if(program.rules, [](const Rule& rule) { return rule.disjunctive || !rule.equalities.empty(); });
  for (Rule& rule : program.rules) {
    if (rule.isConstraint()) rule.head.push_back({goals[0]});
  }
  program.rules.push_back({.head = {{goals[0]}}, .body = {{answer}}});
  expandForExpansions(program, goals);
  const std::vector<bool> wide = wideRules(program, allVariables);
  defineRules(program, goals, onlyUsersRules ? amongUsersRules(program, wide) : wide);
  expandForExpansions(program, goals);
  separateWitnesses(program, WitnessScope::Frontier);

  std::optional<UpperRules> upper = takeUpperRules(program, allVariables, [](const Rule&) { return false; });
  if (!upper) return std::nullopt;
  // On an expansion, a filter is only more to keep track of.
  for (auto& [head, entry] : upper->byHead) {
    std::erase_if(entry.rule.body.positive, [&](const Atom& atom) {
      return program.predicates[atom.predicate].role == Predicate::Role::FlagFilter;
    });
  }
  const Rule question{.head = {{program.addAuxiliary("question", 0)}}, .body = {{{goals[0]}}}};
  std::optional<NestedQuery> query = nest(program, *upper, {question});
  if (!query) return std::nullopt;
  keepRelevant(program, query->modelPredicates());
  return localizeEverywhere(program) ? query : std::nullopt;
}

/// Node 0 is the root: the stated facts, and one call.
class ExpansionGrammar {
 public:
  ExpansionGrammar(const Expansions& expansions, const Atom& start, const Program& program,
                   const NestedQuery& query) {
    grammar.addGlobals(query.rules());
    grammar.addGlobals(program.rules);
    grammar.addGlobals({Rule{.head = {start}}});
    for (const Expansions::Production& production : expansions.productions())
      grammar.addGlobals({Rule{.head = production.calls, .body = {production.facts}}});
    for (const PredicateId predicate : query.modelPredicates()) read_.insert(predicate);
    for (const Rule& rule : program.rules) {
      for (const Atom& atom : rule.body.positive) read_.insert(atom.predicate);
      if (variablesOf(rule.body).empty() && !invents(rule))
        everywhere.push_back(grammar.facts.implication(rule));
    }
    addRoot(start, program);
    for (; !pending_.empty(); pending_.pop_front()) {
      for (const std::size_t production : expansions.productionsOf(pending_.front().form.predicate))
        addNode(pending_.front(), production, expansions.productions()[production]);
    }
    firstWitness = ShapeId(grammar.shapes);
    for (const TreeGrammar::Node& node : grammar.nodes) calls.push_back(node.children.size());
    groundRules(grammar, program.rules);
  }

  TreeGrammar grammar;
  Theory everywhere;  // the rules without variables
  ShapeId firstWitness;
  // By node of an expansion.
  std::vector<std::size_t> productions{0};
  std::vector<std::size_t> calls;  // how many of its children are; the others are bags of the chase

 private:
  struct Call {
    ShapeId shape;
    Fact form;
    std::uint32_t shared;
  };

  static Fact instance(const Atom& atom, const std::vector<Value>& values) {
    Fact fact{atom.predicate};
    for (const Term term : atom.terms)
      fact.values.push_back(term.isVariable() ? values[term.variable()] : term.value());
    return fact;
  }

  TreeGrammar::Child childFor(Fact call) {
    std::vector<Value> shared = grammar.share(call.values);
    const auto [entry, isNew] = shapes_.try_emplace({call.predicate, call.values});
    if (isNew) {
      entry->second = grammar.addShape();
      pending_.push_back({entry->second, std::move(call), static_cast<std::uint32_t>(shared.size())});
    }
    return {entry->second, std::move(shared)};
  }

  void addRoot(const Atom& start, const Program& program) {
    TreeGrammar::Node root{.shape = grammar.addShape(), .isRoot = true};
    for (const PredicateId predicate : read_) {
      const Predicate& stated = program.predicates[predicate];
      for (std::size_t r = 0; stated.facts != nullptr && r < stated.facts->count; ++r) {
        poll();
        const Row row = Row(stated.facts->values).subspan(r * stated.arity(), stated.arity());
        root.theory.push_back({grammar.facts.number(predicate, {row.begin(), row.end()})});
      }
    }
    root.children.push_back(childFor(instance(start, {})));
    grammar.nodes.push_back(std::move(root));
  }

  void addNode(const Call& call, std::size_t number, const Expansions::Production& production) {
    poll();
    TreeGrammar::Node node{call.shape, call.shared, call.shared};
    std::vector<Value> values = call.form.values;
    while (values.size() < production.variables) values.push_back(TreeGrammar::local(node.size++));
    for (const Atom& atom : production.facts) {
      if (read_.contains(atom.predicate))
        node.theory.push_back({grammar.facts.number(atom.predicate, instance(atom, values).values)});
    }
    for (const Atom& atom : production.calls) node.children.push_back(childFor(instance(atom, values)));
    grammar.nodes.push_back(std::move(node));
    productions.push_back(number);
  }

  std::set<PredicateId> read_;
  std::map<std::pair<PredicateId, std::vector<Value>>, ShapeId> shapes_;
  std::deque<Call> pending_;
};

/// Builds ever larger parts of expansions, and keeps those that no other of their shape is weaker than.
class WeakestParts {
 public:
  WeakestParts(ExpansionGrammar& trees, const NestedQuery& query)
      : trees_(trees),
        behaviours_(trees.grammar, query, trees.everywhere),
        bags_(behaviours_.ofEndlessTrees(trees.firstWitness)),
        users_(trees.firstWitness),
        weakest_(trees.firstWitness) {}

  /// The productions, in preorder, of a whole expansion on which the query does not hold.
  std::optional<std::vector<std::size_t>> findUncovered() {
    const std::vector<TreeGrammar::Node>& nodes = trees_.grammar.nodes;
    for (std::size_t n = 0; n < trees_.calls.size(); ++n) {
      for (std::size_t c = 0; c < trees_.calls[n]; ++c) users_[nodes[n].children[c].shape].emplace_back(n, c);
      if (trees_.calls[n] == 0) build(n, {});
    }
    for (std::size_t next = 0; next < parts_.size() && weakest_[0].empty(); ++next) {
      const ShapeId shape = nodes[parts_[next].node].shape;
      if (std::ranges::count(weakest_[shape], next) == 0) continue;
      for (const auto& [n, position] : users_[shape]) extend(n, position, next);
    }
    if (weakest_[0].empty()) return std::nullopt;
    std::vector<std::size_t> productions;
    for (std::vector<std::size_t> open = parts_[weakest_[0][0]].children; !open.empty();) {
      poll();
      const Part& part = parts_[open.back()];
      open.pop_back();
      productions.push_back(trees_.productions[part.node]);
      open.insert(open.end(), part.children.rbegin(), part.children.rend());
    }
    return productions;
  }

 private:
  struct Part {
    Behaviour behaviour;
    std::size_t node;
    std::vector<std::size_t> children;
  };

  void extend(std::size_t node, std::size_t position, std::size_t newest) {
    std::vector<std::vector<std::size_t>> options;
    for (std::size_t c = 0; c < trees_.calls[node]; ++c) {
      options.push_back(weakest_[trees_.grammar.nodes[node].children[c].shape]);
      std::erase_if(options.back(), [&](std::size_t part) { return part > newest; });
    }
    options[position] = {newest};
    forEachChoice(options, [&](const std::vector<std::size_t>& children) { build(node, children); });
  }

  void build(std::size_t n, const std::vector<std::size_t>& parts) {
    const TreeGrammar::Node& node = trees_.grammar.nodes[n];
    std::vector<const Behaviour*> children;
    for (std::size_t c = 0; c < node.children.size(); ++c)
      children.push_back(c < parts.size() ? &parts_[parts[c]].behaviour : &bags_[node.children[c].shape]);
    Behaviour behaviour = behaviours_.compose(n, children);
    std::vector<std::size_t>& weakest = weakest_[node.shape];
    const auto isWeaker = [&](std::size_t part) {
      return behaviours_.outdoes(behaviour, parts_[part].behaviour);
    };
    if (behaviours_.hits(behaviour) || std::ranges::any_of(weakest, isWeaker)) return;
    std::erase_if(weakest,
                  [&](std::size_t part) { return behaviours_.outdoes(parts_[part].behaviour, behaviour); });
    weakest.push_back(parts_.size());
    parts_.push_back({std::move(behaviour), n, parts});
  }

  const ExpansionGrammar& trees_;
  Behaviours behaviours_;
  std::vector<Behaviour> bags_;
  std::vector<Part> parts_;
  std::vector<std::vector<std::pair<std::size_t, std::size_t>>> users_;  // by shape: node and child
  std::vector<std::vector<std::size_t>> weakest_;                        // by shape
};

}  // namespace

Inclusion decideInclusion(const Expansions& narrower, const Program& wider, PredicateId query,
                          Dictionary& dictionary) {
  for (const Expansions::Partial& start : narrower.starts()) {
    // The answer's variables are frozen to values that every node knows.
    Rule frozen{.head = {{query, start.expansion.answer}, start.calls[0]}};
    std::vector<Term> values(start.expansion.variables);
    std::ranges::generate(values, [&] { return dictionary.freshUnknown(); });
    replaceVariables(frozen, values);

    Program program = wider;
    std::optional<NestedQuery> nested = nestAll(program, frozen.head[0], true);
    if (!nested) nested = nestAll(program = wider, frozen.head[0], false);
    if (!nested) return {};
    ExpansionGrammar trees(narrower, frozen.head[1], program, *nested);
    if (const auto productions = WeakestParts(trees, *nested).findUncovered()) {
      Expansions::Partial partial = start;
      for (const std::size_t production : *productions) narrower.unfold(partial, production);
      return {true, std::move(partial.expansion)};
    }
  }
  return {true};
}

}  // namespace ontology
