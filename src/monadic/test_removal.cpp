#include "test_removal.hpp"

#include <algorithm>
#include <deque>
#include <set>
#include <utility>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/rewrite/terms.hpp"

namespace ontology {
namespace {

class TestRemoval {
 public:
  TestRemoval(Program& program, const UpperRules::ByHead& upper) : program_(program), upper_(upper) {}

  std::optional<UpperRules::ByHead> run(const UpperRules::Entry& question) {
    std::deque<UpperRules::Entry> pending{question};
    std::set<PredicateId> seen;
    for (; !pending.empty(); pending.pop_front()) {
      poll();
      Rule& rule = pending.front().rule;
      if (!moveTests(rule, pending.front().harmful)) return std::nullopt;
      forEachAtom(rule.body, [&](const Atom& atom) {
        if (!seen.insert(atom.predicate).second) return;
        for (auto [each, end] = upper_.equal_range(atom.predicate); each != end; ++each)
          pending.push_back(each->second);
      });
      result_.emplace(rule.head[0].predicate, pending.front());
    }
    return std::move(result_);
  }

 private:
  bool isUpper(const Atom& atom) const { return upper_.contains(atom.predicate); }

  bool moveTests(Rule& rule, const Variables& harmful) {
    std::vector<Atom>& atoms = rule.body.positive;
    for (Atom& atom : atoms) {
      if (isUpper(atom)) continue;
      if (auto tested = takeTests(rule, {atom})) atom = *std::move(tested);
    }
    if (auto tested = takeTests(rule, {})) atoms.push_back(*std::move(tested));
    if (!includes(variablesOf(atoms), variablesOf(rule.body))) return false;
    // A filter over upper facts would tie a definition into the recursion of its caller.
    std::erase_if(atoms, [&](const Atom& atom) {
      return isUpper(atom) && program_.predicates[atom.predicate].role == Predicate::Role::FlagFilter;
    });

    const auto isHarmful = [&](const Expression& side) {
      return side.isTerm() && side.term.isVariable() && contains(harmful, side.term.variable());
    };
    for (Condition& condition : std::exchange(rule.body.conditions, {})) {
      const bool equates = condition.comparison == Comparison::Equal;
      const bool differs = condition.comparison == Comparison::NotEqual;
      if (!(isHarmful(condition.left) || isHarmful(condition.right)) || !(equates || differs)) {
        rule.body.conditions.push_back(std::move(condition));
      } else if (computes(condition)) {
        return false;
      } else {
        (equates ? atoms : rule.body.negative)
            .push_back({same(rule.origin), {condition.left.term, condition.right.term}});
      }
    }
    const auto keepsOutOfBags = [](const Restriction& restriction) {
      return !restriction.admits(Value(Value::Tag::Local, 0));
    };
    return std::ranges::all_of(rule.body.restrictions, keepsOutOfBags);
  }

  std::optional<Atom> takeTests(Rule& rule, std::vector<Atom> guard) {
    Body body{std::move(guard)};
    const Variables bound = boundVariables({body.positive, {}, rule.body.conditions});
    const auto take = [&](auto& from, auto& to, auto covered) {
      std::ranges::copy_if(from, std::back_inserter(to), covered);
      std::erase_if(from, covered);
    };
    const auto covered = [&](const auto& test) { return includes(bound, variablesOf(test)); };
    take(rule.body.negative, body.negative,
         [&](const Atom& atom) { return covered(atom) && !isUpper(atom); });
    take(rule.body.conditions, body.conditions, covered);
    take(rule.body.restrictions, body.restrictions, covered);
    if (!hasTests(body)) return std::nullopt;
    Atom tested = atomOver(program_.addAuxiliary("tested", bound.size()), bound);
    program_.rules.push_back(derivedRule(rule, tested, std::move(body)));
    return tested;
  }

  /// `same(X, X).`
  PredicateId same(OriginId origin) {
    if (same_) return *same_;
    same_ = program_.addAuxiliary("same", 2);
    const Rule rule{.head = {{*same_, {Variable(0), Variable(0)}}}, .variables = {"X"}, .origin = origin};
    result_.emplace(*same_, UpperRules::Entry{rule});
    return *same_;
  }

  Program& program_;
  const UpperRules::ByHead& upper_;
  UpperRules::ByHead result_;
  std::optional<PredicateId> same_;
};

}  // namespace

std::optional<UpperRules::ByHead> withoutTests(Program& program, const UpperRules::ByHead& upper,
                                               const UpperRules::Entry& question) {
  return TestRemoval(program, upper).run(question);
}

}  // namespace ontology
