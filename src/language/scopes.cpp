#include "scopes.hpp"

#include "pg_ontology/base/supervision.hpp"
#include "shape.hpp"

namespace ontology::syntax {

Scopes::Scopes(const ast::Body& body, const std::vector<const ast::Term*>& outside) {
  Scope& scope = scopes_[&body];
  for (const ast::Term* term : outside) {
    if (isPlainVariable(*term) || term->kind == ast::Term::Kind::Invented) node(scope, term->text);
  }
  addBody(scope, body, {});
  propagate();
}

bool Scopes::binds(const ast::Body& scope, std::string_view variable) const {
  const auto& variables = scopes_.at(&scope).variables;
  const auto found = variables.find(variable);
  return found != variables.end() && nodes_[found->second].bound;
}

void Scopes::addBody(Scope& scope, const ast::Body& body, const std::vector<ast::Expression>& arguments) {
  const auto declare = [&](const ast::Term& term) {
    if (isPlainVariable(term)) node(scope, term.text);
  };
  forEachTerm(body, declare);
  for (const ast::Expression& argument : arguments) forEachLeaf(argument, declare);
  forEachTerm(body.positive, [&](const ast::Term& term) {
    if (isPlainVariable(term)) ready_.push_back(node(scope, term.text));
  });

  const auto assign = [&](const ast::Expression& target, const std::vector<std::size_t>& needs) {
    if (target.isTerm() && isPlainVariable(target.term)) imply(needs, node(scope, target.term.text));
  };
  for (const ast::Condition& condition : body.conditions) {
    std::vector<std::size_t> left;
    std::vector<std::size_t> right;
    addNeeds(scope, condition.left, left);
    addNeeds(scope, condition.right, right);
    if (condition.comparison != Comparison::Equal || condition.match != ast::Condition::Match::None) continue;
    assign(condition.left, right);
    assign(condition.right, left);
  }
  std::vector<std::size_t> unused;
  for (const ast::Expression& argument : arguments) addNeeds(scope, argument, unused);
}

void Scopes::addNeeds(Scope& scope, const ast::Expression& expression, std::vector<std::size_t>& needs) {
  forEachLeaf(expression, [&](const ast::Term& term) {
    if (isPlainVariable(term)) needs.push_back(node(scope, term.text));
  });
  forEachAggregate(
      expression, [&](const ast::Expression& aggregate) { needs.push_back(addAggregate(scope, aggregate)); });
}

std::size_t Scopes::addAggregate(Scope& outer, const ast::Expression& aggregate) {
  Scope& scope = scopes_[&aggregate.body.front()];
  scope.outer = &outer;
  addBody(scope, aggregate.body.front(), aggregate.operands);
  const std::size_t complete = nodes_.size();
  nodes_.emplace_back();
  std::vector<std::size_t> group;
  for (const auto& [within, around] : scope.group) {
    group.push_back(within);
    imply({around}, within);
    imply({complete}, around);
  }
  imply(group, complete);
  return complete;
}

std::size_t Scopes::node(Scope& scope, std::string_view variable) {
  poll();
  const auto [entry, isNew] = scope.variables.try_emplace(variable, nodes_.size());
  if (!isNew) return entry->second;
  nodes_.emplace_back();
  const Scope* around = scope.outer;
  while (around != nullptr && !around->variables.contains(variable)) around = around->outer;
  if (around != nullptr) scope.group.emplace_back(entry->second, node(*scope.outer, variable));
  return entry->second;
}

void Scopes::imply(const std::vector<std::size_t>& premises, std::size_t conclusion) {
  for (const std::size_t premise : premises) nodes_[premise].waiting.push_back(implications_.size());
  implications_.push_back({conclusion, premises.size()});
  if (premises.empty()) ready_.push_back(conclusion);
}

void Scopes::propagate() {
  while (!ready_.empty()) {
    poll();
    Node& node = nodes_[ready_.back()];
    ready_.pop_back();
    if (std::exchange(node.bound, true)) continue;
    for (const std::size_t waiting : node.waiting) {
      Implication& implication = implications_[waiting];
      if (--implication.missing == 0) ready_.push_back(implication.conclusion);
    }
  }
}

}  // namespace ontology::syntax
