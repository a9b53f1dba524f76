#include "value_tree.hpp"

#include <algorithm>
#include <utility>

namespace ontology::placement {
namespace {

/// The draft, if no term before the one at `index` has its value.
Draft firstAt(Draft draft, const Terms& terms, std::size_t index) {
  for (std::size_t earlier = 0; earlier < index; ++earlier) {
    if (terms[index].isVariable()) draft = draft.differing(terms[earlier], terms[index]);
  }
  return draft;
}

Terms padded(Terms terms, std::size_t size, Term filler) {
  terms.resize(size, filler);
  return terms;
}

}  // namespace

void inventOneByOne(Program& program) {
  for (Rule& rule : std::exchange(program.rules, {})) {
    while (invents(rule) && existentials(rule).size() > 1) {
      Terms terms = rule.head[0].terms;
      terms.resize(rule.body.positive[0].terms.size() + 1);
      const Atom partial = Helper(program, "witness", terms.size())(terms);
      program.rules.push_back(derivedRule(rule, partial, std::exchange(rule.body, {{partial}})));
    }
    program.rules.push_back(std::move(rule));
  }
}

ValueTree::ValueTree(Program& program, const std::set<Value>& constants, const Rule& model)
    : program_(program), model_{.origin = model.origin} {
  std::vector<Rule> witnesses;
  std::ranges::copy_if(program.rules, std::back_inserter(witnesses), invents);
  for (const Rule& rule : witnesses)
    width_ = std::max(width_, constants.size() + rule.body.positive[0].terms.size());
  const std::size_t line = width_ + 1;
  has = {program, "has", 2};
  outside = {program, "outside", 2};
  ports = {program, "ports", 1 + line};
  samePort = {program, "same_port", 1 + 2 * line};
  sees = {program, "sees", 3 + line};
  rootEdges = {program, "root_edges", line};
  sameEdge = {program, "same_edge", 2 * line};
  rootValue = {program, "root_value", 2 + line};
  rootImports = {program, "root_imports", 1 + line};
  value_ = {program, "value", 3};
  edges_ = {program, "edges", 1 + line};
  opened_ = {program, "opened", 1 + 2 * line};
  for (std::size_t w = 0; w < witnesses.size(); ++w) {
    addWitness(witnesses[w], position(w), termsOf(constants));
    addPorts(witnesses[w], position(w), termsOf(constants));
  }

  Draft d = draft();
  const Term node = d.fresh();
  const Term address = d.fresh();
  const Term value = d.fresh();
  const Terms port = freshEdge(d);
  const Terms edge = freshEdge(d);
  d.with(value_(node, address, value)).derive(has(node, address));
  d.with(has(node, address)).differing(address, self()).derive(outside(node, address));
  d.with(has(node, self())).derive(outside(node, far()));
  d.with(opened_(node, port, edge)).derive(ports(node, port));
  d.with(ports(node, port)).derive(samePort(node, port, port));
  d.with(ports(node, port)).derive(sees(node, port, far(), far()));
  d.with(rootEdges(edge)).derive(sameEdge(edge, edge));
  d.with(rootValue(edge, address, value)).derive(rootImports(edge, value));

  const Terms addresses(port.begin() + 1, port.end());
  Draft unseen = d.with(ports(node, port), has(node, address));
  for (std::size_t k = 0; k < width_; ++k) {
    firstAt(d.with(ports(node, port)), addresses, k)
        .differing(addresses[k], far())
        .derive(sees(node, port, addresses[k], position(k)));
    unseen = unseen.differing(address, addresses[k]);
  }
  unseen.derive(sees(node, port, address, far()));
}

void ValueTree::addWitness(const Rule& rule, Term tag, const Terms& constants) {
  const Atom& trigger = rule.body.positive[0];
  const Term node = rule.head[0].terms.back();
  const Terms imported = termsOf(constants, trigger.terms);
  const Terms edge = termsOf(tag, padded(imported, width_, far()));
  const Draft invented = Draft(program_, rule).with(rule.head[0]);
  const Draft onTop = Draft(program_, rule).with(trigger).atRoot(trigger.terms);
  invented.derive(edges_(node, edge));
  invented.derive(value_(node, self(), node));
  onTop.derive(rootEdges(edge));
  for (std::size_t k = 0; k < imported.size(); ++k) {
    firstAt(invented, imported, k).derive(value_(node, position(k), imported[k]));
    firstAt(onTop, imported, k).derive(rootValue(edge, position(k), imported[k]));
  }
}

// Only the youngest value of a trigger has an address for all the others.
void ValueTree::addPorts(const Rule& rule, Term tag, const Terms& constants) {
  const Atom& trigger = rule.body.positive[0];
  const Variables variables = variablesOf(trigger);
  const Terms edge = termsOf(tag, padded(termsOf(constants, trigger.terms), width_, far()));
  for (const Variable parent : variables) {
    Terms addresses;
    const Draft d = addressing(Draft(program_, rule).with(trigger), parent, variables, addresses);
    Terms port;
    while (port.size() < constants.size()) port.push_back(position(port.size()));
    for (const Term term : trigger.terms)
      port.push_back(addresses[std::ranges::find(variables, term.variable()) - variables.begin()]);
    d.derive(opened_(parent, tag, padded(port, width_, far()), edge));
  }
}

Draft ValueTree::addressing(Draft draft, Variable node, const Variables& variables, Terms& addresses) const {
  for (const Variable variable : variables) {
    addresses.push_back(variable == node ? self() : draft.fresh());
    draft = draft.with(variable == node ? has(node, self()) : value_(node, addresses.back(), variable));
  }
  return draft;
}

Helper ValueTree::atNodes(const Atom& atom, const Variables& addressed, const Rule& rule) const {
  const Variables others = subtract(variablesOf(atom), addressed);
  const Helper result(program_, program_.predicates[atom.predicate].name,
                      1 + addressed.size() + others.size());
  for (const Variable node : addressed) {
    Terms addresses;
    const Draft d = addressing(Draft(program_, rule).with(atom), node, addressed, addresses);
    d.atRoot(termsOf(others)).derive(result(node, addresses, others));
  }
  return result;
}

// On the way a fact is over the imported values alone, which child and parent share.
Channel ValueTree::open(const std::string& name, std::size_t arity, Direction direction) const {
  const std::size_t line = width_ + 1;
  const Channel channel{
      {program_, name, 1 + arity}, {program_, name, 1 + line + arity}, {program_, name, line + arity}};
  const Helper onEdge(program_, name, line + arity);
  Draft d = draft();
  const Term child = d.fresh();
  const Terms port = freshEdge(d);
  const Terms edge = freshEdge(d);
  const Terms rest = d.fresh(arity);
  const auto pass = [&](const Draft& way, const Atom& lower, const Atom& upper) {
    way.with(direction == Direction::Up ? lower : upper).derive(direction == Direction::Up ? upper : lower);
  };
  pass(d.with(edges_(child, edge)), channel.atChild(child, rest), onEdge(edge, rest));
  pass(d.atRoot(edge), onEdge(edge, rest), channel.atRoot(edge, rest));
  for (std::size_t k = 1; k < line; ++k)
    pass(d.with(opened_(edge[k], port, edge)), onEdge(edge, rest), channel.atParent(edge[k], port, rest));
  return channel;
}

}  // namespace ontology::placement
