// Magic sets for a recursion through an aggregate. All its predicates share one set of wanted values, which
// is closed under what a wanted fact can need. So a wanted group has all its matches, and no other group has
// any.
#include <algorithm>
#include <map>

#include "pg_ontology/analysis/null_flow.hpp"
#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/parameters.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/plan/recursion.hpp"

namespace ontology {
namespace {

class RecursionDemand {
 public:
  RecursionDemand(const Problem& problem, const std::vector<Tier>& tiers)
      : program_(problem.program),
        tiers_(tiers),
        flow_(program_),
        open_(stratify(program_).open),
        rulesFor_(tiers.size()),
        suitable_(tiers.size()),
        chosen_(tiers.size()) {
    for (const Rule& rule : program_.rules) {
      for (const Atom& head : rule.head) rulesFor_[head.predicate].push_back(&rule);
    }
    findSuitableArguments();
    for (const PredicateId goal : problem.goals) want({goal});
    for (std::size_t p = 0; p < tiers.size(); ++p) {
      if (open_[p]) want({PredicateId(p)});
    }
    for (const Rule& rule : program_.rules) {
      if (alwaysMatters(rule)) passOn(rule, std::nullopt);
    }
    for (std::size_t next = 0; next < demands_.size() && !failed_; ++next) meet(demands_[next]);
  }

  bool restricts() const { return !failed_ && wantedWithin_; }

  void writeTo(Program& program, std::vector<Tier>& tiers) {
    for (std::size_t w = 0; w < wantedCount_; ++w) program.addAuxiliary("wanted", 1);
    tiers.resize(program.predicates.size(), Tier::Below);
    for (Rule& rule : program.rules) {
      if (rule.head.empty() || tiers[rule.head[0].predicate] != Tier::Within) continue;
      const Term term = rule.head[0].terms[chosen_[rule.head[0].predicate].value()];
      const auto inherits = [&](const Atom& atom) {
        return tiers[atom.predicate] == Tier::Within && atom.terms[chosen_[atom.predicate].value()] == term;
      };
      if (std::ranges::none_of(rule.body.positive, inherits))
        rule.body.positive.push_back({*wantedWithin_, {term}});
    }
    std::ranges::move(rules_, std::back_inserter(program.rules));
  }

 private:
  struct Need {
    PredicateId predicate;
    std::optional<std::size_t> argument;  // none if it is wanted whole
    friend auto operator<=>(const Need&, const Need&) = default;
  };
  /// How few values a term is likely to take.
  enum class Narrowing : std::uint8_t { None, ByAtoms, ByLinks, ByConstant, ByHead };

  bool depends(PredicateId predicate) const {
    return tiers_[predicate] == Tier::Within || tiers_[predicate] == Tier::Above;
  }

  /// The lower atoms that are joined with the term, directly or through each other.
  Body linksOf(const Rule& rule, Term term) const {
    if (!term.isVariable()) return {};
    const Variables harmful = flow_.harmful(rule);
    Body links;
    Variables reached{term.variable()};
    for (bool grew = true; std::exchange(grew, false);) {
      poll();
      for (const Atom& atom : rule.body.positive) {
        const Variables variables = variablesOf(atom);
        if (tiers_[atom.predicate] != Tier::Below || intersect(variables, reached).empty() ||
            !intersect(variables, harmful).empty() || std::ranges::count(links.positive, atom) > 0)
          continue;
        links.positive.push_back(atom);
        reached = unite(reached, variables);
        grew = true;
      }
    }
    return links;
  }

  Narrowing narrowingOf(const Rule& rule, Term term, std::optional<Term> given) const {
    if (term == given) return Narrowing::ByHead;
    const Body links = linksOf(rule, term);
    if (!term.isVariable() || contains(parametersOf(program_, links), term.variable()))
      return Narrowing::ByConstant;
    if (isSelective(program_, links) ||
        (given && given->isVariable() && contains(variablesOf(links), given->variable())))
      return Narrowing::ByLinks;
    // Within the recursion, that would be all values again.
    return links.positive.empty() || (given && tiers_[rule.head[0].predicate] == Tier::Within)
               ? Narrowing::None
               : Narrowing::ByAtoms;
  }

  std::optional<std::size_t> narrowestArgument(const Rule& rule, const Atom& atom,
                                               std::optional<Term> given) const {
    std::optional<std::size_t> best;
    Narrowing narrowest = Narrowing::None;
    for (std::size_t k = 0; k < atom.terms.size(); ++k) {
      if (tiers_[atom.predicate] == Tier::Within && !suitable_[atom.predicate][k]) continue;
      const Narrowing narrowing = narrowingOf(rule, atom.terms[k], given);
      if (narrowing == Narrowing::None) continue;
      if (chosen_[atom.predicate] == k) return k;
      if (narrowing > narrowest) best = k;
      narrowest = std::max(narrowest, narrowing);
    }
    return best;
  }

  /// An argument suits if it never holds an aggregate's value, and narrows down all that its rules read.
  void findSuitableArguments() {
    for (std::size_t p = 0; p < tiers_.size(); ++p) suitable_[p].assign(program_.predicates[p].arity(), true);
    for (bool shrank = true; std::exchange(shrank, false);) {
      for (PredicateId p; p < tiers_.size(); p = PredicateId(p + 1)) {
        for (std::size_t k = 0; tiers_[p] == Tier::Within && k < suitable_[p].size(); ++k) {
          if (!suitable_[p][k] || suits(p, k)) continue;
          suitable_[p][k] = false;
          shrank = true;
        }
      }
    }
  }

  bool suits(PredicateId predicate, std::size_t argument) const {
    if (const Aggregate* aggregate = aggregateFor(predicate))
      return argument < groupArity(program_, *aggregate) && suitable_[aggregate->matches][argument];
    return std::ranges::all_of(rulesFor_[predicate], [&](const Rule* rule) {
      const Term given = rule->head[0].terms[argument];
      bool isCopied = !given.isVariable();
      for (const Atom& atom : rule->body.positive) {
        for (std::size_t k = 0; k < atom.terms.size(); ++k)
          isCopied = isCopied || (atom.terms[k] == given && suitable_[atom.predicate][k]);
      }
      bool narrows = true;
      forEachAtom(rule->body, [&](const Atom& atom) {
        narrows = narrows && (!depends(atom.predicate) || narrowestArgument(*rule, atom, given));
      });
      return isCopied && narrows;
    });
  }

  const Aggregate* aggregateFor(PredicateId result) const {
    const auto found = std::ranges::find(program_.aggregates, result, &Aggregate::result);
    return found == program_.aggregates.end() ? nullptr : &*found;
  }

  /// Returns the predicate for the wanted values, if there is an argument.
  PredicateId want(Need need) {
    if (!depends(need.predicate)) return {};
    const bool isWithin = tiers_[need.predicate] == Tier::Within;
    if (isWithin) {
      std::optional<std::size_t>& chosen = chosen_[need.predicate];
      failed_ = failed_ || !need.argument || (chosen && chosen != need.argument);
      chosen = need.argument;
    }
    const auto [entry, isNew] = wanted_.try_emplace(need);
    if (!isNew) return entry->second;
    demands_.push_back(need);
    if (!need.argument) return {};
    if (isWithin && wantedWithin_) return entry->second = *wantedWithin_;
    entry->second = PredicateId(tiers_.size() + wantedCount_++);
    if (isWithin) wantedWithin_ = entry->second;
    return entry->second;
  }

  void meet(Need need) {
    const bool isWithin = tiers_[need.predicate] == Tier::Within;
    if (const Aggregate* aggregate = aggregateFor(need.predicate))
      want({aggregate->matches, isWithin ? need.argument : std::nullopt});
    for (const Rule* rule : rulesFor_[need.predicate]) {
      // The rules above run for all values, and must derive nothing false from what is missing for some.
      const bool isPlain = rule->head.size() == 1 && !invents(*rule) &&
                           std::ranges::none_of(rule->body.negative,
                                                [&](const Atom& atom) { return depends(atom.predicate); });
      if (need.argument && (isWithin || isPlain)) {
        passOn(*rule, Atom{wanted_.at(need), {rule->head[0].terms[*need.argument]}});
      } else {
        passOn(*rule, std::nullopt);
      }
    }
  }

  void passOn(const Rule& rule, const std::optional<Atom>& guard) {
    std::optional<Term> given;
    if (guard) given = guard->terms[0];
    forEachAtom(rule.body, [&](const Atom& atom) {
      poll();
      if (!depends(atom.predicate)) return;
      const std::optional<std::size_t> argument = narrowestArgument(rule, atom, given);
      const PredicateId wanted = want({atom.predicate, argument});
      if (!argument) return;
      const Term term = atom.terms[*argument];
      Body body = term == given ? Body{} : linksOf(rule, term);
      if (given && (term == given || (given->isVariable() && contains(variablesOf(body), given->variable()))))
        body.positive.push_back(*guard);
      Atom head{wanted, {term}};
      if (std::ranges::count(body.positive, head) > 0) return;
      rules_.push_back(derivedRule(rule, std::move(head), std::move(body)));
      rules_.back().observer = true;  // to the methods below it is a query
    });
  }

  const Program& program_;
  const std::vector<Tier>& tiers_;
  NullFlow flow_;
  std::vector<bool> open_;  // these are by predicate
  std::vector<std::vector<const Rule*>> rulesFor_;
  std::vector<std::vector<bool>> suitable_;
  std::vector<std::optional<std::size_t>> chosen_;

  std::vector<Need> demands_;
  std::map<Need, PredicateId> wanted_;
  std::optional<PredicateId> wantedWithin_;
  std::size_t wantedCount_ = 0;
  std::vector<Rule> rules_;
  bool failed_ = false;
};

}  // namespace

void restrictToDemand(Problem& problem, std::vector<Tier>& tiers) {
  RecursionDemand demand(problem, tiers);
  if (demand.restricts()) demand.writeTo(problem.program, tiers);
}

}  // namespace ontology
