// A fact is sure if a rule derives it from sure facts and the negations of impossible ones, or a callee does.
// It is also sure if each caller is sure of it. That step is a greatest fixpoint, since a kind of bag may
// call itself, and is right by induction on the depth. So it must not rest on what the callees derive from
// the same assumption, and the two steps take turns.
#include "pg_ontology/stable/sure_facts.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/base/supervision.hpp"

namespace ontology::stable {
namespace {

class SureFacts {
 public:
  SureFacts(Instances& instances, Unfolding& unfolding) : instances_(instances), unfolding_(unfolding) {}

  std::vector<FactId> run(std::span<const Template* const> templates) {
    for (const Template* pattern : templates) addInstances(*pattern);
    addCalls();
    for (bool grew = true; std::exchange(grew, false);) {
      sure_ = closure(sure_, true);
      for (const Number number : passedByAllCallers()) sure_[number] = grew = true;
    }
    std::vector<FactId> facts;
    for (Number number = 0; number < atoms_.size(); ++number) {
      const auto [owner, fact] = atoms_[number];
      // A fact over constants alone is sure only where the bag exists.
      const Row values = instances_.store()[fact.predicate][fact.row];
      if (sure_[number] && (owner == Unfolding::kRoot || std::ranges::any_of(values, &Value::isLocal)))
        facts.push_back(fact);
    }
    return facts;
  }

 private:
  using Number = std::uint32_t;
  struct Clause {
    Number head;
    std::size_t premises;
    bool fromCallee;
  };
  struct Assumption {
    Number atom;
    std::vector<Number> inCallers;
  };

  Number numberOf(std::uint32_t owner, FactId fact) {
    const auto [entry, isNew] = numbers_.try_emplace({owner, fact}, atoms_.size());
    if (!isNew) return entry->second;
    atoms_.emplace_back(owner, fact);
    readers_.emplace_back();
    sure_.push_back(instances_.isCertain(fact) ||
                    (owner != Unfolding::kRoot && fact == unfolding_.kinds()[owner].witness));
    return entry->second;
  }

  void addClause(Number head, const std::vector<Number>& body, bool fromCallee) {
    for (const Number premise : body) readers_[premise].push_back(clauses_.size());
    clauses_.push_back({head, body.size(), fromCallee});
  }

  void addInstances(const Template& pattern) {
    if (pattern.rule.head.size() != 1) return;
    std::vector<Value> values;
    std::vector<Number> body;
    for (const Row instance : instances_.store()[pattern.predicate].rows()) {
      poll();
      const auto owner = pattern.inBags ? unfolding_.ownerOf(pattern, instance) : Unfolding::kRoot;
      const auto find = [&](const Atom& atom) {
        pattern.instantiate(atom, instance, values);
        return instances_.find(atom.predicate, values);
      };
      if (!owner ||
          std::ranges::any_of(pattern.rule.body.negative, [&](const Atom& a) { return find(a).has_value(); }))
        continue;
      body.clear();
      for (const Atom& atom : pattern.rule.body.positive)
        body.push_back(numberOf(*owner, find(atom).value()));
      addClause(numberOf(*owner, find(pattern.rule.head[0]).value()), body, false);
    }
  }

  /// Also for the atoms that this adds, which pass through a caller.
  void addCalls() {
    for (Number number = 0; number < atoms_.size(); ++number) {
      const auto [owner, fact] = atoms_[number];
      if (owner == Unfolding::kRoot || sure_[number] || unfolding_.hasFreshValue(fact)) continue;
      std::optional<Assumption> assumption{{number}};
      for (const std::uint32_t index : unfolding_.kinds()[owner].calls) {
        poll();
        const Unfolding::Call& call = unfolding_.calls()[index];
        const std::optional<FactId> there = unfolding_.inCaller(call, fact);
        if (!there) {
          assumption.reset();
          continue;
        }
        const Number inCaller = numberOf(call.caller, *there);
        const Number trigger = numberOf(call.caller, call.trigger);
        addClause(inCaller, {trigger, number}, true);
        if (assumption && inCaller != trigger) assumption->inCallers.push_back(inCaller);
      }
      if (assumption) assumptions_.push_back(*std::move(assumption));
    }
  }

  std::vector<bool> closure(std::vector<bool> holds, bool withCallees) const {
    std::vector<std::size_t> missing;
    std::vector<Number> pending;
    for (Number number = 0; number < holds.size(); ++number) {
      if (holds[number]) pending.push_back(number);
    }
    const auto fire = [&](const Clause& clause) {
      if (holds[clause.head] || (clause.fromCallee && !withCallees)) return;
      holds[clause.head] = true;
      pending.push_back(clause.head);
    };
    for (const Clause& clause : clauses_) {
      missing.push_back(clause.premises);
      if (clause.premises == 0) fire(clause);
    }
    while (!pending.empty()) {
      poll();
      const Number number = pending.back();
      pending.pop_back();
      for (const std::uint32_t clause : readers_[number]) {
        if (--missing[clause] == 0) fire(clauses_[clause]);
      }
    }
    return holds;
  }

  std::vector<Number> passedByAllCallers() const {
    std::vector<const Assumption*> kept;
    for (const Assumption& assumption : assumptions_) {
      if (!sure_[assumption.atom]) kept.push_back(&assumption);
    }
    for (bool shrank = true; shrank;) {
      std::vector<bool> assumed = sure_;
      for (const Assumption* assumption : kept) assumed[assumption->atom] = true;
      const std::vector<bool> holds = closure(std::move(assumed), false);
      shrank =
          std::erase_if(kept, [&](const Assumption* assumption) {
            return std::ranges::any_of(assumption->inCallers, [&](Number number) { return !holds[number]; });
          }) > 0;
    }
    std::vector<Number> numbers(kept.size());
    std::ranges::transform(kept, numbers.begin(), &Assumption::atom);
    return numbers;
  }

  Instances& instances_;
  Unfolding& unfolding_;
  boost::unordered_flat_map<std::pair<std::uint32_t, FactId>, Number> numbers_;
  std::vector<std::pair<std::uint32_t, FactId>> atoms_;  // a fact in a kind of bag, or at the root
  std::vector<bool> sure_;
  Graph readers_;  // the clauses that have the atom as a premise
  std::vector<Clause> clauses_;
  std::vector<Assumption> assumptions_;
};

}  // namespace

std::vector<FactId> sureFacts(Instances& instances, Unfolding& unfolding,
                              std::span<const Template* const> templates) {
  // The work grows with the data, and what it saves only with the kinds of bag.
  constexpr std::size_t kMostCalls = 20'000;
  if (unfolding.calls().size() > kMostCalls) return {};
  return SureFacts(instances, unfolding).run(templates);
}

}  // namespace ontology::stable
