#include "pg_ontology/logic/disjuncts.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/literals.hpp"

namespace ontology {
namespace {

constexpr std::string_view kDisjunctName = "$disjunct";

/// `argumentsOf` gives the variables of the predicate for a disjunct, or nothing if it needs none.
template <class ArgumentsOf>
void addChoiceWith(Program& program, Rule choice, Disjuncts disjuncts, ArgumentsOf argumentsOf) {
  const std::size_t index = program.rules.size();
  program.rules.emplace_back();
  choice.head.clear();
  for (std::vector<Atom>& atoms : disjuncts) {
    poll();
    const std::optional<Variables> arguments = argumentsOf(atoms);
    if (!arguments) {
      choice.head.push_back(std::move(atoms.front()));
      continue;
    }
    choice.head.push_back(
        atomOver(program.addAuxiliary(std::string(kDisjunctName), arguments->size()), *arguments));
    program.rules.push_back(derivedRule(choice, {}, {{choice.head.back()}}));
    program.rules.back().head = std::move(atoms);
  }
  program.rules[index] = std::move(choice);
}

/// The rules of the conjunctions, taken out of a program.
class Conjunctions {
 public:
  /// A pass may have reshaped a rule or its choice. Such a rule stays, and is as good as any other.
  static std::vector<PredicateId> find(const Program& program) {
    const auto isDisjunct = [&](const Atom& atom) {
      const Predicate& predicate = program.predicates[atom.predicate];
      return predicate.auxiliary && predicate.name == kDisjunctName;
    };
    struct Uses {
      unsigned all = 0;
      bool chosen = false;
      bool copied = false;
    };
    std::map<PredicateId, Uses> uses;
    for (const Rule& rule : program.rules) {
      poll();
      forEachAtom(rule, [&](const Atom& atom) {
        if (!isDisjunct(atom)) return;
        Uses& use = uses[atom.predicate];
        ++use.all;
        use.chosen = use.chosen || (rule.disjunctive && std::ranges::count(rule.head, atom) > 0);
        use.copied = use.copied || (isCopy(rule) && rule.body.positive[0] == atom);
      });
    }
    std::vector<PredicateId> found;
    for (const auto& [predicate, use] : uses) {
      if (use.all == 2 && use.chosen && use.copied) found.push_back(predicate);
    }
    return found;
  }

  explicit Conjunctions(Program& program) {
    const std::vector<PredicateId> found = find(program);
    std::erase_if(program.rules, [&](const Rule& rule) {
      return isCopy(rule) && std::ranges::binary_search(found, rule.body.positive[0].predicate) &&
             rules_.emplace(rule.body.positive[0].predicate, rule).second;
    });
  }

  /// Adds a variable to the choice for each that a conjunction invents.
  Disjuncts of(Rule& choice) const {
    Disjuncts disjuncts;
    for (const Atom& head : choice.head) {
      poll();
      const auto found = rules_.find(head.predicate);
      if (found == rules_.end()) {
        disjuncts.push_back({head});
        continue;
      }
      const Rule& conjunction = found->second;
      std::map<Term, Term> images;
      for (std::size_t k = 0; k < head.terms.size(); ++k)
        images[conjunction.body.positive[0].terms[k]] = head.terms[k];
      for (const Variable variable : existentials(conjunction))
        images[variable] = choice.addVariable(conjunction.variables[variable]);
      for (Atom& atom : disjuncts.emplace_back(conjunction.head))
        forEachTerm(atom, [&](Term& term) { term = term.isVariable() ? images.at(term) : term; });
    }
    return disjuncts;
  }

 private:
  static bool isCopy(const Rule& rule) {
    return !rule.head.empty() && !rule.disjunctive && isSingleAtom(rule.body) &&
           hasDistinctVariables(rule.body.positive[0]);
  }

  std::map<PredicateId, Rule> rules_;
};

/// Takes each choice out, and has `add(choice, disjuncts)` put it back.
template <class Add>
void rewriteChoices(Program& program, Add add) {
  const Conjunctions conjunctions(program);
  for (Rule& rule : std::exchange(program.rules, {})) {
    poll();
    if (!rule.disjunctive) {
      program.rules.push_back(std::move(rule));
      continue;
    }
    Disjuncts disjuncts = conjunctions.of(rule);
    add(std::move(rule), std::move(disjuncts));
  }
}

/// The invented variables that only one disjunct has.
Variables unsharedExistentials(const Rule& choice, const Disjuncts& disjuncts) {
  std::vector<unsigned> uses(choice.variables.size());
  for (const std::vector<Atom>& atoms : disjuncts) {
    for (const Variable variable : variablesOf(atoms)) ++uses[variable];
  }
  Variables unshared;
  for (std::size_t v = 0; v < uses.size(); ++v) {
    if (uses[v] == 1) unshared.emplace_back(v);
  }
  return subtract(unshared, variablesOf(choice.body));
}

}  // namespace

void addChoice(Program& program, Rule choice, Disjuncts disjuncts) {
  addChoiceWith(program, std::move(choice), std::move(disjuncts), [](const std::vector<Atom>& atoms) {
    return atoms.size() == 1 ? std::nullopt : std::optional(variablesOf(atoms));
  });
}

std::optional<Program> withFlatChoices(const Program& program) {
  if (Conjunctions::find(program).empty()) return std::nullopt;
  Program flat = program;
  rewriteChoices(flat, [&](Rule choice, const Disjuncts& disjuncts) {
    choice.head.clear();
    for (const std::vector<Atom>& atoms : disjuncts)
      choice.head.insert(choice.head.end(), atoms.begin(), atoms.end());
    flat.rules.push_back(std::move(choice));
  });
  return flat;
}

void inventInConjunctions(Program& program) {
  if (Conjunctions::find(program).empty()) return;
  rewriteChoices(program, [&](Rule choice, Disjuncts disjuncts) {
    const Variables matched = variablesOf(choice.body);
    const Variables unshared = unsharedExistentials(choice, disjuncts);
    addChoiceWith(program, std::move(choice), std::move(disjuncts),
                  [&](const std::vector<Atom>& atoms) -> std::optional<Variables> {
                    if (atoms.size() == 1) return std::nullopt;
                    const Variables all = variablesOf(atoms);
                    return intersect(all, unshared).empty() ? all : unite(matched, subtract(all, unshared));
                  });
  });
}

void inventInDisjunctsByFrontier(Program& program) {
  rewriteChoices(program, [&](Rule choice, Disjuncts disjuncts) {
    const Variables unshared = unsharedExistentials(choice, disjuncts);
    addChoiceWith(program, std::move(choice), std::move(disjuncts),
                  [&](const std::vector<Atom>& atoms) -> std::optional<Variables> {
                    const Variables all = variablesOf(atoms);
                    if (atoms.size() == 1 && intersect(all, unshared).empty()) return std::nullopt;
                    return subtract(all, unshared);
                  });
  });
}

}  // namespace ontology
