#include "pg_ontology/compile/pieces.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <set>
#include <utility>

#include "pg_ontology/analysis/null_flow.hpp"
#include "pg_ontology/analysis/stickiness.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "piece_unifiers.hpp"

namespace ontology {
namespace {

/// A body, cut where it joins on constants only.
struct Decomposition {
  std::vector<Body> components;
  Body rest;
};

/// Moves the atoms and conditions that have one of the variables.
bool moveLiterals(Body& from, Body& to, const Variables& variables) {
  bool moved = false;
  forEachKind(
      [&]<class Literal>(std::vector<Literal>& source, std::vector<Literal>& target) {
        if constexpr (!std::same_as<Literal, Restriction>) {
          const auto stays = [&](const Literal& literal) {
            return intersect(variablesOf(literal), variables).empty();
          };
          const auto leaving = std::stable_partition(source.begin(), source.end(), stays);
          moved = moved || leaving != source.end();
          std::move(leaving, source.end(), std::back_inserter(target));
          source.erase(leaving, source.end());
        }
      },
      from, to);
  return moved;
}

/// A test of a harmful variable takes along what binds its other variables.
Decomposition decompose(Body body, Variables links) {
  Body tests{{}, body.negative, body.conditions};
  for (Body linked; moveLiterals(tests, linked, links); poll()) links = unite(links, variablesOf(linked));
  Decomposition parts{.rest = std::move(body)};
  for (const Variable seed : links) {
    Body component;
    for (Variables reached{seed}; moveLiterals(parts.rest, component, reached); poll())
      reached = intersect(variablesOf(component), links);
    if (!component.positive.empty()) parts.components.push_back(std::move(component));
  }
  return parts;
}

class PieceRewriting {
 public:
  PieceRewriting(Program program, RewriteBudget& budget)
      : program_(std::move(program)),
        flow_(program_),
        rules_(std::exchange(program_.rules, {})),
        budget_(budget),
        writers_(program_.predicates.size()),
        wanted_(program_.predicates.size()) {
    for (const Rule& rule : rules_) {
      poll();
      for (const Atom& head : rule.head) {
        std::vector<const Rule*>& writers = writers_[head.predicate];
        if (writers.empty() || writers.back() != &rule) writers.push_back(&rule);
      }
    }
  }

  Program run(const Goals& goals) && {
    for (const PredicateId goal : goals) want(goal);
    while (!predicates_.empty() || !components_.empty()) {
      if (!predicates_.empty()) {
        defineFacts(predicates_.front());
        predicates_.pop_front();
      } else {
        const auto steps = [&](const Rule& query) { return stepsFrom(query); };
        for (Rule& query : coverOf(components_.front(), steps, budget_)) emit(std::move(query));
        components_.pop_front();
      }
    }
    return std::move(program_);
  }

 private:
  void want(PredicateId predicate) {
    if (predicate >= wanted_.size() || wanted_[predicate]) return;
    wanted_[predicate] = true;
    predicates_.push_back(predicate);
  }

  /// The head of a query holds no invented value.
  Variables harmfulIn(const Rule& query) const {
    budget_.spend(query.variables.size() * query.body.positive.size() / 4);
    return subtract(flow_.harmful(query), headVariables(query));
  }

  /// Each rule is a query for the facts over constants that it derives.
  void defineFacts(PredicateId predicate) {
    for (const Rule* rule : writers_[predicate]) {
      const Variables invented = existentials(*rule);
      for (const Atom& head : rule->head) {
        if (head.predicate != predicate || !intersect(variablesOf(head), invented).empty()) continue;
        Rule query = derivedRule(*rule, head, rule->body);
        if (!settleBody(query)) continue;
        condenseBody(query, budget_);
        define(std::move(query));
      }
    }
  }

  /// Adds the query as a rule that reads the predicates of its components.
  void define(Rule query) {
    Decomposition parts = decompose(query.body, harmfulIn(query));
    const std::vector<Restriction> restrictions = std::exchange(parts.rest.restrictions, {});
    std::vector<unsigned> users(query.variables.size());
    for (const Variable variable : unite(headVariables(query), variablesOf(parts.rest))) ++users[variable];
    for (const Body& component : parts.components) {
      for (const Variable variable : variablesOf(component)) ++users[variable];
    }
    for (Body& component : parts.components) {
      Variables own = variablesOf(component);
      std::erase_if(own, [&](Variable variable) { return users[variable] > 1; });
      const Variables shared = subtract(variablesOf(component), own);
      std::ranges::copy_if(restrictions, std::back_inserter(component.restrictions),
                           [&](const Restriction& each) { return contains(own, each.variable); });
      parts.rest.positive.push_back(nameOf(derivedRule(query, {}, std::move(component)), shared));
    }
    query.body = std::move(parts.rest);
    restrictLike(query.body, restrictions);
    addRule(std::move(query));
  }

  /// For a query of a cover. One that is a single component has been rewritten, and only reads constants.
  void emit(Rule query) {
    if (!isOneComponent(query)) return define(std::move(query));
    if (!isCoveredBySteps(query)) addRule(std::move(query));
  }

  /// Whether it needs a derived fact whose atoms the steps have all replaced, so that their results find each
  /// of its matches. That spares deriving the predicate, which is often a product.
  bool isCoveredBySteps(const Rule& query) const {
    const Variables harmful = harmfulIn(query);
    const std::vector<Atom>& atoms = query.body.positive;
    return std::ranges::any_of(atoms, [&](const Atom& atom) {
      return !isStored(program_.predicates[atom.predicate]) &&
             std::ranges::all_of(atoms, [&](const Atom& other) {
               return other.predicate != atom.predicate || isOpen(other, harmful);
             });
    });
  }

  static bool isOpen(const Atom& atom, const Variables& harmful) {
    return !intersect(variablesOf(atom), harmful).empty();
  }

  void addRule(Rule rule) {
    forEachAtom(rule.body, [&](const Atom& atom) { want(atom.predicate); });
    compactVariables(rule);
    program_.rules.push_back(std::move(rule));
  }

  /// The atom that stands for a component. Its variables are numbered in an order that seldom depends on how
  /// it was reached; if it does, that only costs a second predicate.
  Atom nameOf(Rule component, const Variables& shared) {
    const auto shapeOf = [&](const Atom& atom) {
      std::vector<std::pair<bool, Term>> shape;
      for (const Term term : atom.terms) {
        const Variable first(std::ranges::find(atom.terms, term) - atom.terms.begin());
        shape.emplace_back(term.isVariable() && contains(shared, term.variable()),
                           term.isVariable() ? first : term);
      }
      return std::pair(atom.predicate, std::move(shape));
    };
    budget_.spend(component);
    std::ranges::stable_sort(component.body.positive, {}, shapeOf);
    Atom call;
    forEachTerm(component.body, [&](Term term) {
      if (term.isVariable() && contains(shared, term.variable()) && std::ranges::count(call.terms, term) == 0)
        call.terms.push_back(term);
    });
    component.head = {call};
    compactVariables(component);

    auto& alike = names_[{call.terms.size(), component.body.positive}];
    auto known = std::ranges::find(alike, component.body, &std::pair<Body, PredicateId>::first);
    if (known == alike.end()) {
      const std::string name = "some_" + program_.predicates[component.body.positive[0].predicate].name;
      component.head[0].predicate = program_.addAuxiliary(name, call.terms.size());
      known = alike.emplace(known, component.body, component.head[0].predicate);
      components_.push_back(std::move(component));
    }
    call.predicate = known->second;
    return call;
  }

  bool isOneComponent(const Rule& query) const {
    const Decomposition parts = decompose(query.body, harmfulIn(query));
    return parts.components.size() == 1 && parts.rest.positive.empty() && parts.rest.negative.empty() &&
           parts.rest.conditions.empty();
  }

  /// None for a query that falls apart: its components take their own.
  std::vector<Rule> stepsFrom(const Rule& query) {
    if (!isOneComponent(query)) return {};
    const Variables harmful = harmfulIn(query);
    std::vector<std::size_t> open;
    std::set<const Rule*> rules;
    for (std::size_t i = 0; i < query.body.positive.size(); ++i) {
      const Atom& atom = query.body.positive[i];
      if (!isOpen(atom, harmful)) continue;
      open.push_back(i);
      rules.insert(writers_[atom.predicate].begin(), writers_[atom.predicate].end());
    }
    std::vector<Rule> results;
    for (const Rule* rule : rules) {
      for (Rule& result : rewritingsOf(query, open, harmful, *rule, budget_)) {
        settleNegations(result, flow_);
        results.push_back(std::move(result));
      }
    }
    return results;
  }

  Program program_;
  NullFlow flow_;
  std::vector<Rule> rules_;
  RewriteBudget& budget_;
  std::vector<std::vector<const Rule*>> writers_;  // by predicate
  std::vector<bool> wanted_;                       // by predicate: whether its facts over constants are read
  std::deque<PredicateId> predicates_;             // wanted, and yet to be defined
  std::deque<Rule> components_;                    // named, and yet to be rewritten
  std::map<std::pair<std::size_t, std::vector<Atom>>, std::vector<std::pair<Body, PredicateId>>> names_;
};

}  // namespace

std::variant<Program, NoRewriting> unifyPieces(Program program, const Goals& goals, std::size_t steps) {
  std::erase_if(program.rules, [](Rule& rule) { return !solveEquations(rule); });
  dropUnfillable(program);
  const Program statements{.origins = program.origins};
  RewriteBudget budget(steps);
  try {
    return PieceRewriting(std::move(program), budget).run(goals);
  } catch (const NegatesInvented& rule) {
    return NoRewriting{"An invented value can stand under `not` in " + statements.describe(rule.origin),
                       false};
  } catch (const ComparesInvented& rule) {
    return NoRewriting{"Two invented values can meet at `!=` in " + statements.describe(rule.origin), false};
  } catch (const RewriteBudget::Exhausted&) {
    return NoRewriting{
        "The rewriting by piece unifiers does not end within " + std::to_string(steps) + " steps.", true};
  }
}

bool readsOnlyStickyRules(Program program) {
  std::vector<bool> read(program.predicates.size());
  for (const Rule& rule : program.rules) {
    for (const Atom& atom : rule.body.positive) read[atom.predicate] = true;
  }
  for (Rule& rule : program.rules)
    rule.observer = std::ranges::none_of(rule.head, [&](const Atom& head) { return read[head.predicate]; });
  return !whyNotSticky(program);
}

}  // namespace ontology
