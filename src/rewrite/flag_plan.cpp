#include "flag_plan.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/rewrite/terms.hpp"

namespace ontology {
namespace {

// What a flag adds to the work of the colours. Only the order matters.
constexpr unsigned kReturnsInvented = 1;
constexpr unsigned kSomeStarts = 4;
constexpr unsigned kAllStarts = 8;
constexpr unsigned kCarriesSome = 20;
constexpr unsigned kCarriesAll = 40;
constexpr unsigned kCarriesInvented = 80;

template <class Part, class Test>
void moveIf(std::vector<Part>& from, std::vector<Part>& to, Test test) {
  std::ranges::copy_if(from, std::back_inserter(to), test);
  std::erase_if(from, test);
}

bool anyDoubtful(const DefinedAtom& use, const Variables& variables) {
  return !intersect(use.doubtful, variables).empty();
}

/// Whether no derivation and no head needs the flag's value a second time.
bool isPassing(const DefinedAtom& use, const CheckProgram& check, std::size_t flag) {
  const Term term = use.call.terms[flag];
  return check.flags[flag].once && std::ranges::count(use.call.terms, term) == 1 &&
         !contains(use.kept, term.variable());
}

/// A departure from the caller's recursion makes the check a part of that recursion. Marks can follow it only
/// if just one value changes at a time.
bool tanglesRecursion(const DefinedAtom& use, const CheckProgram& check, const Departure& departure,
                      std::vector<Atom> leaving) {
  std::erase_if(leaving, [&](const Atom& atom) { return std::ranges::count(use.recursive, atom) == 0; });
  if (leaving.empty()) return false;
  Variables carried = departure.passengers;
  Variables returned;
  for (std::size_t f = 0; f < check.flags.size(); ++f) {
    const Term term = use.call.terms[f];
    if (!term.isVariable() || term.variable() == departure.flag) continue;
    if (isPassing(use, check, f) && !contains(variablesOf(use.rest), term.variable())) continue;
    Variables& kind = check.flags[f].early ? carried : returned;
    kind = unite(kind, {term.variable()});
  }
  // Constants do no harm to a recursion that needs no marks.
  const bool needsMarks = anyDoubtful(use, intersect(use.persistent, variablesOf(leaving)));
  const auto changing = [&](const Variables& variables) {
    return subtract(needsMarks ? variables : intersect(variables, use.doubtful), use.persistent).size();
  };
  return changing(carried) > 0 || changing(returned) > 1;
}

/// Takes the atoms that lead to the flag out of the plan's rest, if that leaves less to carry.
bool tryDeparture(const DefinedAtom& use, Variable flag, FlagPlan& plan) {
  const Variables stops = unite(use.kept, subtract(variablesOf(use.call), {flag}));
  const std::vector<Atom> leaving = joinedTo(flag, use.binders, stops);
  const Variables reached = variablesOf(leaving);
  const auto leaves = [&](const auto& test) {
    return includes(reached, variablesOf(test)) && !includes(stops, variablesOf(test));
  };
  Departure departure{flag};
  Body rest = use.rest;
  std::erase_if(rest.positive, [&](const Atom& atom) { return std::ranges::count(leaving, atom) > 0; });
  moveIf(rest.negative, departure.tests.negative, leaves);
  moveIf(rest.conditions, departure.tests.conditions,
         [&](const Condition& condition) { return !computes(condition) && leaves(condition); });
  departure.passengers = intersect(reached, unite(stops, variablesOf(rest)));

  if (contains(departure.passengers, flag)) return false;
  if (tanglesRecursion(use, *plan.check, departure, leaving)) return false;
  // Otherwise the flag has fewer values than its passengers, and is the better one to carry.
  const bool sparesInvented =
      anyDoubtful(use, {flag}) && !anyDoubtful(use, subtract(departure.passengers, use.kept));
  if (!departure.passengers.empty() && !sparesInvented) return false;
  plan.departure = std::move(departure);
  plan.rest = std::move(rest);
  return true;
}

}  // namespace

std::vector<Atom> joinedTo(Variable start, const std::vector<Atom>& atoms, const Variables& stops) {
  std::vector<Atom> joined;
  std::vector<Atom> others = atoms;
  for (Variables front{start}; !front.empty();) {
    poll();
    std::vector<Atom> next;
    moveIf(others, next, [&](const Atom& atom) {
      return std::ranges::any_of(
          atom.terms, [&](Term term) { return term.isVariable() && contains(front, term.variable()); });
    });
    front = subtract(variablesOf(next), stops);
    joined.insert(joined.end(), next.begin(), next.end());
  }
  return joined;
}

FlagPlan plainPlan(const DefinedAtom& use, const CheckProgram& check) {
  return {.check = &check, .rest = use.rest};
}

FlagPlan planFlags(const DefinedAtom& use, const CheckProgram& check) {
  FlagPlan plan = plainPlan(use, check);
  const Variables bound = variablesOf(use.binders);
  const Variables elsewhere = variablesOf(use.rest);
  // A flag that only hit mentions costs the colours nothing, but two invented ones make a wide result.
  for (const bool early : {true, false}) {
    for (std::size_t f = 0; f < check.flags.size(); ++f) {
      const Term term = use.call.terms[f];
      if (!term.isVariable() || check.flags[f].early != early) continue;
      const Variable flag = term.variable();
      const bool doubtful = anyDoubtful(use, {flag});
      const bool passing = isPassing(use, check, f);
      unsigned cost =
          (contains(bound, flag) ? kCarriesSome : kCarriesAll) + (doubtful ? kCarriesInvented : 0);
      if (passing && !contains(elsewhere, flag)) {
        plan.dropped = unite(plan.dropped, {flag});
        cost = kAllStarts;
      } else if (passing && (early || doubtful) && !plan.departure && contains(bound, flag) &&
                 tryDeparture(use, flag, plan)) {
        plan.dropped = unite(plan.dropped, {flag});
        cost = plan.departure->passengers.empty() ? kSomeStarts : kCarriesSome;
      }
      plan.cost += early ? cost : (cost > kCarriesInvented ? kReturnsInvented : 0);
    }
  }
  return plan;
}

}  // namespace ontology
