#include "pg_ontology/description/cases.hpp"

#include "pg_ontology/base/supervision.hpp"
#include "tableau.hpp"

namespace ontology::description {
namespace {

/// A predicate and its arguments.
using Claim = std::pair<PredicateId, std::vector<Value>>;
using Claims = boost::unordered_flat_map<Claim, Proof>;

/// A fact holds under every name of each of its values.
void addUnderAllNames(Claim claim, std::span<const NodeId> nodes, Proof proof, Tableau& tableau,
                      const boost::unordered_flat_map<NodeId, std::vector<Value>>& aliases, Proofs& proofs,
                      Claims& claims) {
  poll();
  if (nodes.empty()) {
    claims.emplace(std::move(claim), proof);
    return;
  }
  const auto several = aliases.find(nodes.front());
  claim.second.emplace_back();
  for (const Value name :
       several == aliases.end() ? std::vector{tableau.forest()[nodes.front()].value} : several->second) {
    claim.second.back() = name;
    addUnderAllNames(claim, nodes.subspan(1), proofs.both(proof, tableau.find(name).proof), tableau, aliases,
                     proofs, claims);
  }
}

}  // namespace

class Cases::Search {
 public:
  struct Result {
    std::vector<OriginId> conflicts;
    std::vector<Claim> certain;
  };

  Search(const Theory& theory, const Program& facts, Context& context)
      : theory(theory), context(context), facts_(facts), rules_(theory), roleSets_(theory.clauses.roles) {
    for (const Predicate& predicate : facts.predicates)
      size_ += predicate.facts == nullptr ? 0 : predicate.facts->count;
  }

  /// `prepare` adds to the facts of an attempt, and `read` gives the claims that a model has.
  template <class Prepare, class Read>
  std::variant<Result, Obstacle> run(Prepare prepare, Read read) {
    try {
      return search(prepare, read);
    } catch (const SearchBudget::Exhausted&) {
      return "the search for a model has reached pg_ontology.search_limit";
    } catch (const Inconclusive& inconclusive) {
      return inconclusive.reason;
    } catch (const Error& error) {
      if (!isArithmeticFailure(error)) throw;
      return "a computation fails on facts that may be in no model";
    }
  }

  const Theory& theory;
  Context& context;

 private:
  template <class Prepare, class Read>
  Result search(Prepare prepare, Read read) {
    constexpr std::uint64_t kStepsPerFact = 200;
    SearchBudget budget(context.settings.searchLimit);
    budget.grant(kStepsPerFact * size_);
    Proofs proofs;
    Result result;
    std::optional<Claims> candidates;  // each with the variable that its proofs imply
    stable::Literals doubts;
    do {
      budget.spendSteps(1);
      Tableau tableau(theory, rules_, proofs, roleSets_, budget, context);
      tableau.load(facts_);
      prepare(tableau);
      const bool isModel = tableau.run();
      if (!isModel && !candidates) continue;
      const Claims found = read(tableau, proofs);
      if (!candidates) {
        candidates.emplace();
        for (const auto& [claim, proof] : found)
          candidates->emplace(claim, proof == kTrue ? kTrue : proofs.fresh());
      }
      doubts.clear();
      boost::unordered::erase_if(*candidates, [&](const auto& candidate) {
        poll();
        const auto again = found.find(candidate.first);
        if (again == found.end() && isModel) return true;
        if (again != found.end() && again->second == kTrue) {
          result.certain.push_back(candidate.first);
          return true;
        }
        if (again != found.end()) proofs.imply(again->second, candidate.second);
        doubts.push_back(candidate.second);
        return false;
      });
      if (doubts.empty()) return result;
    } while (proofs.solve(doubts));
    if (!candidates) return {proofs.core()};
    for (const auto& [claim, doubt] : *candidates) result.certain.push_back(claim);
    return result;
  }

  const Program& facts_;
  RuleIndex rules_;
  RoleSets roleSets_;
  std::size_t size_ = 0;
};

Cases::Cases(const Theory& theory, const Program& facts, Context& context)
    : search_(std::make_unique<Search>(theory, facts, context)) {}

Cases::~Cases() = default;

std::variant<Entailment, Cases::Obstacle> Cases::entail() {
  const Theory& theory = search_->theory;
  const auto read = [&](Tableau& tableau, Proofs& proofs) {
    Claims claims;
    const auto aliases = tableau.aliases();
    for (const PredicateId goal : theory.goals) {
      for (const RuleMatcher::Fact* fact : tableau.facts().factsOf(goal))
        addUnderAllNames({goal, {}}, {fact->arguments.data(), fact->arguments.size()}, fact->proof, tableau,
                         aliases, proofs, claims);
    }
    return claims;
  };
  auto outcome = search_->run([](Tableau& /*tableau*/) {}, read);
  if (auto* obstacle = std::get_if<Obstacle>(&outcome)) return std::move(*obstacle);
  const Search::Result& result = std::get<Search::Result>(outcome);
  Entailment entailment;
  for (const OriginId origin : result.conflicts) entailment.conflicts.push_back({origin});
  boost::unordered_flat_map<PredicateId, std::size_t> places;
  for (const PredicateId goal : theory.goals) {
    places[goal] = entailment.facts.size();
    entailment.facts.emplace_back(theory.program.predicates[goal].arity());
  }
  for (const auto& [goal, values] : result.certain) entailment.facts[places.at(goal)].append(values);
  return entailment;
}

std::variant<std::optional<Goals>, Cases::Obstacle> Cases::predicatesAround(Concept c) {
  const Clauses& clauses = search_->theory.clauses;
  const Value member = search_->context.dictionary.freshUnknown();
  const auto read = [&](Tableau& tableau, Proofs& proofs) {
    Claims claims;
    const Found found = tableau.find(member);
    for (const auto& [has, proof] : tableau.forest()[found.node].proofs) {
      const std::optional<PredicateId> predicate = clauses[has].predicate;
      if (predicate && !search_->theory.program.predicates[*predicate].auxiliary)
        claims.emplace(Claim{*predicate, {}}, proofs.both(found.proof, proof));
    }
    return claims;
  };
  auto outcome = search_->run([&](Tableau& tableau) { tableau.state(c, member); }, read);
  if (auto* obstacle = std::get_if<Obstacle>(&outcome)) return std::move(*obstacle);
  const Search::Result& result = std::get<Search::Result>(outcome);
  if (!result.conflicts.empty()) return std::nullopt;
  Goals around;
  for (const Claim& claim : result.certain) around.push_back(claim.first);
  return around;
}

}  // namespace ontology::description
