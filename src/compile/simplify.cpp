#include "simplify.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <utility>

#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/rewrite/redundancy.hpp"

namespace ontology {
namespace {

void removeSubsumedRules(Program& program, RewriteBudget& budget) {
  const auto byHead = rulesByHead(program);
  std::vector<Rule> rules = std::exchange(program.rules, {});
  for (const std::vector<std::size_t>& group : byHead) {
    std::vector<std::pair<RulePattern, Rule*>> kept;
    for (const std::size_t r : group) {
      Rule& rule = rules[r];
      budget.spend(1 + kept.size() / 32);
      if (!settleBody(rule)) continue;
      compactVariables(rule);
      condenseBody(rule, budget);
      RulePattern pattern(rule);
      if (std::ranges::any_of(kept, [&](const auto& other) { return other.first.subsumes(pattern, budget); }))
        continue;
      std::erase_if(kept, [&](const auto& other) { return pattern.subsumes(other.first, budget); });
      kept.emplace_back(std::move(pattern), &rule);
    }
    for (const auto& entry : kept) program.rules.push_back(std::move(*entry.second));
  }
}

/// Unfolds a predicate wherever that adds no rule and no join is left with more duplicates.
class Inliner {
 public:
  Inliner(Program& program, const Goals& goals, RewriteBudget& budget)
      : program_(program),
        budget_(budget),
        definitions_(program.predicates.size()),
        readers_(program.predicates.size()),
        pinned_(program.predicates.size()) {
    for (const PredicateId goal : goals) pinned_[goal] = true;
    for (Rule& rule : std::exchange(program.rules, {})) {
      for (const Atom& atom : rule.body.negative) pinned_[atom.predicate] = true;
      add(std::move(rule));
    }
  }

  bool run() {
    bool changed = false;
    for (std::size_t p = 0; p < pinned_.size(); ++p) {
      poll();
      const auto gone = [](const Rule* rule) { return rule->head.empty(); };
      std::erase_if(definitions_[p], gone);
      std::erase_if(readers_[p], gone);
      if (pinned_[p] || isStored(program_.predicates[p]) || !isWorthIt(PredicateId(p))) continue;
      unfold(PredicateId(p));
      changed = true;
    }
    for (Rule& rule : rules_) {
      if (!rule.head.empty()) program_.rules.push_back(std::move(rule));
    }
    return changed;
  }

 private:
  void add(Rule rule) {
    Rule& kept = rules_.emplace_back(std::move(rule));
    definitions_[kept.head[0].predicate].push_back(&kept);
    for (const Atom& atom : kept.body.positive) readers_[atom.predicate].push_back(&kept);
  }

  bool isWorthIt(PredicateId predicate) const {
    constexpr std::size_t kLongestBody = 12;
    const std::vector<Rule*>& definitions = definitions_[predicate];
    const std::vector<Rule*>& readers = readers_[predicate];
    const auto recurs = [&](const Rule* reader) { return reader->head[0].predicate == predicate; };
    if (definitions.empty() || readers.empty() || std::ranges::any_of(readers, recurs)) return false;

    const Body& body = definitions[0]->body;
    if (definitions.size() == 1 && body.positive.size() <= 1 && body.negative.empty() &&
        body.conditions.empty())
      return true;
    if (readers.size() > 1) return false;
    // A test is not moved to where it could meet values that another test keeps from it.
    const Body& outer = readers[0]->body;
    if (outer.positive.size() == 1 && outer.negative.empty() && outer.conditions.empty()) return true;
    return definitions.size() == 1 && body.conditions.empty() && outer.conditions.empty() &&
           body.positive.size() + outer.positive.size() <= kLongestBody &&
           includes(headVariables(*definitions[0]), variablesOf(body));
  }

  void unfold(PredicateId predicate) {
    std::vector<Rule> pending;
    for (Rule* reader : readers_[predicate]) {
      if (!reader->head.empty()) pending.push_back(std::exchange(*reader, {}));
    }
    for (std::size_t next = 0; next < pending.size(); ++next) {
      Rule rule = std::move(pending[next]);
      budget_.spend(rule);
      const std::vector<Atom>& atoms = rule.body.positive;
      const std::size_t at = std::ranges::find(atoms, predicate, &Atom::predicate) - atoms.begin();
      if (at == atoms.size()) {
        compactVariables(rule);
        add(std::move(rule));
        continue;
      }
      for (const Rule* definition : definitions_[predicate]) {
        auto resolved = resolveAtom(rule, at, *definition);
        if (!resolved) continue;
        // The new atoms go where the old one was.
        std::vector<Atom>& body = resolved->body.positive;
        std::rotate(body.begin() + static_cast<std::ptrdiff_t>(at),
                    body.begin() + static_cast<std::ptrdiff_t>(atoms.size() - 1), body.end());
        if (body.size() > 1) resolved->origin = atoms.size() > 1 ? rule.origin : definition->origin;
        pending.push_back(*std::move(resolved));
      }
    }
    for (Rule* definition : definitions_[predicate]) *definition = {};
  }

  Program& program_;
  RewriteBudget& budget_;
  std::deque<Rule> rules_;  // one without a head is gone
  std::vector<std::vector<Rule*>> definitions_;
  std::vector<std::vector<Rule*>> readers_;  // once for each atom
  std::vector<bool> pinned_;
};

}  // namespace

void simplifyDatalog(Program& program, const Goals& goals, const Passes& passes, RewriteBudget& budget) {
  const auto prune = [&] {
    dropUnfillable(program);
    keepRelevant(program, goals);
  };
  do {
    prune();
    if (passes.redundancy) removeSubsumedRules(program, budget);
    if (passes.redundancy) removeRedundancy(program);
    prune();
  } while (passes.copies && Inliner(program, goals, budget).run());
}

void simplifyIfAffordable(Program& program, const Goals& goals, const Passes& passes) {
  Program simpler = program;
  RewriteBudget budget(10'000'000 + 100 * program.rules.size());
  try {
    simplifyDatalog(simpler, goals, passes, budget);
  } catch (const RewriteBudget::Exhausted&) {
    return;
  }
  program = std::move(simpler);
}

void pushConstants(Program& program) {
  const std::size_t mostRules = 2 * program.rules.size() + 200;
  const std::vector<Rule> original = program.rules;
  const auto byHead = rulesByHead(program);
  std::map<Atom, PredicateId> specialized;

  const auto specialize = [&](const Atom& atom) {
    Rule reader = copyRule({}, atom.predicate, atom.terms.size(), {});
    Atom& pattern = reader.body.positive[0];
    Atom narrowed;
    reader.head[0].terms.clear();
    for (std::size_t k = 0; k < atom.terms.size(); ++k) {
      if (atom.terms[k].isVariable()) {
        reader.head[0].terms.push_back(pattern.terms[k]);
        narrowed.terms.push_back(atom.terms[k]);
      } else {
        pattern.terms[k] = atom.terms[k];
      }
    }
    if (narrowed.terms.size() == atom.terms.size()) return atom;
    if (!specialized.contains(pattern)) {
      if (program.rules.size() > mostRules) return atom;
      reader.head[0].predicate = specialized[pattern] =
          program.addAuxiliary(program.predicates[atom.predicate].name, narrowed.terms.size());
      for (const std::size_t r : byHead[atom.predicate]) {
        reader.origin = original[r].origin;
        if (auto rule = resolveAtom(reader, 0, original[r])) program.rules.push_back(*std::move(rule));
      }
    }
    narrowed.predicate = specialized[pattern];
    return narrowed;
  };

  for (std::size_t r = 0; r < program.rules.size(); ++r) {  // NOLINT(modernize-loop-convert): it grows
    poll();
    Body body = program.rules[r].body;
    forEachAtom(body, [&](Atom& atom) {
      if (!byHead[atom.predicate].empty()) atom = specialize(atom);
    });
    program.rules[r].body = std::move(body);
  }
}

}  // namespace ontology
