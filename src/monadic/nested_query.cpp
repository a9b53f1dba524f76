#include "pg_ontology/monadic/nested_query.hpp"

#include <algorithm>
#include <deque>
#include <set>
#include <utility>

#include "branches.hpp"
#include "pg_ontology/base/graph.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/rewrite/terms.hpp"
#include "test_removal.hpp"

namespace ontology {
namespace {

using LiteralKind = NestedQuery::Literal::Kind;

/// Tells whether the values at some arguments of an upper predicate always lie in one bag.
class Narrowness {
 public:
  explicit Narrowness(const UpperRules::ByHead& rules) : rules_(rules) {}

  /// For the arguments that are variables. A greatest fixpoint, over the questions that this one leads to.
  bool holds(const Atom& atom) {
    if (isNarrow(atom, {})) {
      for (bool changed = true; std::exchange(changed, false);) {
        for (std::size_t next = 0; next < open_.size(); ++next) {
          poll();
          const auto entry = open_[next];
          if (!entry->second || isGuarded(entry->first)) continue;
          entry->second = false;
          changed = true;
        }
      }
    }
    open_.clear();
    return isNarrow(atom, {});
  }

 private:
  using Question = std::pair<PredicateId, std::vector<bool>>;  // by argument: whether it counts

  bool isNarrow(const Atom& atom, const Variables& fixed) {
    if (!rules_.contains(atom.predicate) || subtract(variablesOf(atom), fixed).size() < 2) return true;
    Question question{atom.predicate, {}};
    for (const Term term : atom.terms)
      question.second.push_back(term.isVariable() && !contains(fixed, term.variable()));
    const auto [entry, isNew] = answers_.try_emplace(std::move(question), true);
    if (isNew) open_.push_back(entry);
    return entry->second;
  }

  bool isGuarded(const Question& question) {
    for (auto [each, end] = rules_.equal_range(question.first); each != end; ++each) {
      const Rule& rule = each->second.rule;
      Atom others = rule.head[0];
      for (std::size_t k = others.terms.size(); k-- > 0;) {
        if (question.second[k]) others.terms.erase(others.terms.begin() + static_cast<std::ptrdiff_t>(k));
      }
      const Variables fixed = variablesOf(others);
      const Variables free = subtract(headVariables(rule), fixed);
      const auto guards = [&](const Atom& atom) {
        return includes(variablesOf(atom), free) && isNarrow(atom, fixed);
      };
      if (free.size() > 1 && std::ranges::none_of(rule.body.positive, guards)) return false;
    }
    return true;
  }

  const UpperRules::ByHead& rules_;
  std::map<Question, bool> answers_;
  std::vector<std::map<Question, bool>::iterator> open_;
};

/// Makes a definition of each predicate that is negated, or asked about values of different bags. Within one,
/// each way in which a predicate is asked about flags and constants becomes a colour. Until a rule is
/// finished, a flag is written as a local value.
class Specializer {
 public:
  Specializer(Program& program, const UpperRules::ByHead& rules)
      : program_(program), rules_(rules), narrowness_(rules), filled_(program.predicates.size()) {
    for (const Rule& rule : program.rules) filled_[rule.head[0].predicate] = true;
  }

  std::optional<NestedQuery> run(PredicateId question, OriginId origin) {
    origin_ = origin;
    definitionFor(question);
    for (; current_ < drafts_.size(); ++current_) {
      colours_.clear();
      Atom pattern{drafts_[current_].source};
      while (pattern.terms.size() < definition().marks.size())
        pattern.terms.emplace_back(
            Value(Value::Tag::Local, static_cast<std::uint32_t>(pattern.terms.size())));
      definition().hit = colourFor(pattern).predicate;
      for (; !pending_.empty(); pending_.pop_front()) specialize(pending_.front());
    }
    return innermostFirst();
  }

 private:
  struct Draft {
    PredicateId source;
    NestedQuery::Definition definition;
  };

  static bool isFlag(Term term) { return !term.isVariable() && term.value().isLocal(); }
  NestedQuery::Definition& definition() { return drafts_[current_].definition; }
  PredicateId markOf(Term flag) { return definition().marks[flag.value().index()]; }

  PredicateId definitionFor(PredicateId predicate) {
    const auto [entry, isNew] = defined_.try_emplace(predicate);
    if (!isNew) return entry->second;
    const Predicate source = program_.predicates[predicate];
    entry->second = program_.addAuxiliary(source.name, source.arity());
    kinds_[entry->second] = {LiteralKind::Call, drafts_.size()};
    std::vector<PredicateId>& marks =
        drafts_.emplace_back(Draft{predicate, {entry->second}}).definition.marks;
    for (std::size_t flag = 0; flag < source.arity(); ++flag) {
      marks.push_back(program_.addAuxiliary("mark" + std::to_string(flag + 1), 1));
      kinds_[marks.back()] = {LiteralKind::Mark, flag};
    }
    return entry->second;
  }

  Atom colourFor(Atom atom) {
    std::vector<Term> variables = renumber({&atom, 1});
    const auto [entry, isNew] = colours_.try_emplace(atom);
    if (isNew) {
      entry->second = program_.addAuxiliary(program_.predicates[atom.predicate].name, variables.size());
      kinds_[entry->second] = {LiteralKind::Colour, 0};
      pending_.push_back(atom);
    }
    return {entry->second, std::move(variables)};
  }

  void specialize(const Atom& pattern) {
    const Predicate predicate = program_.predicates[pattern.predicate];
    for (auto [each, end] = rules_.equal_range(pattern.predicate); each != end; ++each)
      addRule(pattern, each->second.rule, true);
    if (filled_[pattern.predicate] || predicate.facts != nullptr || !predicate.inputs.empty())
      addRule(pattern, copyRule(pattern.predicate, pattern.predicate, predicate.arity(), origin_), false);
  }

  void addRule(const Atom& pattern, const Rule& original, bool readsUpper) {
    const Variables free = variablesOf(pattern);
    Rule rule = instantiate(original, {}, std::vector<std::string>(free.size(), "_"));
    // As atoms, the restrictions follow their variables through the unification.
    const std::vector<Restriction> restrictions = std::exchange(rule.body.restrictions, {});
    Atom restricted;
    for (const Restriction& restriction : restrictions) restricted.terms.emplace_back(restriction.variable);
    rule.head = {atomOver(colours_.at(pattern), free), rule.head[0], pattern, std::move(restricted)};
    std::vector<Atom> marks;
    for (std::size_t k = 0; k < pattern.terms.size(); ++k) {
      if (!unify(rule, rule.head[1].terms[k], rule.head[2].terms[k], marks)) return;
    }
    for (std::size_t r = 0; r < restrictions.size(); ++r) {
      Term& term = rule.head[3].terms[r];
      markFlags(rule, rule.head[3], marks);
      if (term.isVariable()) rule.body.restrictions.push_back({term.variable(), restrictions[r].sort});
      if (!term.isVariable() && !restrictions[r].admits(term.value())) return;
    }
    rule.head.resize(1);
    for (Atom& atom : rule.body.positive) {
      if (!readsUpper || !rules_.contains(atom.predicate)) continue;
      atom = narrowness_.holds(atom) ? colourFor(atom) : Atom{definitionFor(atom.predicate), atom.terms};
    }
    for (Atom& atom : rule.body.negative) atom.predicate = definitionFor(atom.predicate);
    forEachAtom(rule, [&](Atom& atom) { markFlags(rule, atom, marks); });
    for (Condition& condition : rule.body.conditions) markFlags(rule, condition, marks);
    rule.body.positive.insert(rule.body.positive.end(), marks.begin(), marks.end());
    rule.observer = false;

    const std::size_t known = program_.predicates.size();
    const auto isCall = [&](const Atom& atom) { return literalFor(atom).isCall(); };
    std::vector<Rule> parts = withoutBranches(program_, std::move(rule), isCall);
    for (std::size_t p = known; p < program_.predicates.size(); ++p)
      kinds_[PredicateId(p)] = {LiteralKind::Colour, 0};
    for (Rule& part : parts) addCheck(std::move(part));
  }

  /// A flag may turn out equal to a constant or to another flag.
  bool unify(Rule& rule, Term a, Term b, std::vector<Atom>& marks) {
    if (a == b) return true;
    if (b.isVariable() || (!a.isVariable() && isFlag(b))) std::swap(a, b);
    if (a.isVariable()) {
      substitute(rule, a.variable(), b);
      return true;
    }
    if (!isFlag(a)) return false;
    const Term value = isFlag(b) ? Term(rule.addVariable("_")) : b;
    marks.push_back({markOf(a), {value}});
    if (isFlag(b)) marks.push_back({markOf(b), {value}});
    return true;
  }

  /// Each literal gets a variable of its own for a flag, so that flags close no cycles.
  template <class Part>
  void markFlags(Rule& rule, Part& literal, std::vector<Atom>& marks) {
    std::map<Term, Term> variables;
    forEachTerm(literal, [&](Term& term) {
      if (!isFlag(term)) return;
      const auto [entry, isNew] = variables.try_emplace(term);
      if (isNew) marks.push_back({markOf(term), {entry->second = rule.addVariable("_")}});
      term = entry->second;
    });
  }

  NestedQuery::Literal literalFor(const Atom& atom) const {
    const auto found = kinds_.find(atom.predicate);
    if (found == kinds_.end()) return {LiteralKind::Model, atom};
    return {found->second.first, atom, found->second.second};
  }

  void addCheck(Rule rule) {
    std::vector<NestedQuery::Literal> literals;
    const auto addTest = [&](const auto& test) {
      literals.push_back({LiteralKind::Test, atomOver({}, variablesOf(test))});
    };
    std::ranges::for_each(rule.body.conditions, addTest);
    std::ranges::for_each(rule.body.restrictions, addTest);
    for (const Atom& atom : rule.body.positive) literals.push_back(literalFor(atom));
    for (const Atom& atom : rule.body.negative)
      literals.push_back({LiteralKind::NegatedCall, atom, literalFor(atom).index});
    std::ranges::stable_sort(literals, {}, &NestedQuery::Literal::kind);
    definition().checks.push_back(query_.checks.size());
    query_.checks.push_back({std::move(rule), std::move(literals)});
  }

  std::optional<NestedQuery> innermostFirst() {
    Graph calls(drafts_.size());
    const auto forEachCall = [&](const Draft& draft, auto visit) {
      for (const std::size_t check : draft.definition.checks) {
        for (NestedQuery::Literal& literal : query_.checks[check].literals) {
          if (literal.isCall()) visit(literal);
        }
      }
    };
    for (std::size_t d = 0; d < drafts_.size(); ++d)
      forEachCall(drafts_[d], [&](const NestedQuery::Literal& call) { calls[d].push_back(call.index); });
    const Components components = stronglyConnected(calls);
    if (std::ranges::count(components.cyclic, true) > 0) return std::nullopt;
    for (const std::uint32_t d : components.order()) {
      NestedQuery::Definition& caller = drafts_[d].definition;
      forEachCall(drafts_[d], [&](NestedQuery::Literal& call) {
        call.index = components.of[call.index];
        if (std::ranges::count(caller.callees, call.index) == 0) caller.callees.push_back(call.index);
        caller.positive =
            caller.positive && call.kind == LiteralKind::Call && query_.definitions[call.index].positive;
      });
      query_.definitions.push_back(std::move(caller));
    }
    return std::move(query_);
  }

  Program& program_;
  const UpperRules::ByHead& rules_;
  Narrowness narrowness_;
  std::vector<bool> filled_;  // by predicate: whether a lower rule derives it
  OriginId origin_;
  std::map<PredicateId, PredicateId> defined_;
  std::map<PredicateId, std::pair<LiteralKind, std::size_t>> kinds_;
  std::deque<Draft> drafts_;
  std::size_t current_ = 0;
  std::map<Atom, PredicateId> colours_;  // of the current draft, by pattern
  std::deque<Atom> pending_;
  NestedQuery query_;
};

}  // namespace

Goals NestedQuery::modelPredicates() const {
  std::set<PredicateId> read;
  for (const Check& check : checks) {
    for (const Literal& literal : check.literals) {
      if (literal.kind == LiteralKind::Model) read.insert(literal.atom.predicate);
    }
  }
  return {read.begin(), read.end()};
}

std::vector<Rule> NestedQuery::rules() const {
  std::vector<Rule> all;
  std::ranges::transform(checks, std::back_inserter(all), &Check::rule);
  return all;
}

std::optional<NestedQuery> nest(Program& program, const UpperRules& upper,
                                const UpperRules::Entry& question) {
  const std::optional<UpperRules::ByHead> rules = withoutTests(program, upper.byHead, question);
  if (!rules) return std::nullopt;
  return Specializer(program, *rules).run(question.rule.head[0].predicate, question.rule.origin);
}

}  // namespace ontology
