#include "piece_unifiers.hpp"

#include <algorithm>
#include <deque>

#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/unifier.hpp"

namespace ontology {
namespace {

class PieceSearch {
 public:
  PieceSearch(const Rule& query, const std::vector<std::size_t>& open, const Variables& harmful, Rule rule,
              RewriteBudget& budget)
      : query_(query),
        harmful_(harmful),
        rule_(std::move(rule)),
        budget_(budget),
        fates_(query.body.positive.size(), Fate::Kept) {
    std::vector<Term> images = identityImages(rule_);
    for (Term& image : images) image = Variable(query.variables.size() + image.variable());
    replaceVariables(rule_, images);
    rule_.variables.insert(rule_.variables.begin(), query.variables.begin(), query.variables.end());
    invented_ = existentials(rule_);
    given_ = unite(frontier(rule_), subtract(variablesOf(query.body.positive), harmful));
    for (const std::size_t atom : open) {
      if (std::ranges::count(rule_.head, query.body.positive[atom].predicate, &Atom::predicate) > 0)
        fates_[atom] = Fate::Undecided;
    }
  }

  std::vector<Rule> run() && {
    decide(Unifier(rule_));
    return std::move(results_);
  }

 private:
  enum class Fate : std::uint8_t { Undecided, Kept, Replaced };

  void decide(Unifier unifier) {
    budget_.spend(1 + fates_.size() / 4);
    if (!keepsInventedApart(unifier)) return;
    const std::size_t next = std::ranges::find(fates_, Fate::Undecided) - fates_.begin();
    if (next == fates_.size()) {
      if (std::ranges::count(fates_, Fate::Replaced) > 0) conclude(unifier);
      return;
    }
    const Atom& atom = query_.body.positive[next];
    fates_[next] = Fate::Kept;
    decide(unifier);
    fates_[next] = Fate::Replaced;
    for (const Atom& head : rule_.head) {
      if (head.predicate != atom.predicate) continue;
      if (Unifier larger = unifier; larger.unify(atom, head)) decide(std::move(larger));
    }
    fates_[next] = Fate::Undecided;
  }

  /// An invented value is new: it is no constant, no other value of the rule, and in no older fact.
  bool keepsInventedApart(Unifier& unifier) const {
    for (const Variable variable : invented_) {
      const Term value = unifier.find(variable);
      const auto isIt = [&](Term term) { return term != Term(variable) && unifier.find(term) == value; };
      if (!value.isVariable() || std::ranges::any_of(invented_, isIt) || std::ranges::any_of(given_, isIt))
        return false;
      for (std::size_t atom = 0; atom < fates_.size(); ++atom) {
        if (fates_[atom] == Fate::Kept && std::ranges::any_of(query_.body.positive[atom].terms, isIt))
          return false;
      }
    }
    return true;
  }

  void conclude(Unifier& unifier) {
    std::vector<Term> images = identityImages(rule_);
    for (Term& image : images) image = unifier.find(image);
    for (std::size_t slot = 0; slot < invented_.size(); ++slot)
      std::ranges::replace(images, unifier.find(invented_[slot]), slotTerm(slot));
    refuseComparisons(images);

    Rule result = query_;
    result.variables = rule_.variables;
    for (std::size_t v = 0; v < images.size(); ++v) {
      if (images[v].isVariable() && result.variables[images[v].variable()] == "_")
        result.variables[images[v].variable()] = result.variables[v];
    }
    result.body.positive.clear();
    for (std::size_t atom = 0; atom < fates_.size(); ++atom) {
      if (fates_[atom] == Fate::Kept) result.body.positive.push_back(query_.body.positive[atom]);
    }
    append(result.body, rule_.body);
    budget_.spend(result);
    if (applyImages(result, images) && settleBody(result)) results_.push_back(std::move(result));
  }

  /// The new value differs from constants and from the rule's other values. Of the rest nothing is known.
  void refuseComparisons(const std::vector<Term>& images) const {
    const auto isNew = [&](Variable variable) { return isSlot(images[variable]); };
    const auto isUnknown = [&](Variable variable) {
      return contains(harmful_, variable) && images[variable].isVariable() &&
             std::ranges::none_of(given_, [&](Variable other) { return images[other] == images[variable]; });
    };
    for (const Condition& condition : query_.body.conditions) {
      const Variables compared = variablesOf(condition);
      if (std::ranges::any_of(compared, isNew) && std::ranges::any_of(compared, isUnknown))
        throw ComparesInvented{query_.origin};
    }
  }

  const Rule& query_;
  const Variables& harmful_;
  Rule rule_;  // its variables come after those of the query
  RewriteBudget& budget_;
  Variables invented_;
  Variables given_;          // those that hold no value that this application invents
  std::vector<Fate> fates_;  // by atom of the query
  std::vector<Rule> results_;
};

}  // namespace

std::vector<Rule> rewritingsOf(const Rule& query, const std::vector<std::size_t>& open,
                               const Variables& harmful, const Rule& rule, RewriteBudget& budget) {
  budget.spend(rule);
  return PieceSearch(query, open, harmful, rule, budget).run();
}

std::vector<Rule> coverOf(const Rule& query, const std::function<std::vector<Rule>(const Rule&)>& stepsFrom,
                          RewriteBudget& budget) {
  struct Member {
    Rule query;
    RulePattern pattern;
    bool subsumed = false;
  };
  std::deque<Member> found{{query, RulePattern(query)}};
  std::vector<Member*> cover{&found[0]};
  for (std::size_t next = 0; next < found.size(); ++next) {
    if (found[next].subsumed) continue;
    for (Rule& result : stepsFrom(found[next].query)) {
      budget.spend(1 + cover.size() / 32);
      compactVariables(result);
      const RulePattern pattern(result);
      if (std::ranges::any_of(cover, [&](Member* other) { return other->pattern.subsumes(pattern, budget); }))
        continue;
      condenseBody(result, budget);
      const RulePattern core(result);
      std::erase_if(cover,
                    [&](Member* other) { return other->subsumed = core.subsumes(other->pattern, budget); });
      cover.push_back(&found.emplace_back(Member{std::move(result), core}));
    }
  }
  std::vector<Rule> queries;
  queries.reserve(cover.size());
  for (Member* member : cover) queries.push_back(std::move(member->query));
  return queries;
}

}  // namespace ontology
