#include "clauses.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/unifier.hpp"
#include "pg_ontology/rewrite/terms.hpp"

namespace ontology {
namespace {

bool constantsDiffer(const Atom& a, const Atom& b) {
  return !std::ranges::equal(a.terms, b.terms,
                             [](Term s, Term t) { return s.isVariable() || t.isVariable() || s == t; });
}

template <class T>
void dropRepeats(std::vector<T>& items) {
  auto end = items.begin();
  for (T& item : items) {
    if (std::find(items.begin(), end, item) != end) continue;
    if (&*end != &item) *end = std::move(item);
    ++end;
  }
  items.erase(end, items.end());
}

bool mentionsSlot(const Expression& expression) {
  return expression.isTerm() ? isSlot(expression.term)
                             : std::ranges::any_of(expression.operands, mentionsSlot);
}

/// Nothing if it depends on the data.
std::optional<bool> decideCondition(Condition& condition) {
  auto& [comparison, left, right, onFailure] = condition;
  const bool differs = comparison == Comparison::NotEqual;
  const bool slots = mentionsSlot(left) || mentionsSlot(right);
  if (!computes(condition) && (differs || comparison == Comparison::Equal)) {
    if (left.term == right.term) return !differs;
    const bool known = slots || (!left.term.isVariable() && !right.term.isVariable());
    return known ? std::optional(differs) : std::nullopt;
  }
  if (!slots) return std::nullopt;
  Expression computed = left.isTerm() ? right : left;
  if (!differs || (!left.isTerm() && !right.isTerm()) || mentionsSlot(computed)) return false;
  // An invented value differs from any result, if there is one.
  condition = {Comparison::Equal, computed, computed};
  return std::nullopt;
}

/// Its operators go to `shape` in prefix order, so no shape begins with another.
void encodeExpression(const Expression& expression, std::vector<Term>& shape, std::vector<Term>& leaves) {
  shape.emplace_back(Value::small(expression.isTerm() ? 0 : 1 + static_cast<unsigned>(expression.op)));
  shape.emplace_back(Value::small(static_cast<unsigned>(expression.type.kind)));
  if (expression.routine != nullptr) {
    shape.emplace_back(Value(Value::Tag::Null, expression.routine->handle));
    shape.emplace_back(Value::small(expression.operands.size()));
  }
  if (expression.isTerm()) leaves.push_back(expression.term);
  for (const Expression& operand : expression.operands) encodeExpression(operand, shape, leaves);
}

}  // namespace

std::vector<Term> identityImages(const Rule& rule) {
  std::vector<Term> images(rule.variables.size());
  for (std::size_t v = 0; v < images.size(); ++v) images[v] = Variable(v);
  return images;
}

bool applyImages(Rule& rule, const std::vector<Term>& images) {
  for (const Restriction& restriction : rule.body.restrictions) {
    const Term image = images[restriction.variable];
    if (!image.isVariable() && !restriction.admits(image.value())) return false;
  }
  replaceVariables(rule, images);
  return true;
}

std::optional<Rule> resolveAtom(const Rule& rule, std::size_t atom, const Rule& definition) {
  if (constantsDiffer(rule.body.positive[atom], definition.head[0])) return std::nullopt;
  Rule renamed = definition;
  std::vector<Term> images(definition.variables.size());
  for (std::size_t v = 0; v < images.size(); ++v) images[v] = Variable(rule.variables.size() + v);
  replaceVariables(renamed, images);

  Rule result = rule;
  result.variables.insert(result.variables.end(), definition.variables.begin(), definition.variables.end());
  Unifier unifier(result);
  if (!unifier.unify(rule.body.positive[atom], renamed.head[0])) return std::nullopt;
  if (renamed.head.size() > 1) {
    if (result.head.size() == 1) result.head.push_back(renamed.head[1]);
    if (!unifier.unify(result.head[1], renamed.head[1])) return std::nullopt;
  }
  images.resize(result.variables.size());
  for (std::size_t v = 0; v < images.size(); ++v) {
    const Term image = images[v] = unifier.find(Variable(v));
    if (image.isVariable() && result.variables[image.variable()] == "_")
      result.variables[image.variable()] = result.variables[v];
  }

  Body& body = result.body;
  body.positive.erase(body.positive.begin() + static_cast<std::ptrdiff_t>(atom));
  append(body, renamed.body);
  if (!applyImages(result, images)) return std::nullopt;
  return result;
}

bool settleBody(Rule& rule) {
  Body& body = rule.body;
  for (Condition& condition : std::exchange(body.conditions, {})) {
    const std::optional<bool> outcome = decideCondition(condition);
    if (outcome == false) return false;
    if (!outcome) body.conditions.push_back(std::move(condition));
  }
  forEachKind([](auto& literals) { dropRepeats(literals); }, body);
  const auto required = [&](const Atom& atom) { return std::ranges::count(body.positive, atom) > 0; };
  return std::ranges::none_of(body.negative, required) && (rule.head.empty() || !required(rule.head[0]));
}

void settleNegations(Rule& rule, const NullFlow& flow) {
  std::erase_if(rule.body.negative, [&](const Atom& atom) {
    if (!hasSlot(atom)) return false;
    for (unsigned k = 0; k < atom.terms.size(); ++k) {
      if (isSlot(atom.terms[k]) && flow.at({atom.predicate, k}).none()) return true;
    }
    throw NegatesInvented{rule.origin};
  });
}

bool holdsWithoutInvention(Rule& rule) {
  using Sort = Restriction::Sort;
  std::vector<Restriction>& restrictions = rule.body.restrictions;
  std::erase_if(restrictions,
                [](const Restriction& r) { return r.sort == Sort::NotLocal || r.sort == Sort::NotInvented; });
  return std::ranges::none_of(
      restrictions, [](const Restriction& r) { return r.sort == Sort::Local || r.sort == Sort::Invented; });
}

void compactVariables(Rule& rule) {
  const std::vector<std::string> names = std::exchange(rule.variables, {});
  std::vector<Term> images(names.size(), Value::small(0));  // a constant takes its restrictions away
  const auto meet = [&](Term term) {
    if (term.isVariable() && !images[term.variable()].isVariable())
      images[term.variable()] = rule.addVariable(names[term.variable()]);
  };
  forEachTerm(rule, meet);
  replaceVariables(rule, images);
}

void condenseBody(Rule& rule, RewriteBudget& budget) {
  constexpr std::size_t kLongest = 32;
  const std::vector<Atom>& atoms = rule.body.positive;
  if (atoms.size() > kLongest) return;
  for (std::size_t i = atoms.size(); i-- > 0;) {
    if (std::ranges::count(atoms, atoms[i].predicate, &Atom::predicate) < 2) continue;
    budget.spend(rule);
    Rule shorter = rule;
    shorter.body.positive.erase(shorter.body.positive.begin() + static_cast<std::ptrdiff_t>(i));
    const Variables tested = testedVariables(rule.body);
    if (!includes(variablesOf(shorter.body.positive), intersect(tested, variablesOf(atoms[i])))) continue;
    compactVariables(shorter);
    if (RulePattern(rule).subsumes(RulePattern(shorter), budget)) rule = std::move(shorter);
  }
}

/// Backtracks over the literals; a body is short enough for the recursion.
class RulePattern::Search {
 public:
  Search(const RulePattern& general, const RulePattern& specific)
      : general_(general.literals_), specific_(specific.literals_), images_(general.variables_) {}

  bool from(std::size_t next) {
    constexpr std::size_t kMostSteps = 4000;
    if (next == general_.size()) return true;
    for (std::size_t i = 0; i < specific_.size() && steps < kMostSteps; ++i) {
      if (specific_[i].key != general_[next].key) continue;
      ++steps;
      const std::size_t mark = trail_.size();
      if (match(general_[next].terms, specific_[i].terms) && from(next + 1)) return true;
      for (; trail_.size() > mark; trail_.pop_back()) images_[trail_.back()].reset();
    }
    return false;
  }

  std::size_t steps = 0;

 private:
  bool match(const std::vector<Term>& pattern, const std::vector<Term>& target) {
    return std::ranges::equal(pattern, target, [&](Term from, Term to) {
      if (!from.isVariable()) return from == to;
      std::optional<Term>& image = images_[from.variable()];
      if (image) return *image == to;
      if (isSlot(to)) return false;
      image = to;
      trail_.push_back(from.variable());
      return true;
    });
  }

  const std::vector<Literal>& general_;
  const std::vector<Literal>& specific_;
  std::vector<std::optional<Term>> images_;
  std::vector<Variable> trail_;
};

RulePattern::RulePattern(const Rule& rule, std::size_t skipped) : variables_(rule.variables.size()) {
  enum : std::uint8_t { kPositive, kNegative, kCondition, kRestriction, kHead };
  for (unsigned i = 0; i < rule.head.size(); ++i) add(kHead + i, rule.head[i].predicate, rule.head[i].terms);
  for (const Atom& atom : std::span(rule.body.positive).subspan(skipped))
    add(kPositive, atom.predicate, atom.terms);
  if (skipped > 0) return;
  for (const auto& [comparison, left, right, onFailure] : rule.body.conditions) {
    std::vector<Term> shape;
    std::vector<Term> leaves;
    encodeExpression(left, shape, leaves);
    encodeExpression(right, shape, leaves);
    shape.insert(shape.end(), leaves.begin(), leaves.end());
    add(kCondition, static_cast<std::size_t>(onFailure) << 8 | static_cast<std::size_t>(comparison),
        std::move(shape));
  }
  for (const Atom& atom : rule.body.negative) add(kNegative, atom.predicate, atom.terms);
  for (const auto& [variable, sort] : rule.body.restrictions) {
    if (sort != Restriction::Sort::NotLocal) add(kRestriction, static_cast<std::size_t>(sort), {variable});
  }
}

void RulePattern::add(unsigned kind, std::size_t name, std::vector<Term> terms) {
  const std::uint64_t key = std::uint64_t{kind} << 32 | name;
  constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
  const std::uint64_t hash = key * kGoldenRatio;
  features_.set(hash >> 56);
  for (std::uint64_t k = 0; k < terms.size(); ++k) {
    if (!terms[k].isVariable())
      features_.set((hash ^ ((k + 1) << 32 | terms[k].value().index())) * kGoldenRatio >> 56);
  }
  literals_.push_back({key, std::move(terms)});
}

bool RulePattern::subsumes(const RulePattern& other, RewriteBudget& budget) const {
  if ((features_ & ~other.features_).any()) return false;
  Search search(*this, other);
  const bool found = search.from(0);
  budget.spend(1 + search.steps / 8);
  return found;
}

}  // namespace ontology
