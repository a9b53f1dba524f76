#include "pg_ontology/equality/keys.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "pg_ontology/analysis/affected.hpp"
#include "pg_ontology/analysis/breach.hpp"
#include "pg_ontology/analysis/unfolding.hpp"
#include "pg_ontology/language/printer.hpp"
#include "pg_ontology/logic/disjuncts.hpp"
#include "pg_ontology/logic/literals.hpp"

namespace ontology {
namespace {

class KeyTest {
 public:
  explicit KeyTest(const Program& program) : program_(program), positions_(program) {}

  Breach run() {
    if (Breach breach = collectKeys()) return breach;
    if (keys_.empty()) return std::nullopt;
    if (Breach breach = firstBreach(program_, [&](const Rule& rule) { return conflict(rule); }))
      return breach;
    const std::vector<bool> determined = determinedPositions();
    return firstBreach(program_, [&](const Rule& rule) {
      const Variables negated = variablesOf(rule.body.negative);
      Breach breach;
      forEachOccurrence(rule.body.positive, [&](Position position, Variable variable) {
        if (breach || !determined[positions_.of(position)] || !contains(negated, variable)) return;
        breach = rule.variables[variable] + " is used under not, and can hold a value that a key determines";
      });
      return breach;
    });
  }

 private:
  /// Several equalities may share the work of one key.
  struct Key {
    const Rule* rule;
    std::set<unsigned> determined;
  };

  static std::string equated(const Rule& rule) {
    for (const Term side : {rule.equalities[0].left, rule.equalities[0].right}) {
      if (side.isVariable()) return rule.variables[side.variable()];
    }
    return "two constants";
  }

  Breach collectKeys() {
    for (const Rule& rule : program_.rules) {
      poll();
      if (rule.equalities.empty()) continue;
      const std::optional<FunctionalDependency> dependency = functionalDependency(rule);
      if (!dependency) return blame(program_, rule, "the equality on " + equated(rule) + " is not a key");
      Key& key = keys_[dependency->predicate].try_emplace(dependency->determining, Key{&rule}).first->second;
      key.determined.insert(dependency->determined.begin(), dependency->determined.end());
    }
    for (const auto& [predicate, keys] : keys_) {
      for (const auto& [determining, key] : keys) {
        if (determining.size() + key.determined.size() == program_.predicates[predicate].arity()) continue;
        return blame(
            program_, *key.rule,
            "the equality on " + equated(*key.rule) + " is not a key, as it leaves other arguments free");
      }
    }
    return std::nullopt;
  }

  Breach conflict(const Rule& rule) const {
    const Variables invented = existentials(rule);
    bool keyed = false;
    for (const Atom& atom : rule.head) {
      const auto keys = keys_.find(atom.predicate);
      if (keys == keys_.end()) continue;
      keyed = true;
      std::vector<unsigned> given;
      for (unsigned k = 0; k < atom.terms.size(); ++k) {
        if (!atom.terms[k].isVariable() || !contains(invented, atom.terms[k].variable())) given.push_back(k);
      }
      for (const auto& [determining, key] : keys->second) {
        poll();
        if (given.size() == determining.size() || !std::ranges::includes(given, determining)) continue;
        const Term extra = atom.terms[*std::ranges::mismatch(given, determining).in1];
        return "the head gives a key of " + printPredicate(program_.predicates[atom.predicate].name) +
               " and also " + describeTerm(rule, extra) + ", which that key determines";
      }
    }
    if (!keyed) return std::nullopt;
    std::vector<bool> seen(rule.variables.size());
    Breach breach;
    forEachOccurrence(rule.head, [&](Position, Variable variable) {
      if (!breach && seen[variable] && contains(invented, variable)) {
        breach = "!" + rule.variables[variable] + " occurs twice in a head that has a key";
      }
      seen[variable] = true;
    });
    return breach;
  }

  /// The paper's K∞: the positions outside a key, and those that rules copy them to.
  std::vector<bool> determinedPositions() const {
    Graph copies(positions_.size());
    for (const Rule& rule : program_.rules) {
      poll();
      const std::size_t first = copies.size();
      copies.resize(first + rule.variables.size());
      forEachOccurrence(rule.body.positive, [&](Position position, Variable variable) {
        copies[positions_.of(position)].push_back(first + variable);
      });
      forEachOccurrence(rule.head, [&](Position position, Variable variable) {
        copies[first + variable].push_back(positions_.of(position));
      });
    }
    std::vector<std::uint32_t> starts;
    for (const auto& [predicate, keys] : keys_) {
      for (const auto& [determining, key] : keys) {
        for (const unsigned k : key.determined) starts.push_back(positions_.of({predicate, k}));
      }
    }
    return reachable(copies, std::move(starts));
  }

  const Program& program_;
  Positions positions_;
  std::map<PredicateId, std::map<std::vector<unsigned>, Key>> keys_;
};

}  // namespace

Atom projected(PredicateId predicate, const Atom& atom, const std::vector<unsigned>& arguments) {
  Atom result{predicate};
  for (const unsigned k : arguments) result.terms.push_back(atom.terms[k]);
  return result;
}

std::optional<FunctionalDependency> functionalDependency(const Rule& rule) {
  const Body& body = rule.body;
  if (rule.equalities.empty() || body.positive.size() != 2 || hasTests(body) ||
      body.positive[0].predicate != body.positive[1].predicate) {
    return std::nullopt;
  }
  const std::vector<Term>& a = body.positive[0].terms;
  const std::vector<Term>& b = body.positive[1].terms;
  FunctionalDependency dependency{body.positive[0].predicate};
  std::map<Term, unsigned> argumentOf;
  for (unsigned k = 0; k < a.size(); ++k) {
    for (const Term term : {a[k], b[k]}) {
      if (!term.isVariable() || argumentOf.try_emplace(term, k).first->second != k) return std::nullopt;
    }
    if (a[k] == b[k]) dependency.determining.push_back(k);
  }
  std::set<unsigned> determined;
  for (const auto& [left, right] : rule.equalities) {
    if (left == right) continue;
    if (!left.isVariable() || !right.isVariable() || argumentOf.at(left) != argumentOf.at(right))
      return std::nullopt;
    determined.insert(argumentOf.at(left));
  }
  dependency.determined.assign(determined.begin(), determined.end());
  return dependency;
}

std::optional<std::string> whyNotStronglyNonConflicting(const Program& program) {
  const std::optional<Program> flat = withFlatChoices(program);
  const Program& written = flat ? *flat : program;
  const std::optional<Program> plain = unfolded(written);
  return KeyTest(plain ? *plain : written).run();
}

}  // namespace ontology
