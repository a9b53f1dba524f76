#include "consequences.hpp"

#include <algorithm>

namespace ontology {
namespace {

class FrozenMatch {
 public:
  FrozenMatch(const Rule& rule, std::size_t atom, std::vector<Atom>& facts, std::size_t fact)
      : rule_(rule), atom_(atom), facts_(facts), fact_(fact), images_(rule.variables.size()) {}

  void run() {
    if (match(rule_.body.positive[atom_], facts_[fact_])) from(0);
  }

 private:
  void from(std::size_t next) {
    constexpr std::size_t kMostSteps = 1000;
    if (next == atom_) ++next;
    if (next >= rule_.body.positive.size()) return conclude();
    const Atom& atom = rule_.body.positive[next];
    // A later fact has its own turn.
    for (std::size_t i = 0; i <= fact_; ++i) {
      if (facts_[i].predicate != atom.predicate || ++steps_ > kMostSteps) continue;
      const std::size_t mark = trail_.size();
      if (match(atom, facts_[i])) from(next + 1);
      for (; trail_.size() > mark; trail_.pop_back()) images_[trail_.back()].reset();
    }
  }

  bool match(const Atom& atom, const Atom& fact) {
    return std::ranges::equal(atom.terms, fact.terms, [&](Term term, Term given) {
      if (const std::optional<Term> image = imageOf(term)) return *image == given;
      images_[term.variable()] = given;
      trail_.push_back(term.variable());
      return admits(term.variable(), given);
    });
  }

  bool admits(Variable variable, Term image) const {
    return std::ranges::all_of(rule_.body.restrictions, [&](const Restriction& restriction) {
      if (restriction.variable != variable) return true;
      return image.isVariable() ? restriction.sort == Restriction::Sort::NotLocal
                                : restriction.admits(image.value());
    });
  }

  std::optional<Term> imageOf(Term term) const { return term.isVariable() ? images_[term.variable()] : term; }

  bool surelyHolds(const Condition& condition) const {
    if (condition.comparison != Comparison::NotEqual || computes(condition)) return false;
    const std::optional<Term> left = imageOf(condition.left.term);
    const std::optional<Term> right = imageOf(condition.right.term);
    return left && right && left != right && (isSlot(*left) || isSlot(*right));
  }

  void conclude() {
    if (!std::ranges::all_of(rule_.body.conditions, [&](const Condition& each) { return surelyHolds(each); }))
      return;
    Atom head = rule_.head[0];
    for (Term& term : head.terms) term = imageOf(term).value();
    if (std::ranges::find(facts_, head) == facts_.end()) facts_.push_back(std::move(head));
  }

  const Rule& rule_;
  std::size_t atom_;
  std::vector<Atom>& facts_;
  std::size_t fact_;
  std::vector<std::optional<Term>> images_;
  std::vector<Variable> trail_;
  std::size_t steps_ = 0;
};

}  // namespace

void addConsequences(const Rule& rule, std::size_t atom, std::vector<Atom>& facts, std::size_t fact) {
  if (rule.body.negative.empty()) FrozenMatch(rule, atom, facts, fact).run();
}

}  // namespace ontology
