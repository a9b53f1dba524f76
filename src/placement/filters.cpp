#include "filters.hpp"

#include <algorithm>
#include <utility>

#include "draft.hpp"
#include "pg_ontology/rewrite/terms.hpp"
#include "walk.hpp"

namespace ontology::placement {
namespace {

class Filters {
 public:
  explicit Filters(Program& program) : program_(program), extent_(program), long_(program, extent_) {}

  void run() {
    for (Rule& rule : std::exchange(program_.rules, {})) {
      if (!invents(rule) && std::ranges::none_of(rule.body.conditions, computes)) loosen(rule);
      program_.rules.push_back(std::move(rule));
    }
  }

 private:
  bool isFilter(const Atom& atom) const {
    return program_.predicates[atom.predicate].role == Predicate::Role::FlagFilter;
  }

  void loosen(Rule& rule) {
    const Variables harmful = extent_.flow().harmful(rule);
    std::vector<Atom>& atoms = rule.body.positive;
    for (std::size_t a = atoms.size(); a-- > 0;) {
      const Variables own = variablesOf(atoms[a]);
      if (!isFilter(atoms[a]) || (!extent_.isWide(atoms[a].predicate) && intersect(harmful, own).empty()))
        continue;
      std::vector<Atom> others = atoms;
      others.erase(others.begin() + static_cast<std::ptrdiff_t>(a));
      if (includes(variablesOf(others), own)) atoms = std::move(others);
    }
    Variables harmless = subtract(extent_.flow().harmful(rule), harmful);

    const auto isLong = [&](const Atom& atom) { return long_.isLong(atom.predicate); };
    if (rule.head.size() == 1 && isFilter(rule.head[0]) &&
        includes(variablesOf(atoms), headVariables(rule)) &&
        (extent_.spansBags(rule) || std::ranges::any_of(atoms, isLong))) {
      Body columns;
      for (const Variable variable : headVariables(rule))
        columns.positive.push_back(valuesOf(rule, variable));
      rule.body = std::move(columns);
      harmless = subtract(headVariables(rule), harmful);
    }
    for (const Variable variable : harmless)
      rule.body.restrictions.push_back({variable, Restriction::Sort::NotInvented});
  }

  /// At least the values that a positive atom gives the variable, without a path to follow.
  Atom valuesOf(const Rule& rule, Variable variable) {
    std::vector<Atom> binders = rule.body.positive;
    std::erase_if(binders, [&](const Atom& atom) { return !contains(variablesOf(atom), variable); });
    const Atom binder =
        std::ranges::min(binders, {}, [&](const Atom& atom) { return long_.isLong(atom.predicate); });
    const std::size_t argument = std::ranges::find(binder.terms, Term(variable)) - binder.terms.begin();
    return columnOf(binder.predicate, argument, rule.origin)(variable);
  }

  Helper columnOf(PredicateId predicate, std::size_t argument, OriginId origin) {
    const auto [entry, isNew] = columns_.try_emplace({predicate, argument});
    if (!isNew) return entry->second;
    const Helper column = entry->second = {program_, "column", 1};
    const auto [first, last] = long_.byHead.equal_range(predicate);
    const auto passesOn = [&](const auto& each) {
      const Term term = each.second.head[0].terms[argument];
      return term.isVariable() && contains(variablesOf(each.second.body.positive), term.variable());
    };
    if (first != last && !long_.stated.contains(predicate) && std::all_of(first, last, passesOn)) {
      for (auto each = first; each != last; ++each) {
        const Term term = each->second.head[0].terms[argument];
        Draft(program_, each->second).with(valuesOf(each->second, term.variable())).derive(column(term));
      }
    } else {
      Rule projection = copyRule(column.predicate, predicate, program_.predicates[predicate].arity(), origin);
      projection.head[0].terms = {Variable(argument)};
      program_.rules.push_back(std::move(projection));
    }
    return column;
  }

  Program& program_;
  Extent extent_;
  LongRules long_;
  std::map<std::pair<PredicateId, std::size_t>, Helper> columns_;
};

}  // namespace

void loosenFilters(Program& program) {
  Filters(program).run();
}

}  // namespace ontology::placement
