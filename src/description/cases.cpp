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

  enum class Scope : std::uint8_t {
    Part,
    LoosePart,  // without its inert edges
    Core,
    HearingCore,  // with what the inert edges of the loose parts would tell it
  };

  Search(const Theory& theory, const Program& facts, Context& context)
      : theory(theory),
        context(context),
        parts(partsOf(theory, facts)),
        rules_(theory),
        roleSets_(theory.clauses.roles) {}

  /// `read` gives the claims that a model has. Nothing if a part needs the core.
  template <class Read>
  std::optional<Result> run(const Part& part, Scope scope, Read read) {
    try {
      return search(part, scope, read);
    } catch (const Tableau::NeedsCore&) {
      return std::nullopt;
    } catch (const SearchBudget::Exhausted&) {
      throw Inconclusive{"the search for a model has reached pg_ontology.search_limit"};
    } catch (const Error& error) {
      if (!isArithmeticFailure(error)) throw;
      throw Inconclusive{"a computation fails on facts that may be in no model"};
    }
  }

  /// Parts that differ only in their values are searched once.
  template <class Read>
  std::optional<Result> runOnce(const Part& part, Scope scope, Read read) {
    constexpr std::size_t kLargestShape = 64;
    if (!valuesAreAlike_ || part.size() > kLargestShape) return run(part, scope, read);
    std::vector<Value> values;
    std::vector<std::size_t> shape{static_cast<std::size_t>(scope)};
    for (const auto& [predicate, row] : part) {
      shape.push_back(predicate);
      for (const Value value : row) {
        shape.push_back(std::ranges::find(values, value) - values.begin());
        if (shape.back() < values.size()) continue;
        values.push_back(value);
        shape.push_back(value.isConstant() ? 1 + static_cast<std::size_t>(context.dictionary.family(value))
                                           : 0);
      }
    }
    const auto [entry, isNew] = byShape_.try_emplace(std::move(shape));
    if (isNew) entry->second = {values, run(part, scope, read)};
    auto [first, result] = entry->second;
    for (std::size_t c = 0; result && c < result->certain.size(); ++c) {
      for (Value& value : result->certain[c].second)
        value = values.at(std::ranges::find(first, value) - first.begin());
    }
    return std::move(result);
  }

  /// Of all the parts. Nothing if they were loose, and their edges matter to the core.
  template <class Read>
  std::optional<Result> runAll(Scope scope, Read read) {
    met_.clear();
    Result all;
    Part core = parts.front();
    for (const Part& part : std::span(parts).subspan(1)) {
      poll();
      std::optional<Result> result = runOnce(part, scope, read);
      if (result && !result->conflicts.empty()) return result;
      if (result) std::ranges::move(result->certain, std::back_inserter(all.certain));
      if (!result) core.insert(core.end(), part.begin(), part.end());
    }
    Result least = run(core, Scope::Core, read).value();
    if (!least.conflicts.empty()) return least;
    if (!met_.empty()) {
      const std::optional<Result> most = run(core, Scope::HearingCore, read);
      if (!most || !most->conflicts.empty() || most->certain.size() != least.certain.size())
        return std::nullopt;
    }
    std::ranges::move(least.certain, std::back_inserter(all.certain));
    return all;
  }

  const Theory& theory;
  Context& context;
  const std::vector<Part> parts;
  const bool partsAreApart = keepsPartsApart(theory);

 private:
  /// Another name of it might tell a part more.
  bool hasMergedTarget(Tableau& tableau) const {
    return std::ranges::any_of(met_, [&](Concept edge) {
      return tableau.forest()[tableau.find(theory.clauses.demandOf<demand::EdgeTo>(edge)->target).node]
          .hasAliases;
    });
  }

  template <class Read>
  Result search(const Part& part, Scope scope, Read read) {
    constexpr std::uint64_t kStepsPerFact = 200;
    constexpr std::uint64_t kVariablesPerRow = 4;
    SearchBudget budget(context.settings.searchLimit);
    budget.grant(kStepsPerFact * part.size());
    Proofs proofs;
    Result result;
    std::optional<Claims> candidates;  // each with the variable that its proofs imply
    stable::Literals doubts;
    do {
      budget.spendRows(SearchBudget::kRowsPerStep + proofs.size() / kVariablesPerRow);  // for the solver too
      Tableau tableau(theory, rules_, proofs, roleSets_, budget, context);
      tableau.load(part);
      if (scope == Scope::LoosePart) tableau.leaveOut(inertEdges_, met_);
      if (scope == Scope::Core || scope == Scope::HearingCore) tableau.becomeCore();
      if (scope == Scope::HearingCore) std::ranges::for_each(met_, [&](Concept edge) { tableau.hear(edge); });
      const bool isModel = tableau.run();
      if (scope == Scope::HearingCore && isModel && hasMergedTarget(tableau)) throw Tableau::NeedsCore{};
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

  RuleIndex rules_;
  RoleSets roleSets_;
  const std::vector<bool> inertEdges_ =
      inertEdgesOf(theory.clauses, [&](PredicateId each) { return !rules_.readers[each].empty(); });
  std::set<Concept> met_;
  const bool valuesAreAlike_ = treatsValuesAlike(theory);
  /// With the values of the first part of that shape.
  boost::unordered_flat_map<std::vector<std::size_t>, std::pair<std::vector<Value>, std::optional<Result>>>
      byShape_;
};

Cases::Cases(const Theory& theory, const Program& facts, Context& context)
    : search_(std::make_unique<Search>(theory, facts, context)) {}

Cases::~Cases() = default;

std::size_t Cases::largestPart() const {
  return std::ranges::max_element(search_->parts, {}, &Part::size)->size();
}

std::variant<Entailment, Cases::Obstacle> Cases::entail() try {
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
  Entailment entailment;
  boost::unordered_flat_map<PredicateId, std::size_t> places;
  for (const PredicateId goal : theory.goals) {
    places[goal] = entailment.facts.size();
    entailment.facts.emplace_back(theory.program.predicates[goal].arity());
  }
  std::optional<Search::Result> result = search_->runAll(Search::Scope::LoosePart, read);
  if (!result) result = search_->runAll(Search::Scope::Part, read);
  for (const OriginId origin : result.value().conflicts) entailment.conflicts.push_back({origin});
  for (const auto& [goal, values] : result->certain) {
    if (Rows& rows = entailment.facts[places.at(goal)]; !values.empty() || rows.empty()) rows.append(values);
  }
  return entailment;
} catch (const Inconclusive& inconclusive) {
  return inconclusive.reason;
}

std::variant<std::optional<Goals>, Cases::Obstacle> Cases::predicatesAround(PredicateId sub) try {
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
  Part facts{{sub, {&member, 1}}};
  std::optional<Search::Result> result;
  if (search_->partsAreApart) result = search_->run(facts, Search::Scope::Part, read);
  if (!result) {
    for (const Part& part : search_->parts) facts.insert(facts.end(), part.begin(), part.end());
    result = search_->run(facts, Search::Scope::Core, read);
  }
  if (!result.value().conflicts.empty()) return std::nullopt;
  Goals around;
  for (const Claim& claim : result->certain) around.push_back(claim.first);
  return around;
} catch (const Inconclusive& inconclusive) {
  return inconclusive.reason;
}

}  // namespace ontology::description
