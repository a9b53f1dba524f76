#include "spanning_rules.hpp"

#include <algorithm>
#include <utility>

#include "draft.hpp"
#include "filters.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/rewrite/copy_rules.hpp"
#include "pg_ontology/rewrite/subgoals.hpp"
#include "pg_ontology/rewrite/terms.hpp"
#include "pg_ontology/rewrite/transitivity.hpp"

namespace ontology::placement {
namespace {

constexpr std::size_t kMostCases = 2000;

/// Afterwards a wide predicate is nothing but its rules: it has no stated facts, and is no goal or disjunct.
void separateWidePredicates(Program& program, const Goals& goals) {
  const Extent extent(program);
  std::map<PredicateId, PredicateId> twins;
  std::map<PredicateId, OriginId> origins;
  std::set<PredicateId> disjuncts;
  for (Rule& rule : program.rules) {
    for (const Atom& head : rule.disjunctive ? rule.head : std::vector<Atom>{})
      disjuncts.insert(head.predicate);
    if (!extent.derivesWide(rule)) continue;
    const PredicateId wide = rule.head[0].predicate;
    if (origins.emplace(wide, rule.origin).second) twins[wide] = addTwin(program, wide);
    rule.head[0].predicate = twins[wide];
  }
  redirectReaders(program, twins);
  for (const auto& [wide, twin] : twins) {
    const Predicate& stated = program.predicates[wide];
    if (!stated.auxiliary || stated.facts != nullptr || !stated.inputs.empty() || disjuncts.contains(wide))
      program.rules.push_back(copyRule(program, wide, twin, origins[wide]));
    if (std::ranges::count(goals, wide) == 0) continue;
    Rule& shown = program.rules.emplace_back(copyRule(program, twin, wide, origins[wide]));
    for (const Variable variable : headVariables(shown))
      shown.body.restrictions.push_back({variable, Restriction::Sort::NotInvented});
  }
}

void linearizeWideRules(Program& program) {
  const Extent extent(program);
  std::vector<Rule> narrow;
  for (Rule& rule : std::exchange(program.rules, {}))
    (extent.derivesWide(rule) ? program.rules : narrow).push_back(std::move(rule));
  linearizeTransitivity(program);
  program.rules.insert(program.rules.end(), narrow.begin(), narrow.end());
}

Restriction::Sort opposite(Restriction::Sort sort) {
  using Sort = Restriction::Sort;
  for (const auto& [a, b] :
       {std::pair(Sort::Constant, Sort::NotConstant), std::pair(Sort::Invented, Sort::NotInvented)}) {
    if (sort == a || sort == b) return sort == a ? b : a;
  }
  return sort == Sort::Local ? Sort::NotLocal : Sort::Local;
}

/// Takes each spanning rule one step further. The analyses do not know the predicates that this adds, so
/// those wait for the next round.
class Round {
 public:
  Round(Program& program, Walks& walks)
      : program_(program), extent_(program), long_(program, extent_), walks_(walks) {}

  /// The spanning rules, if none has changed.
  std::optional<std::vector<Rule>> run() {
    std::vector<Rule> spanning;
    std::ranges::copy_if(program_.rules, std::back_inserter(spanning),
                         [&](const Rule& rule) { return extent_.spansBags(rule); });
    std::erase_if(program_.rules, [&](const Rule& rule) { return extent_.spansBags(rule); });
    const std::size_t predicates = program_.predicates.size();
    bool changed = false;
    for (const Rule& rule : spanning) {
      poll();
      const std::vector<Rule> cases = advance(rule);
      changed = changed || cases.size() != 1 || cases[0].body != rule.body;
      program_.rules.insert(program_.rules.end(), cases.begin(), cases.end());
      if (cases.size() > kMostCases || spanning.size() > kMostCases)
        throw Obstacle(program_, rule, "the tests on invented values have too many cases");
    }
    return changed || program_.predicates.size() > predicates ? std::nullopt : std::optional(spanning);
  }

 private:
  bool recurs(PredicateId wide) const { return long_.recursions.cyclic[long_.recursions.of[wide]]; }

  bool isWalk(PredicateId predicate) {
    const auto [entry, isNew] = walks_.try_emplace(predicate);
    if (isNew) entry->second = walkOf(program_, extent_, long_, predicate);
    return entry->second.has_value();
  }

  std::vector<Rule> advance(Rule rule) {
    if (invents(rule)) throw Obstacle(program_, rule, "values are invented for values that share no fact");
    if (rule.head.size() > 1) return {separateHead(std::move(rule))};
    if (!solveEquations(rule)) return {};
    for (const auto side : {&Body::positive, &Body::negative}) {
      for (auto atom = (rule.body.*side).begin(); atom != (rule.body.*side).end(); ++atom) {
        const bool negated = side == &Body::negative;
        if (!extent_.isWide(atom->predicate)) continue;
        if ((negated || recurs(atom->predicate)) && isWalk(atom->predicate)) continue;
        if (recurs(atom->predicate)) {
          throw Obstacle(program_, long_.byHead.find(atom->predicate)->second,
                         "a recursion relates distant invented values, and is not a path");
        }
        const Atom call = *atom;
        (rule.body.*side).erase(atom);
        return negated ? unfoldNegated(rule, call) : unfold(rule, call);
      }
    }
    // A path from a constant would carry that constant through every bag, and each bag would see them all.
    forEachAtom(rule.body, [&](const Atom& atom) {
      if (long_.isLong(atom.predicate)) isWalk(atom.predicate);
    });
    keepComputationsAtRoot(rule);
    fold(rule);
    return {std::move(rule)};
  }

  Rule separateHead(Rule rule) {
    const Variables passed = frontier(rule);
    const Atom match = Helper(program_, "match", passed.size())(passed);
    program_.rules.push_back(derivedRule(rule, match, std::exchange(rule.body, {{match}})));
    return rule;
  }

  std::vector<Rule> unfold(const Rule& rule, const Atom& call) const {
    std::vector<Rule> cases;
    for (auto [each, end] = long_.byHead.equal_range(call.predicate); each != end; ++each) {
      const Rule copy = instantiate(each->second, {}, rule.variables);
      Rule unfolded = rule;
      unfolded.variables = copy.variables;
      append(unfolded.body, copy.body);
      for (std::size_t k = 0; k < call.terms.size(); ++k)
        unfolded.body.conditions.push_back(equation(call.terms[k], copy.head[0].terms[k]));
      if (solveEquations(unfolded)) cases.push_back(std::move(unfolded));
    }
    return cases;
  }

  /// By De Morgan's laws: each rule of the predicate has a literal that fails.
  std::vector<Rule> unfoldNegated(const Rule& rule, const Atom& call) {
    std::vector<Rule> cases{rule};
    for (auto [each, end] = long_.byHead.equal_range(call.predicate); each != end; ++each) {
      const std::vector<Body> failures = waysToFail(rule, call, each->second);
      for (const Rule& before : std::exchange(cases, {})) {
        for (const Body& failure : failures) append(cases.emplace_back(before).body, failure);
        if (cases.size() > kMostCases) return cases;
      }
    }
    std::erase_if(cases, [](Rule& each) { return !solveEquations(each); });
    return cases;
  }

  std::vector<Body> waysToFail(const Rule& reader, const Atom& call, Rule rule) {
    const auto undecided = [&] {
      return Obstacle(program_, reader,
                      "a negation is over distant invented values, and is neither a path nor made of tests "
                      "on those values alone");
    };
    if (!solveEquations(rule)) return {Body{}};
    const bool isAlone = long_.byHead.count(call.predicate) == 1;
    const std::size_t atoms = rule.body.positive.size();
    extractSubgoals(program_, rule, subtract(variablesOf(rule.body), headVariables(rule)),
                    [&](const Body& subgoal) { return !isAlone || subgoal.positive.size() < atoms; });
    if (variablesOf(rule.body) != headVariables(rule)) throw undecided();

    std::vector<Body> ways;
    std::vector<std::optional<Term>> given(rule.variables.size());
    for (std::size_t k = 0; k < call.terms.size(); ++k) {
      const Term term = rule.head[0].terms[k];
      if (term.isVariable() && !given[term.variable()]) {
        given[term.variable()] = call.terms[k];
        continue;
      }
      const Term wanted = term.isVariable() ? given[term.variable()].value() : term;
      ways.push_back({.conditions = {{Comparison::NotEqual, {call.terms[k]}, {wanted}}}});
    }
    const auto [positive, negative, conditions, restrictions] =
        instantiate(rule, given, reader.variables).body;
    for (const Atom& atom : positive) ways.push_back({.negative = {atom}});
    for (const Atom& atom : negative) ways.push_back({.positive = {atom}});
    for (const Condition& test : conditions) {
      if (test.comparison != Comparison::NotEqual || computes(test)) throw undecided();
      ways.push_back({.conditions = {equation(test.left.term, test.right.term)}});
    }
    for (const auto& [variable, sort] : restrictions)
      ways.push_back({.restrictions = {{variable, opposite(sort)}}});
    return ways;
  }

  /// A computed value is a constant, which a variable can stand for.
  void keepComputationsAtRoot(Rule& rule) const {
    const Variables harmful = extent_.flow().harmful(rule);
    for (std::size_t c = 0; c < rule.body.conditions.size(); ++c) {
      Condition test = rule.body.conditions[c];
      const Variables invented = intersect(harmful, variablesOf(test));
      if (invented.empty() || (test.comparison == Comparison::NotEqual && !computes(test))) continue;
      if (test.comparison != Comparison::NotEqual) {
        for (const Variable variable : invented)
          rule.body.restrictions.push_back({variable, Restriction::Sort::NotInvented});
        continue;
      }
      Expression& computed = test.left.isTerm() ? test.right : test.left;
      const Expression value{rule.addVariable("_"), computed.type};
      rule.body.conditions.push_back({Comparison::Equal, value, std::exchange(computed, value)});
      rule.body.conditions[c] = std::move(test);
    }
  }

  /// The work is exponential in the variables that are left.
  void fold(Rule& rule) {
    const Variables harmful = extent_.flow().harmful(rule);
    extractSubgoals(program_, rule, harmful,
                    [&](const Body& subgoal) { return !includes(variablesOf(subgoal), harmful); });
    foldEars(program_, extent_, rule);
  }

  Program& program_;
  Extent extent_;
  LongRules long_;
  Walks& walks_;
};

}  // namespace

SpanningRules normalizeSpanningRules(Program& program, const Goals& goals) {
  loosenFilters(program);
  keepRelevant(program, goals);
  separateWidePredicates(program, goals);
  linearizeWideRules(program);
  SpanningRules spanning;
  for (;;) {
    if (std::optional<std::vector<Rule>> rules = Round(program, spanning.walks).run()) {
      spanning.rules = *std::move(rules);
      return spanning;
    }
  }
}

}  // namespace ontology::placement
