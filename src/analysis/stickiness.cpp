#include "pg_ontology/analysis/stickiness.hpp"

#include <algorithm>

#include "pg_ontology/analysis/affected.hpp"

namespace ontology {
namespace {

/// Marks the variables whose values can get lost: those that a head atom lacks, and those that it passes only
/// to marked variables of some body atom.
class StickyMarking {
 public:
  explicit StickyMarking(const Program& program)
      : program_(program), writers_(program.predicates.size()), losers_(program.rules.size()) {
    for (std::size_t r = 0; r < program.rules.size(); ++r) {
      poll();
      const Rule& rule = program.rules[r];
      if (!derivesFacts(rule)) continue;
      losers_[r].resize(rule.variables.size());
      const Variables matched = variablesOf(rule.body.positive);
      for (const Atom& head : rule.head) {
        writers_[head.predicate].emplace_back(r, &head);
        for (const Variable variable : subtract(matched, variablesOf(head))) mark(r, variable, rule);
      }
    }
    while (!pending_.empty()) {
      const auto [r, variable] = pending_.back();
      pending_.pop_back();
      for (const Atom& atom : program.rules[r].body.positive) {
        if (contains(variablesOf(atom), variable)) propagate(r, atom, variable);
      }
    }
  }

  Breach operator()(const Rule& rule) const {
    const std::vector<const Rule*>& losers = losers_[&rule - program_.rules.data()];
    std::vector<bool> seen(rule.variables.size());
    Breach breach;
    forEachOccurrence(rule.body.positive, [&](Position, Variable variable) {
      if (const Rule* loser = losers[variable]; loser != nullptr && seen[variable] && !breach) {
        breach = rule.variables[variable] + " occurs twice in the body, and " +
                 (loser == &rule ? "a head atom loses it"
                                 : "its value is lost by " + program_.describe(loser->origin));
      }
      seen[variable] = true;
    });
    return breach;
  }

 private:
  void mark(std::size_t r, Variable variable, const Rule& loser) {
    if (losers_[r][variable] != nullptr) return;
    losers_[r][variable] = &loser;
    pending_.emplace_back(r, variable);
  }

  void propagate(std::size_t reader, const Atom& atom, Variable marked) {
    const auto isMarked = [&](Term term) {
      return term.isVariable() && losers_[reader][term.variable()] != nullptr;
    };
    for (const auto& [writer, head] : writers_[atom.predicate]) {
      poll();
      for (std::size_t k = 0; k < atom.terms.size(); ++k) {
        const Term passed = head->terms[k];
        if (atom.terms[k] != Term(marked) || !passed.isVariable()) continue;
        if (std::ranges::equal(head->terms, atom.terms,
                               [&](Term written, Term read) { return written != passed || isMarked(read); }))
          mark(writer, passed.variable(), *losers_[reader][marked]);
      }
    }
  }

  const Program& program_;
  std::vector<std::vector<std::pair<std::size_t, const Atom*>>> writers_;  // by predicate: rule and head atom
  std::vector<std::vector<const Rule*>> losers_;  // by rule and variable: the rule that loses its value
  std::vector<std::pair<std::size_t, Variable>> pending_;
};

}  // namespace

Breach whyNotSticky(const Program& program) {
  return firstBreach(program, StickyMarking(program));
}

}  // namespace ontology
