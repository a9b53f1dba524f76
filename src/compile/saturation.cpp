// Runs the chase on bags whose constants and context are not known.
//
// A *kind* of bag is a witness rule and a pattern for its trigger, with a slot for each invented value that
// the bag imports. Its own values are the slots after those. A *clause* is a rule with two head atoms, a fact
// and the trigger: in each such bag the fact holds if the body does. An atom of the body that has slots is an
// assumption about the context. Variables stand for values that no rule invented.
//
// A clause whose fact has none of the bag's own values is a shortcut: a rule, guarded by the trigger, for the
// callers of the bag. Those that have no slots at all are the rules that the Datalog program gains.
//
// The context of a bag is closed under the rules and the shortcuts. So a clause is not needed if another
// holds in the closure of its body, and an atom is not needed if it is in the closure of the others.
#include <algorithm>
#include <deque>
#include <map>
#include <queue>
#include <span>

#include "consequences.hpp"
#include "existentials.hpp"
#include "pg_ontology/analysis/null_flow.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/rewrite/terms.hpp"

namespace ontology {
namespace {

bool isRestricted(const Body& body, Variable variable, Restriction::Sort sort) {
  return std::ranges::count(body.restrictions, Restriction{variable, sort}) > 0;
}

void keepFromSlots(Rule& rule) {
  for (std::size_t v = 0; v < rule.variables.size(); ++v)
    rule.body.restrictions.push_back({Variable(v), Restriction::Sort::NotLocal});
}

/// Makes one predicate of the auxiliary ones that have the same single rule, as the parts of split bodies
/// often do. A clause could otherwise assume the same thing under any of their names.
Program withoutTwins(Program program) {
  for (bool merged = true; merged;) {
    const auto byHead = rulesByHead(program);
    std::vector<bool> read(byHead.size());
    for (const Rule& rule : program.rules)
      forEachAtom(rule.body, [&](const Atom& atom) { read[atom.predicate] = true; });
    std::map<std::pair<std::vector<Term>, std::vector<Atom>>, std::vector<Rule>> known;
    std::map<PredicateId, PredicateId> twins;
    for (std::size_t p = 0; p < byHead.size(); ++p) {
      const Predicate& predicate = program.predicates[p];
      if (!read[p] || !predicate.auxiliary || isStored(predicate) || byHead[p].size() != 1) continue;
      Rule rule = program.rules[byHead[p][0]];
      if (invents(rule)) continue;
      compactVariables(rule);
      std::vector<Rule>& alike = known[{rule.head[0].terms, rule.body.positive}];
      if (const auto twin = std::ranges::find(alike, rule.body, &Rule::body); twin != alike.end()) {
        twins.emplace(PredicateId(p), twin->head[0].predicate);
      } else {
        alike.push_back(std::move(rule));
      }
    }
    std::erase_if(program.rules, [&](const Rule& rule) { return twins.contains(rule.head[0].predicate); });
    redirectReaders(program, twins);
    merged = !twins.empty();
  }
  return program;
}

class Saturation {
 public:
  Saturation(Program program, Folding folding, RewriteBudget& budget)
      : program_(std::move(program)),
        flow_(program_),
        folding_(folding),
        budget_(budget),
        readers_(program_.predicates.size()),
        witnesses_(program_.predicates.size()),
        facts_(program_.predicates.size()) {}

  Program run() && {
    for (Rule& rule : std::exchange(program_.rules, {})) {
      poll();
      if (invents(rule)) {
        const Atom trigger = rule.body.positive[0];
        witnesses_[trigger.predicate].push_back(std::move(rule));
        call(witnesses_[trigger.predicate].size() - 1, trigger);
        continue;
      }
      addRule(rule);
      if (holdsWithoutInvention(rule)) program_.rules.push_back(std::move(rule));
    }
    while (!agenda_.empty()) {
      const std::size_t next = std::get<2>(agenda_.top());
      agenda_.pop();
      activate(waiting_[next].first, std::move(waiting_[next].second));
    }
    return std::move(program_);
  }

 private:
  static constexpr std::size_t kLongestClause = 48;

  struct Clause {
    std::size_t kind;
    Rule rule;
    RulePattern pattern;
    RulePattern closure;  // under the given rules only, or two shortcuts could retire on each other's account
    bool subsumed = false;
  };
  /// A given rule, or the shortcut that a clause makes.
  struct Inference {
    Rule rule;
    const Clause* source;

    bool isNeeded() const { return source == nullptr || !source->subsumed; }
  };
  struct Kind {
    std::vector<NullFlow::Set> imported;  // by slot: who may have invented its value
    std::map<PredicateId, std::vector<Clause*>> clauses;
  };
  /// A rule being applied in a bag. The first `open` atoms of its body are still to be matched.
  struct Match {
    Rule rule;
    std::size_t open;
  };

  bool isOwn(std::size_t kind, Term term) const {
    return isSlot(term) && term.value().index() >= kinds_[kind].imported.size();
  }

  bool hasOwn(std::size_t kind, const Atom& atom) const {
    return std::ranges::any_of(atom.terms, [&](Term term) { return isOwn(kind, term); });
  }

  void addRule(const Rule& rule, const Clause* source = nullptr) {
    const Inference& kept = rules_.emplace_back(Inference{rule, source});
    for (std::size_t i = 0; i < rule.body.positive.size(); ++i) {
      const PredicateId predicate = rule.body.positive[i].predicate;
      if (predicate < readers_.size()) readers_[predicate].emplace_back(&kept, i);
    }
  }

  /// Makes the kind of bag that a fact calls, unless it is there.
  void call(std::size_t witness, const Atom& fact) {
    Rule start = witnesses_[fact.predicate][witness];
    std::vector<Term> images = identityImages(start);
    std::vector<Term> slots;
    Kind kind;
    for (unsigned k = 0; k < fact.terms.size(); ++k) {
      if (!isSlot(fact.terms[k])) continue;
      const std::size_t slot = std::ranges::find(slots, fact.terms[k]) - slots.begin();
      if (slot == slots.size()) {
        slots.push_back(fact.terms[k]);
        kind.imported.push_back(flow_.at({fact.predicate, k}));
      }
      images[start.body.positive[0].terms[k].variable()] = slotTerm(slot);
    }
    std::size_t next = slots.size();
    for (const Variable invented : existentials(start)) images[invented] = slotTerm(next++);
    replaceVariables(start, images);
    start.head.push_back(std::exchange(start.body.positive, {})[0]);
    if (!known_.try_emplace(start.head, kinds_.size()).second) return;
    kinds_.push_back(std::move(kind));
    propose(kinds_.size() - 1, std::move(start));
  }

  void propose(std::size_t kind, Rule rule) {
    if (!holdsWithoutInvention(rule) || !settleBody(rule) || rule.head[0] == rule.head[1]) return;
    std::erase(rule.body.positive, rule.head[1]);
    settleNegations(rule, flow_);
    compactVariables(rule);
    if (isSubsumed(kind, rule.head[0].predicate, RulePattern(rule))) return;
    agenda_.emplace(kinds_[kind].imported.empty(), rule.body.positive.size(), waiting_.size());
    waiting_.emplace_back(kind, std::move(rule));
  }

  bool isSubsumed(std::size_t kind, PredicateId predicate, const RulePattern& pattern) {
    const std::vector<Clause*>& others = kinds_[kind].clauses[predicate];
    budget_.spend(1 + others.size() / 32);
    return std::ranges::any_of(
        others, [&](const Clause* other) { return other->pattern.subsumes(pattern, budget_); });
  }

  enum class Using : bool { GivenRules, Shortcuts };

  /// The clause with what its trigger and its body imply, as far as a short search finds that.
  Rule closed(Rule clause, Using rules) {
    constexpr std::size_t kMostFacts = 96;
    constexpr std::size_t kMostAttempts = 4000;
    std::vector<Atom>& facts = clause.body.positive;
    facts.push_back(clause.head[1]);
    std::size_t attempts = 0;
    for (std::size_t next = 0; next < facts.size() && facts.size() < kMostFacts; ++next) {
      if (facts[next].predicate >= readers_.size()) continue;
      for (const auto& [reader, atom] : readers_[facts[next].predicate]) {
        // The given rules come first.
        if (attempts == kMostAttempts || (reader->source != nullptr && rules == Using::GivenRules)) break;
        if (!reader->isNeeded()) continue;
        ++attempts;
        addConsequences(reader->rule, atom, facts, next);
      }
    }
    budget_.spend(1 + attempts / 4);
    return clause;
  }

  /// Drops the atoms that follow from the others. False if the whole clause is not needed.
  bool reduce(std::size_t kind, Rule& clause) {
    const auto implies = [](const Rule& closure, const Atom& atom) {
      return std::ranges::count(closure.body.positive, atom) > 0;
    };
    const Rule closure = closed(clause, Using::Shortcuts);
    if (implies(closure, clause.head[0]) || isSubsumed(kind, clause.head[0].predicate, RulePattern(closure)))
      return false;
    for (std::size_t i = clause.body.positive.size(); i-- > 0;) {
      Rule shorter = clause;
      shorter.body.positive.erase(shorter.body.positive.begin() + static_cast<std::ptrdiff_t>(i));
      if (implies(closed(shorter, Using::GivenRules), clause.body.positive[i])) clause = std::move(shorter);
    }
    return true;
  }

  void activate(std::size_t kind, Rule rule) {
    const PredicateId predicate = rule.head[0].predicate;
    if (isSubsumed(kind, predicate, RulePattern(rule))) return;
    condenseBody(rule, budget_);
    if (hasSlot(rule.head[1]) && !reduce(kind, rule)) return;
    const bool own = hasOwn(kind, rule.head[0]);
    const bool folds = hasSlot(rule.head[1]) ? folding_ == Folding::Always : own;
    if (folds && fold(kind, rule) && isSubsumed(kind, predicate, RulePattern(rule))) return;
    if (rule.body.positive.size() > kLongestClause) throw RewriteBudget::Exhausted{};

    keepFromSlots(rule);
    Clause& clause = clauses_.emplace_back(
        Clause{kind, rule, RulePattern(rule), RulePattern(closed(rule, Using::GivenRules))});
    std::vector<Clause*>& others = kinds_[kind].clauses[predicate];
    std::erase_if(others, [&](Clause* other) {
      return other->subsumed = clause.pattern.subsumes(other->closure, budget_);
    });
    others.push_back(&clause);
    if (!own) return addShortcut(clause);

    facts_[predicate].push_back(&clause);
    for (std::size_t w = 0; w < witnesses_[predicate].size(); ++w) call(w, rule.head[0]);
    for (const auto& [reader, atom] : readers_[predicate]) {
      if (reader->isNeeded()) apply(reader->rule, atom, clause);
    }
  }

  /// Moves what a clause requires of the data into a rule for a new predicate. Clauses that are otherwise
  /// alike share it, so their alternatives do not multiply, and recursion among constants stays recursion.
  bool fold(std::size_t kind, Rule& rule) {
    Body data;
    Body rest;
    for (const Atom& atom : rule.body.positive) (hasSlot(atom) ? rest : data).positive.push_back(atom);
    if (data.positive.empty()) return false;
    if (!hasSlot(rule.head[1])) data.positive.push_back(rule.head[1]);  // it keeps the predicate small

    const Variables bound = boundVariables({data.positive, {}, rule.body.conditions});
    const auto side = [&](const auto& test) -> Body& {
      return includes(bound, variablesOf(test)) ? data : rest;
    };
    for (const Atom& atom : rule.body.negative) side(atom).negative.push_back(atom);
    for (const Condition& condition : rule.body.conditions) side(condition).conditions.push_back(condition);
    for (const Restriction& restriction : rule.body.restrictions)
      (contains(bound, restriction.variable) ? data : rest).restrictions.push_back(restriction);

    std::ranges::stable_sort(rest.positive, {}, &Atom::predicate);
    Atom folded = atomOver({}, intersect(bound, unite(headVariables(rule), variablesOf(rest))));
    rest.positive.push_back(folded);
    Rule definition = derivedRule(rule, std::move(folded), std::move(data));
    rule.body = std::move(rest);
    compactVariables(rule);
    definition.head[0].predicate = rule.body.positive.back().predicate = predicateFor(kind, rule);
    program_.rules.push_back(std::move(definition));
    return true;
  }

  PredicateId predicateFor(std::size_t kind, const Rule& clause) {
    auto& alike = folded_[{kind, clause.head, clause.body.positive}];
    const auto found = std::ranges::find(alike, clause.body, &std::pair<Body, PredicateId>::first);
    if (found != alike.end()) return found->second;
    const std::string name = "some_" + program_.predicates[clause.head[0].predicate].name;
    return alike
        .emplace_back(clause.body, program_.addAuxiliary(name, clause.body.positive.back().terms.size()))
        .second;
  }

  void addShortcut(const Clause& source) {
    const std::size_t kind = source.kind;
    Rule rule = source.rule;
    Body& body = rule.body;
    body.positive.insert(body.positive.begin(), rule.head[1]);
    rule.head.pop_back();
    if (kinds_[kind].imported.empty()) {
      if (holdsWithoutInvention(rule)) program_.rules.push_back(std::move(rule));
      return;
    }

    const std::size_t first = rule.variables.size();
    for (std::size_t slot = 0; slot < kinds_[kind].imported.size(); ++slot) {
      const Variable variable = rule.addVariable("V");
      body.restrictions.push_back({variable, Restriction::Sort::Local});
      for (std::size_t other = first; other < variable; ++other)
        body.conditions.push_back({Comparison::NotEqual, {variable}, {Variable(other)}});
    }
    const auto open = [&](Atom& atom) {
      for (Term& term : atom.terms) term = isSlot(term) ? Variable(first + term.value().index()) : term;
    };
    open(rule.head[0]);
    std::ranges::for_each(body.positive, open);
    addRule(rule, &source);
    for (const Clause* clause : facts_[body.positive[0].predicate]) {
      if (!clause->subsumed) apply(rule, 0, *clause);
    }
  }

  /// Proposes every instance of the rule in which the clause matches this atom.
  void apply(const Rule& rule, std::size_t atom, const Clause& clause) {
    std::vector<Match> pending;
    const auto resolve = [&](const Rule& partial, std::size_t open, std::size_t i, const Clause& with) {
      auto resolved = resolveAtom(partial, i, with.rule);
      budget_.spend(1);
      if (!resolved) return;
      budget_.spend(*resolved);
      pending.push_back({*std::move(resolved), open - 1});
    };
    resolve(rule, rule.body.positive.size(), atom, clause);

    const std::size_t kind = clause.kind;
    while (!pending.empty()) {
      Match match = std::move(pending.back());
      pending.pop_back();
      if (match.open == 0) {
        propose(kind, std::move(match.rule));
        continue;
      }
      if (isFutile(kind, match)) continue;
      const std::size_t i = mostDetermined(kind, match);
      const Atom& next = match.rule.body.positive[i];
      for (const Clause* other : kinds_[kind].clauses[next.predicate]) {
        if (hasOwn(kind, other->rule.head[0])) resolve(match.rule, match.open, i, *other);
      }
      if (!hasOwn(kind, next)) assume(kind, std::move(match), i, pending);
    }
  }

  /// Whether what has been matched so far makes every completion subsumed.
  bool isFutile(std::size_t kind, const Match& match) {
    const Rule& rule = match.rule;
    const auto mayBecomeSlot = [&](Term term) {
      return term.isVariable() && !isRestricted(rule.body, term.variable(), Restriction::Sort::NotLocal);
    };
    if (std::ranges::any_of(rule.head[0].terms, mayBecomeSlot)) return false;
    const auto matched = std::span(rule.body.positive).subspan(match.open);
    return std::ranges::count(matched, rule.head[0]) > 0 ||
           isSubsumed(kind, rule.head[0].predicate, RulePattern(rule, match.open));
  }

  std::size_t mostDetermined(std::size_t kind, const Match& match) const {
    const auto begin = match.rule.body.positive.begin();
    const auto rank = [&](const Atom& atom) { return hasOwn(kind, atom) ? 2 : hasSlot(atom) ? 1 : 0; };
    return std::ranges::max_element(begin, begin + static_cast<std::ptrdiff_t>(match.open), {}, rank) - begin;
  }

  /// Leaves an atom to the context or the data, with each choice of imported values for its variables.
  void assume(std::size_t kind, Match match, std::size_t i, std::vector<Match>& pending) {
    const std::size_t last = --match.open;
    std::swap(match.rule.body.positive[i], match.rule.body.positive[last]);
    const Atom atom = match.rule.body.positive[last];
    const std::vector<NullFlow::Set>& imported = kinds_[kind].imported;

    std::vector<Rule> choices;
    choices.push_back(std::move(match.rule));
    for (unsigned k = 0; k < atom.terms.size(); ++k) {
      const auto admits = [&](std::size_t slot) {
        return atom.predicate < readers_.size() && flow_.at({atom.predicate, k}).intersects(imported[slot]);
      };
      for (Rule& rule : std::exchange(choices, {})) {
        const Term term = rule.body.positive[last].terms[k];
        if (isSlot(term) && !admits(term.value().index())) continue;
        if (term.isVariable() && !isRestricted(rule.body, term.variable(), Restriction::Sort::NotLocal)) {
          for (std::size_t slot = 0; slot < imported.size(); ++slot) {
            if (admits(slot)) bindToSlot(rule, term.variable(), slot, choices);
          }
          if (isRestricted(rule.body, term.variable(), Restriction::Sort::Local)) continue;
          rule.body.restrictions.push_back({term.variable(), Restriction::Sort::NotLocal});
        }
        choices.push_back(std::move(rule));
      }
    }
    for (Rule& rule : choices) pending.push_back({std::move(rule), last});
  }

  void bindToSlot(Rule rule, Variable variable, std::size_t slot, std::vector<Rule>& choices) {
    budget_.spend(rule);
    std::vector<Term> images = identityImages(rule);
    images[variable] = slotTerm(slot);
    if (applyImages(rule, images)) choices.push_back(std::move(rule));
  }

  Program program_;
  NullFlow flow_;
  Folding folding_;
  RewriteBudget& budget_;

  std::deque<Inference> rules_;
  // By predicate of the given program.
  std::vector<std::vector<std::pair<const Inference*, std::size_t>>> readers_;
  std::vector<std::vector<Rule>> witnesses_;
  std::vector<std::vector<const Clause*>> facts_;

  std::deque<Kind> kinds_;
  std::map<std::vector<Atom>, std::size_t> known_;
  std::deque<Clause> clauses_;
  std::deque<std::pair<std::size_t, Rule>> waiting_;
  // Short clauses first, since they subsume the most. Those of roots last, since each leaves a rule for good.
  using Entry = std::tuple<bool, std::size_t, std::size_t>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> agenda_;
  std::map<std::tuple<std::size_t, std::vector<Atom>, std::vector<Atom>>,
           std::vector<std::pair<Body, PredicateId>>>
      folded_;
};

}  // namespace

Program saturate(Program program, Folding folding, RewriteBudget& budget) {
  return Saturation(withoutTwins(std::move(program)), folding, budget).run();
}

}  // namespace ontology
