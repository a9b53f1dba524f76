#include "support/naive_rule.hpp"

#include <algorithm>
#include <stdexcept>

#include "support/plain_rules.hpp"

namespace ontology::test::naive_model {

Matcher::Matcher(const ast::Rule& rule, Universe& universe, Tables& tables)
    : rule_(rule),
      universe_(universe),
      matched_(rule.body.positive.size()),
      seen_(rule.body.positive.size()) {
  const auto compile = [&](const std::vector<ast::Atom>& atoms) {
    std::vector<Pattern> patterns;
    for (const ast::Atom& atom : atoms) {
      patterns.push_back({&tables[{atom.predicate, atom.terms.size()}]});
      for (const ast::Term& term : atom.terms) patterns.back().slots.push_back(slotOf(term));
    }
    return patterns;
  };
  head_ = compile(rule.head);
  positive_ = compile(rule.body.positive);
  negative_ = compile(rule.body.negative);
}

int Matcher::slotOf(const ast::Term& term) {
  using Kind = ast::Term::Kind;
  const int next = static_cast<int>(values_.size());
  if (term.kind != Kind::Anonymous) {
    const auto [entry, isNew] = slots_.try_emplace({term.kind, term.text}, next);
    if (!isNew) return entry->second;
  }
  values_.push_back(term.kind == Kind::Text     ? universe_.text(term.text)
                    : term.kind == Kind::Number ? universe_.integer(integerOf(term))
                                                : kUnbound);
  return next;
}

Tuple Matcher::instantiate(const Pattern& pattern) const {
  Tuple row = pattern.slots;
  for (int& slot : row) slot = values_[slot];
  return row;
}

void Matcher::forEachNewMatch(std::size_t& steps, const std::function<void()>& found) {
  steps_ = &steps;
  found_ = &found;
  const std::vector<std::size_t> from = seen_;
  for (std::size_t i = 0; i < positive_.size(); ++i) seen_[i] = positive_[i].table->rows.size();
  if (!std::exchange(started_, true)) return extend();
  for (std::size_t i = 0; i < positive_.size(); ++i) {
    for (std::size_t row = from[i]; row < seen_[i]; ++row) tryRow(i, static_cast<int>(row));
  }
}

const std::vector<int>& Matcher::candidates(const Pattern& pattern) const {
  static const std::vector<int> none;
  const std::vector<int>* best = &pattern.table->all;
  for (std::size_t i = 0; i < pattern.table->columns.size(); ++i) {
    const int value = values_[pattern.slots[i]];
    if (value == kUnbound) continue;
    const auto rows = pattern.table->columns[i].find(value);
    if (rows == pattern.table->columns[i].end()) return none;
    if (rows->second.size() < best->size()) best = &rows->second;
  }
  return *best;
}

bool Matcher::unify(const Pattern& pattern, int row) {
  if (*steps_ == 0) throw OutOfSteps{};
  --*steps_;
  const int* fact = pattern.table->rows[row]->data();
  for (std::size_t i = 0, arity = pattern.slots.size(); i < arity; ++i) {
    int& value = values_[pattern.slots[i]];
    if (value == kUnbound) {
      value = fact[i];
      trail_.push_back(pattern.slots[i]);
    }
    if (value != fact[i]) return false;
  }
  return true;
}

void Matcher::undo(std::size_t trailSize) {
  for (; trail_.size() > trailSize; trail_.pop_back()) values_[trail_.back()] = kUnbound;
}

void Matcher::tryRow(std::size_t atom, int row) {
  const std::size_t trailSize = trail_.size();
  matched_[atom] = 1;
  if (unify(positive_[atom], row)) extend();
  matched_[atom] = 0;
  undo(trailSize);
}

void Matcher::extend() {
  const std::vector<int>* rows = nullptr;
  std::size_t next = 0;
  for (std::size_t i = 0; i < positive_.size(); ++i) {
    if (matched_[i] != 0) continue;
    const std::vector<int>& own = candidates(positive_[i]);
    if (rows == nullptr || own.size() < rows->size()) {
      rows = &own;
      next = i;
    }
  }
  if (rows != nullptr) {
    // Rows from this very call wait for the next, so that the chase goes breadth first.
    for (std::size_t i = 0; i < rows->size() && static_cast<std::size_t>((*rows)[i]) < seen_[next]; ++i)
      tryRow(next, (*rows)[i]);
    return;
  }
  const std::size_t trailSize = trail_.size();
  if (conditionsHold() && negationsHold()) (*found_)();
  undo(trailSize);
}

bool Matcher::conditionsHold() {
  std::vector<const ast::Condition*> open;
  for (const ast::Condition& condition : rule_.body.conditions) open.push_back(&condition);
  while (!open.empty()) {
    // Tests go before assignments, so that `Y != 0` protects a division wherever it is written.
    auto next = std::find_if(open.begin(), open.end(),
                             [&](auto* c) { return isBound(c->left) && isBound(c->right); });
    if (next == open.end()) {
      next = std::find_if(open.begin(), open.end(), [&](auto* c) {
        return c->comparison == Comparison::Equal &&
               ((c->left.isTerm() && isBound(c->right)) || (c->right.isTerm() && isBound(c->left)));
      });
    }
    const ast::Condition& condition = **next;
    open.erase(next);
    const bool leftBound = isBound(condition.left);
    const ast::Expression& other = leftBound ? condition.right : condition.left;
    const std::optional<int> value = evaluate(leftBound ? condition.left : condition.right);
    if (!value) return false;
    if (isBound(other)) {
      const std::optional<int> right = evaluate(other);
      if (!right || !holds(condition.comparison, *value, *right)) return false;
    } else {
      trail_.push_back(slotOf(other.term));
      values_[trail_.back()] = *value;
    }
  }
  return true;
}

bool Matcher::negationsHold() {
  for (const Pattern& pattern : negative_) {
    for (const int row : candidates(pattern)) {
      const std::size_t trailSize = trail_.size();
      const bool present = unify(pattern, row);
      undo(trailSize);
      if (present) return false;
    }
  }
  return true;
}

bool Matcher::isBound(const ast::Expression& expression) {
  if (expression.isTerm()) return valueOf(expression.term) != kUnbound;
  return isBound(expression.operands[0]) && isBound(expression.operands[1]);
}

std::optional<int> Matcher::evaluate(const ast::Expression& expression) {
  if (expression.isTerm()) return valueOf(expression.term);
  const std::optional<int> left = evaluate(expression.operands[0]);
  const std::optional<int> right = evaluate(expression.operands[1]);
  if (!left || !right || !universe_.isConstant(*left) || !universe_.isConstant(*right)) return std::nullopt;
  const Universe::Entry& a = universe_[*left];
  const Universe::Entry& b = universe_[*right];
  if (expression.op == Operator::Concatenate) return universe_.text(a.text + b.text);
  if (!a.integer || !b.integer) throw std::invalid_argument("arithmetic on a text");
  long long result = 0;
  bool failed = false;
  if (expression.op == Operator::Add) failed = __builtin_add_overflow(*a.integer, *b.integer, &result);
  if (expression.op == Operator::Subtract) failed = __builtin_sub_overflow(*a.integer, *b.integer, &result);
  if (expression.op == Operator::Multiply) failed = __builtin_mul_overflow(*a.integer, *b.integer, &result);
  if (expression.op == Operator::Divide) {
    failed = *b.integer == 0 || *a.integer % *b.integer != 0;
    if (!failed) result = *a.integer / *b.integer;
  }
  if (failed) throw std::invalid_argument("a result that is no 64-bit integer");
  return universe_.integer(result);
}

bool Matcher::holds(Comparison comparison, int left, int right) const {
  if (comparison == Comparison::Equal || comparison == Comparison::NotEqual)
    return (left == right) == (comparison == Comparison::Equal);
  if (!universe_.isConstant(left) || !universe_.isConstant(right)) return false;
  const Universe::Entry& a = universe_[left];
  const Universe::Entry& b = universe_[right];
  if (a.integer.has_value() != b.integer.has_value())
    throw std::invalid_argument("a text compared with a number");
  if (left == right) return comparison == Comparison::LessOrEqual || comparison == Comparison::GreaterOrEqual;
  const bool less = a.integer ? a.integer < b.integer : a.text < b.text;
  return less == (comparison == Comparison::Less || comparison == Comparison::LessOrEqual);
}

}  // namespace ontology::test::naive_model
