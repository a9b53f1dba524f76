// Brings recursion to what one SQL statement can say: none, or linear.
#include <algorithm>
#include <functional>
#include <map>
#include <set>

#include "pg_ontology/analysis/stickiness.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "piece_unifiers.hpp"
#include "simplify.hpp"

namespace ontology {
namespace {

bool isAmong(const Goals& members, PredicateId predicate) {
  return std::ranges::binary_search(members, predicate);
}

std::size_t firstRecursiveAtom(const Rule& rule, const Goals& members) {
  const std::vector<Atom>& atoms = rule.body.positive;
  return std::ranges::find_if(atoms, [&](const Atom& atom) { return isAmong(members, atom.predicate); }) -
         atoms.begin();
}

bool readsAny(const Rule& rule, const Goals& members) {
  return firstRecursiveAtom(rule, members) < rule.body.positive.size();
}

/// Gives the rules that start a recursion one predicate, so that unfolding does not multiply them.
void bundleExitRules(Program& program) {
  const auto byHead = rulesByHead(program);
  for (const Goals& members : recursionsOf(program)) {
    for (const PredicateId member : members) {
      poll();
      std::vector<std::size_t> exits = byHead[member];
      std::erase_if(exits, [&](std::size_t r) { return readsAny(program.rules[r], members); });
      if (exits.size() < 2) continue;
      const Predicate predicate = program.predicates[member];
      const PredicateId base = program.addAuxiliary(predicate.name + "_base", predicate.types);
      for (const std::size_t r : exits) program.rules[r].head[0].predicate = base;
      program.rules.push_back(copyRule(member, base, predicate.arity(), program.rules[exits[0]].origin));
    }
  }
}

/// Finds rules for a predicate that read nothing of its recursion, by rewriting it as a query. That ends if
/// the recursion is bounded. The exit rules are bundled.
class Expansion {
 public:
  Expansion(const Program& program, const Goals& members, const std::vector<std::vector<std::size_t>>& byHead,
            bool sureToEnd, RewriteBudget& budget)
      : program_(program), members_(members), byHead_(byHead), sureToEnd_(sureToEnd), budget_(budget) {}

  /// Nothing if the search may not end, and a short one does not find them.
  std::optional<std::vector<Rule>> of(PredicateId predicate) {
    // With a head of its own, so that the query is not taken for a rule that says nothing.
    const Rule query =
        copyRule(PredicateId(byHead_.size()), predicate, program_.predicates[predicate].arity(),
                 program_.rules[byHead_[predicate][0]].origin);
    std::vector<Rule> cover;
    try {
      cover = coverOf(
          query, [&](const Rule& each) { return stepsFrom(each); }, budget_);
    } catch (const SeemsUnbounded&) {
      return std::nullopt;
    }
    std::vector<Rule> expansions;
    for (Rule& rule : cover) {
      rule.head[0].predicate = predicate;
      if (auto expansion = throughExits(std::move(rule))) expansions.push_back(*std::move(expansion));
    }
    return expansions;
  }

 private:
  struct SeemsUnbounded {};

  std::vector<Rule> stepsFrom(const Rule& query) {
    constexpr std::size_t kMostQueries = 300;
    constexpr std::size_t kLongestBody = 12;
    const std::vector<Atom>& atoms = query.body.positive;
    if (!sureToEnd_ &&
        (++queries_ > kMostQueries || atoms.size() + query.body.conditions.size() > kLongestBody))
      throw SeemsUnbounded{};
    std::map<PredicateId, std::vector<std::size_t>> open;
    for (std::size_t i = 0; i < atoms.size(); ++i) {
      if (isAmong(members_, atoms[i].predicate)) open[atoms[i].predicate].push_back(i);
    }
    std::vector<Rule> results;
    for (const auto& [member, places] : open) {
      for (const std::size_t r : byHead_[member]) {
        if (!readsAny(program_.rules[r], members_)) continue;
        std::ranges::move(rewritingsOf(query, places, {}, program_.rules[r], budget_),
                          std::back_inserter(results));
      }
    }
    return results;
  }

  std::optional<Rule> throughExits(Rule query) const {
    while (readsAny(query, members_)) {
      const std::size_t at = firstRecursiveAtom(query, members_);
      const std::vector<std::size_t>& rules = byHead_[query.body.positive[at].predicate];
      const auto exit =
          std::ranges::find_if(rules, [&](std::size_t r) { return !readsAny(program_.rules[r], members_); });
      std::optional<Rule> resolved =
          exit == rules.end() ? std::nullopt : resolveAtom(query, at, program_.rules[*exit]);
      if (!resolved) return std::nullopt;
      query = *std::move(resolved);
    }
    return query;
  }

  const Program& program_;
  const Goals& members_;
  const std::vector<std::vector<std::size_t>>& byHead_;
  bool sureToEnd_;
  RewriteBudget& budget_;
  std::size_t queries_ = 0;
};

/// Whether the recursive rules are sticky and compute nothing, so that the recursion is bounded.
bool isSticky(const Program& program, const Goals& members,
              const std::vector<std::vector<std::size_t>>& byHead) {
  Program recursion{.predicates = program.predicates, .origins = program.origins};
  for (const PredicateId member : members) {
    for (const std::size_t r : byHead[member]) {
      if (!readsAny(program.rules[r], members)) continue;
      if (std::ranges::any_of(program.rules[r].body.conditions, computes)) return false;
      recursion.rules.emplace_back(program.rules[r]).observer = false;
    }
  }
  return !whyNotSticky(recursion);
}

/// Those on the most cycles first: with one of them out of the recursion, often all are.
Goals byConnections(const Program& program, const Goals& members,
                    const std::vector<std::vector<std::size_t>>& byHead) {
  std::map<PredicateId, std::size_t> readings;
  for (const PredicateId member : members) {
    for (const std::size_t r : byHead[member]) {
      for (const Atom& atom : program.rules[r].body.positive) ++readings[atom.predicate];
    }
  }
  Goals sorted = members;
  std::ranges::stable_sort(sorted, std::greater<>(),
                           [&](PredicateId p) { return readings[p] * byHead[p].size(); });
  return sorted;
}

/// Takes one predicate out of each recursion that has a bounded one. `unbounded` are not tried again.
bool unfoldOnce(Program& program, std::set<Goals>& unbounded, Effort effort, RewriteBudget& budget) {
  bundleExitRules(program);
  const auto byHead = rulesByHead(program);
  budget.spend(program.rules.size());
  std::map<PredicateId, std::vector<Rule>> replaced;
  for (const Goals& members : recursionsOf(program)) {
    if (unbounded.contains(members)) continue;
    const bool sureToEnd = effort == Effort::Thorough && isSticky(program, members, byHead);
    const bool found = std::ranges::any_of(byConnections(program, members, byHead), [&](PredicateId member) {
      auto expansions = Expansion(program, members, byHead, sureToEnd, budget).of(member);
      if (!expansions) return false;
      replaced[member] = *std::move(expansions);
      return true;
    });
    if (!found) unbounded.insert(members);
  }
  std::erase_if(program.rules, [&](const Rule& rule) { return replaced.contains(rule.head[0].predicate); });
  for (auto& entry : replaced) std::ranges::move(entry.second, std::back_inserter(program.rules));
  return !replaced.empty();
}

}  // namespace

void unfoldBoundedRecursion(Program& program, Effort effort) {
  RewriteBudget budget(effort == Effort::Thorough ? 10'000'000 : 500'000);
  std::set<Goals> unbounded;
  try {
    while (unfoldOnce(program, unbounded, effort, budget)) poll();
  } catch (const RewriteBudget::Exhausted&) {
    return;  // what is left stays recursive
  }
}

const Rule* findNonlinearRule(const Program& program) {
  const Components components = stronglyConnected(dependencyGraph(program));
  const auto found = std::ranges::find_if(program.rules, [&](const Rule& rule) {
    return std::ranges::count_if(rule.body.positive, [&](const Atom& atom) {
             return components.of[atom.predicate] == components.of[rule.head[0].predicate];
           }) > 1;
  });
  return found == program.rules.end() ? nullptr : &*found;
}

}  // namespace ontology
