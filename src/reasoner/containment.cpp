// The narrower query is a union of expansions, and is contained if the wider one holds on the chase of each.
#include "pg_ontology/reasoner/containment.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/classes/classes.hpp"
#include "pg_ontology/containment/canonical_databases.hpp"
#include "pg_ontology/containment/homomorphism.hpp"
#include "pg_ontology/containment/opaque_tests.hpp"
#include "pg_ontology/engine/calculator.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/domain.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/logic/undecided.hpp"
#include "pg_ontology/monadic/inclusion.hpp"
#include "pg_ontology/reasoner/calls.hpp"
#include "pg_ontology/rewrite/definitions.hpp"

namespace ontology {
namespace {

class ContainmentCheck {
 public:
  ContainmentCheck(const Call& call, const std::string& wider, const std::string& narrower)
      : context_(contextFor(call, dictionary_)),
        statements_(call.ontology.statements().size()),
        stored_(domainPredicates(lowerCall(call, dictionary_, noGoals).program)),
        wider_(comparand(call, wider, lowerCall(call, {narrower}, dictionary_).program)),
        narrower_(comparand(call, narrower, wider_.program)),
        positive_(wider_),
        databases_(wider_, narrower_, stored_, context_) {
    context_.settings.checkConsistency = true;
    requireSameArities();
    refuseNames(wider_.program);
    refuseNames(narrower_.program);
    // A proof has to do without the undecided axioms, and a counterexample has to leave them idle.
    exact_ = undecidedAxiomsOf(wider_.program).empty();
    dropUndecidedAxioms(positive_.program);
  }

  std::optional<Counterexample> run() {
    // Most counterexamples are small, and so are most unions.
    constexpr std::uint64_t kFirstSteps = 16;
    constexpr std::uint64_t kCostOfStep = 1000;
    const std::uint64_t limit = context_.settings.searchLimit / kCostOfStep;
    Program own = ownRules();
    const OpaqueTests tests =
        makeTestsOpaque(own, positive_.program, alteration(wider_.program) ? std::vector<bool>{} : stored_);
    exact_ = exact_ && tests.narrowerIsExact && tests.widerIsExact;
    const auto isFact = [&](PredicateId p) { return isStored(p) || (p >= tests.first && p < tests.end); };
    const PositiveQuery narrower = expanded(std::move(own), narrower_.query);
    if (hasHomomorphism(widerWithoutOntology(), narrower, isFact)) return std::nullopt;

    Expansions expansions(narrower.rules, isFact, narrower.goal);
    const bool finite = expansions.areFinitelyMany();
    if (auto found = search(expansions, finite ? limit : std::min(limit, kFirstSteps))) return found;
    if (!expansions.exhausted() || unsettled_) {
      const Inclusion inclusion =
          decideInclusion(expansions, positive_.program, positive_.query, dictionary_);
      if (inclusion.decided && !inclusion.uncovered) return std::nullopt;
      if (auto found = inclusion.uncovered ? examine(*inclusion.uncovered) : std::nullopt) return found;
      if (auto found = search(expansions, finite ? UINT64_MAX : limit)) return found;
    }
    if (expansions.exhausted() && !unsettled_) return std::nullopt;
    refuse();
  }

 private:
  using Verdict = CanonicalDatabases::Verdict;

  bool isStored(PredicateId predicate) const { return predicate < stored_.size() && stored_[predicate]; }

  /// Any stored predicate may have any facts, whether or not a table is bound to it today.
  Comparand comparand(const Call& call, const std::string& text, const Program& peer) {
    Lowered lowered = lowerCall(call, {text}, dictionary_, {.peer = &peer});
    for (std::size_t p = 0; p < lowered.program.predicates.size(); ++p) {
      Predicate& predicate = lowered.program.predicates[p];
      predicate.inputs.clear();
      if (isStored(PredicateId(p)) && predicate.facts == nullptr)
        predicate.facts = std::make_shared<const Facts>();
    }
    return {std::move(lowered.program), *lowered.query};
  }

  /// Canonical databases take two constants to differ, which another database could undo.
  static void refuseNames(const Program& program) {
    const auto names = std::ranges::find_if(program.rules, &Rule::mergesNames);
    if (names == program.rules.end()) return;
    throw Error(ErrorCode::LimitExceeded, "containment is not decided where == may merge names",
                "In: " + program.describe(names->origin), "Compare the queries in an ontology without ==.");
  }

  void requireSameArities() const {
    const auto require = [](const Predicate& wide, const Predicate& narrow, const std::string& message) {
      if (wide.arity() == narrow.arity()) return;
      throw Error(ErrorCode::Clash, message,
                  "The wider has " + std::to_string(wide.arity()) + ", and the narrower " +
                      std::to_string(narrow.arity()) + ".");
    };
    const std::vector<Predicate>& wide = wider_.program.predicates;
    const std::vector<Predicate>& narrow = narrower_.program.predicates;
    require(wide[wider_.query], narrow[narrower_.query], "the two queries differ in their number of columns");
    for (std::size_t p = 0; p < stored_.size(); ++p) {
      if (stored_[p])
        require(wide[p], narrow[p], "the two queries differ in the number of arguments of " + wide[p].name);
    }
  }

  /// A statement of the query text that changes what a stored predicate holds.
  std::optional<OriginId> alteration(const Program& program) const {
    const auto isLocal = [&](OriginId origin) { return origin >= statements_; };
    for (const Rule& rule : program.rules) {
      const bool derives =
          std::ranges::any_of(rule.head, [&](const Atom& head) { return isStored(head.predicate); });
      if (isLocal(rule.origin) && (derives || !rule.equalities.empty())) return rule.origin;
    }
    for (std::size_t p = 0; p < stored_.size(); ++p) {
      if (!stored_[p]) continue;
      const std::vector<OriginId>& origins = program.predicates[p].facts->origins;
      if (const auto local = std::ranges::find_if(origins, isLocal); local != origins.end()) return *local;
    }
    return std::nullopt;
  }

  /// The narrower query's own rules. A stored predicate is not unfolded, since the chase maps into every
  /// model.
  Program ownRules() {
    Program own = narrower_.program;
    if (const auto origin = alteration(own)) {
      throw Error(ErrorCode::LimitExceeded, "the narrower query changes the facts of the ontology",
                  "In: " + own.describe(*origin),
                  "Derive a predicate with a name of its own, or store the statement.");
    }
    for (Rule& rule : own.rules) {
      exact_ = exact_ && !(rule.isConstraint() && rule.origin >= statements_);
      std::erase_if(rule.head, [&](const Atom& head) { return isStored(head.predicate); });
    }
    std::erase_if(own.rules, [](const Rule& rule) { return rule.head.empty(); });
    const std::vector<bool> used =
        reachable(dependencyGraph(own), {static_cast<std::uint32_t>(narrower_.query)});
    std::erase_if(own.definitions, [&](const MonadicDefinition& each) { return !used[each.predicate]; });
    std::erase_if(own.paths, [&](const PathDefinition& each) { return !used[each.predicate]; });
    std::erase_if(own.aggregates, [&](const Aggregate& each) { return !used[each.result]; });
    for (Rule& rule : std::exchange(own.rules, {})) {
      for (const Atom& head : rule.head) {
        if (!used[head.predicate]) continue;
        exact_ = exact_ && !rule.disjunctive && !invents(rule);
        own.rules.push_back(derivedRule(rule, head, rule.body));
      }
    }
    addLocalFacts(own);
    return own;
  }

  void addLocalFacts(Program& own) const {
    for (std::size_t p = 0; p < own.predicates.size(); ++p) {
      const Predicate& local = own.predicates[p];
      for (std::size_t r = 0; !isStored(PredicateId(p)) && local.facts != nullptr && r < local.facts->count;
           ++r) {
        const Row row = Row(local.facts->values).subspan(r * local.arity(), local.arity());
        own.rules.push_back({.head = {{PredicateId(p), {row.begin(), row.end()}}}});
      }
    }
  }

  static PositiveQuery expanded(Program own, PredicateId query) {
    expandMonadic(own, {query});
    keepRelevant(own, {query});
    return {std::move(own.rules), query};
  }

  /// Its own Datalog rules. They expand as those of the narrower query do, where the two are alike.
  PositiveQuery widerWithoutOntology() const {
    Program own = positive_.program;
    for (const Rule& rule : std::exchange(own.rules, {})) {
      if (rule.disjunctive || invents(rule)) continue;
      for (const Atom& head : rule.head) {
        if (!isStored(head.predicate)) own.rules.push_back(derivedRule(rule, head, rule.body));
      }
    }
    addLocalFacts(own);
    PositiveQuery wider = expanded(std::move(own), positive_.query);
    std::erase_if(wider.rules, [](const Rule& rule) { return hasTests(rule.body); });
    return wider;
  }

  std::optional<Counterexample> search(Expansions& expansions, std::uint64_t steps) {
    while (const std::optional<Expansion> expansion = expansions.next(steps)) {
      if (auto found = examine(*expansion)) return found;
    }
    return std::nullopt;
  }

  std::optional<Counterexample> examine(const Expansion& expansion) {
    const CanonicalDatabase general = databases_.general(expansion);
    if (databases_.ask(positive_, general) != Verdict::Fails) return std::nullopt;
    for (const CanonicalDatabase& canonical : databases_.candidates(expansion)) {
      if (refutes(canonical)) return databases_.show(canonical);
    }
    if (exact_) return databases_.show(general);
    unsettled_ = true;
    return std::nullopt;
  }

  bool aggregates() const {
    return !wider_.program.aggregates.empty() || !narrower_.program.aggregates.empty();
  }

  bool refutes(const CanonicalDatabase& canonical) const {
    if (!exact_ && !std::ranges::all_of(canonical.answer, &Value::isConstant)) return false;
    try {
      return databases_.ask(wider_, canonical) == Verdict::Fails &&
             (exact_ || databases_.ask(narrower_, canonical) == Verdict::Holds);
    } catch (const Error& error) {
      // The values were ours, so a computation or a recursion through an aggregate that fails on them is no
      // fault of the caller's.
      if (!isArithmeticFailure(error) && !(error.code() == ErrorCode::Unsupported && aggregates())) throw;
      return false;
    }
  }

  [[noreturn]] void refuse() const {
    const std::string message = "containment could be neither proved nor refuted";
    if (const std::vector<OriginId> axioms = undecidedAxiomsOf(wider_.program); unsettled_ && !axioms.empty())
      throw dependsOnAxioms(wider_.program, axioms);
    if (unsettled_) {
      throw Error(ErrorCode::LimitExceeded, message,
                  "It depends on a negation, a comparison, a call, an aggregate, or a rule of the narrower "
                  "query that is not Datalog.",
                  "Compare the queries without those tests, or write the same tests in both.");
    }
    Program relevant = positive_.program;
    keepRelevant(relevant, {positive_.query});
    const auto merges = std::ranges::find_if(
        relevant.rules, [](const Rule& rule) { return rule.disjunctive || !rule.equalities.empty(); });
    const std::string reason =
        merges != relevant.rules.end()
            ? "This rule has an equality or an \"or\": " + relevant.describe(merges->origin)
            : whyNot(RuleClass::FrontierGuarded, relevant)
                  .value_or("In the wider query, two values that share no fact change in one recursion.");
    throw Error(ErrorCode::LimitExceeded, message, "The narrower query is recursive. " + reason,
                "Make the narrower query a union of conjunctive queries, or raise pg_ontology.search_limit "
                "to look further for a counterexample.");
  }

  Dictionary dictionary_;
  Context context_;
  std::size_t statements_;    // how many are stored
  std::vector<bool> stored_;  // by predicate: whether a database can fill it
  Comparand wider_;
  Comparand narrower_;
  Comparand positive_;  // the wider, with its tests opaque
  CanonicalDatabases databases_;
  bool exact_ = true;       // whether an expansion that `positive_` does not cover is a counterexample
  bool unsettled_ = false;  // some expansion was neither
};

}  // namespace

std::optional<Counterexample> refuteContainment(const Call& call, const std::string& wider,
                                                const std::string& narrower) {
  return ContainmentCheck(call, wider, narrower).run();
}

}  // namespace ontology
