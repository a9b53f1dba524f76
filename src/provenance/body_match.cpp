#include "pg_ontology/provenance/body_match.hpp"

#include <algorithm>
#include <set>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/engine/calculator.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/routine.hpp"

namespace ontology {
namespace {

using Assignment = std::vector<Value>;  // by variable; none() while it is unbound

/// Backtracks over the positive atoms, always taking the one with the fewest candidates. It recurses once an
/// atom, so at most as deep as a body is long.
class BodySearch {
 public:
  BodySearch(const Rule& rule, std::span<const RowNumber> ends, Store& store)
      : body_(rule.body), ends_(ends), store_(store), calculator_(store.context()) {
    match_.rows.assign(ends.size(), Index::kEnd);
  }

  std::optional<BodyMatch> run(const Atom& atom, Row row, Assignment values) {
    if (bind(atom, row, values) && extend(std::move(values))) return std::move(match_);
    return std::nullopt;
  }

 private:
  struct Candidates {
    std::size_t atom = 0;
    const Index* index = nullptr;  // none if nothing is bound
    std::vector<Value> key;
    std::size_t count = 0;
  };

  static bool bind(const Atom& atom, Row row, Assignment& values) {
    for (std::size_t k = 0; k < row.size(); ++k) {
      const Term term = atom.terms[k];
      if (term.isVariable() && values[term.variable()] == Value::none()) values[term.variable()] = row[k];
      if (row[k] != (term.isVariable() ? values[term.variable()] : term.value())) return false;
    }
    return true;
  }

  static bool allBound(const Variables& variables, const Assignment& values) {
    return std::ranges::none_of(variables, [&](Variable v) { return values[v] == Value::none(); });
  }

  /// For a condition whose right side is a set. There is none where the call fails.
  std::vector<Value> valuesOf(const Condition& condition, const Assignment& values) {
    Buffer<Value> set;
    calculator_.expand(condition.right, OnFailure::Reject, values.data(), set);
    return {set.begin(), set.end()};
  }

  bool isAmongValues(const Condition& condition, const Assignment& values) {
    return std::ranges::count(valuesOf(condition, values),
                              calculator_.evaluate(condition.left, values.data())) > 0;
  }

  /// Tries each value of a set that only its call can give a variable.
  bool complete(Assignment values) {
    for (const Condition& condition : body_.conditions) {
      if (!returnsSet(condition.right) || allBound(variablesOf(condition.left), values) ||
          !allBound(variablesOf(condition.right), values))
        continue;
      return std::ranges::any_of(valuesOf(condition, values), [&](Value value) {
        values[condition.left.term.variable()] = value;
        return extend(values);
      });
    }
    match_.values = std::move(values);
    return true;
  }

  /// Tests the conditions that can be tested, and binds what they compute.
  bool calculate(Assignment& values) {
    for (bool assigned = true; std::exchange(assigned, false);) {
      for (const Condition& condition : body_.conditions) {
        poll();
        const bool left = allBound(variablesOf(condition.left), values);
        const bool right = allBound(variablesOf(condition.right), values);
        if (returnsSet(condition.right)) {
          if (left && right && !isAmongValues(condition, values)) return false;
          continue;
        }
        if (left && right && !calculator_.holds(condition, values.data())) return false;
        const Expression& target = left ? condition.right : condition.left;
        if (left == right || condition.comparison != Comparison::Equal || !target.isTerm()) continue;
        Value& result = values[target.term.variable()];
        result = calculator_.evaluate(left ? condition.left : condition.right, values.data());
        if (result == Value::none()) return false;
        assigned = true;
      }
    }
    return true;
  }

  bool passesTests(Assignment& values) {
    try {
      if (!calculate(values)) return false;
    } catch (const Error& error) {
      // The rule has run without failing, so the rest of the body rules these values out.
      if (!isArithmeticFailure(error)) throw;
      return false;
    }
    const auto broken = [&](const Restriction& restriction) {
      return values[restriction.variable] != Value::none() &&
             !restriction.admits(values[restriction.variable]);
    };
    const auto present = [&](const Atom& atom) {
      return allBound(variablesOf(atom), values) &&
             store_[atom.predicate].contains(instantiate(atom, values));
    };
    return std::ranges::none_of(body_.restrictions, broken) && std::ranges::none_of(body_.negative, present);
  }

  Candidates candidatesFor(std::size_t atom, const Assignment& values) {
    Candidates candidates{.atom = atom, .count = ends_[atom]};
    Columns columns;
    const std::vector<Value> pattern = instantiate(body_.positive[atom], values);
    for (unsigned k = 0; k < pattern.size(); ++k) {
      if (pattern[k] == Value::none()) continue;
      columns.push_back(k);
      candidates.key.push_back(pattern[k]);
    }
    if (columns.empty() || ends_[atom] == 0) return candidates;
    const Index& index = store_[body_.positive[atom].predicate].index(columns);
    candidates.index = &index;
    candidates.count = index.group(index.tag([&](std::size_t i) { return candidates.key[i]; })).size;
    return candidates;
  }

  /// All that the rest of the search depends on. Remembering it keeps a long acyclic body polynomial.
  std::vector<Value> stateOf(const Assignment& values) const {
    std::vector<Value> state;
    const auto add = [&](const Variables& variables) {
      for (const Variable variable : variables) state.push_back(values[variable]);
    };
    for (const RowNumber row : match_.rows) state.push_back(Value::small(row == Index::kEnd ? 0 : 1));
    for (std::size_t a = 0; a < ends_.size(); ++a) {
      if (match_.rows[a] == Index::kEnd) add(variablesOf(body_.positive[a]));
    }
    add(testedVariables(body_));
    return state;
  }

  bool extend(Assignment values) {
    poll();
    if (!passesTests(values)) return false;
    std::optional<Candidates> fewest;
    std::size_t open = 0;
    for (std::size_t a = 0; a < ends_.size(); ++a) {
      if (match_.rows[a] != Index::kEnd) continue;
      ++open;
      Candidates candidates = candidatesFor(a, values);
      if (!fewest || candidates.count < fewest->count) fewest = std::move(candidates);
    }
    if (!fewest) return complete(std::move(values));
    if (open > 1 && open + 1 < ends_.size() && !tried_.insert(stateOf(values)).second) return false;
    return tryEach(*fewest, values);
  }

  bool tryEach(const Candidates& candidates, const Assignment& values) {
    const Atom& atom = body_.positive[candidates.atom];
    const Rows& rows = store_[atom.predicate].rows();
    bool found = false;
    const auto fails = [&](RowNumber row) {
      poll();
      if (row >= ends_[candidates.atom]) return true;
      Assignment extended = values;
      match_.rows[candidates.atom] = row;
      found = bind(atom, rows[row], extended) && extend(std::move(extended));
      return !found;
    };
    if (candidates.index != nullptr) {
      candidates.index->forEach(rows, candidates.key, fails);
    } else {
      for (RowNumber row = 0; row < ends_[candidates.atom] && fails(row);) ++row;
    }
    if (!found) match_.rows[candidates.atom] = Index::kEnd;
    return found;
  }

  const Body& body_;
  std::span<const RowNumber> ends_;
  Store& store_;
  Calculator calculator_;
  BodyMatch match_;
  std::set<std::vector<Value>> tried_;
};

}  // namespace

std::optional<BodyMatch> matchBody(const Rule& rule, Row head, std::span<const RowNumber> ends,
                                   Store& store) {
  return BodySearch(rule, ends, store)
      .run(rule.head[0], head, Assignment(rule.variables.size(), Value::none()));
}

std::vector<Value> instantiate(const Atom& atom, std::span<const Value> values) {
  std::vector<Value> row;
  row.reserve(atom.terms.size());
  for (const Term term : atom.terms)
    row.push_back(term.isVariable() ? values[term.variable()] : term.value());
  return row;
}

}  // namespace ontology
