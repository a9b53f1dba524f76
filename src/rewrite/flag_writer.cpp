#include "flag_writer.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/rewrite/definitions.hpp"
#include "pg_ontology/rewrite/terms.hpp"
#include "strangers.hpp"

namespace ontology {
namespace {

class FlagWriter {
 public:
  struct TooManyVersions {};

  /// If `eager`, every rule binds all flags, so that a colour has one version.
  FlagWriter(Program& program, const Rule& rule, const DefinedAtom& use, const FlagPlan& plan,
             PredicateId domain, bool eager)
      : program_(program),
        outer_(rule),
        use_(use),
        plan_(plan),
        check_(*plan.check),
        domain_(domain),
        eager_(eager),
        flags_(variablesOf(use.call)),
        bound_(intersect(flags_, variablesOf(use.binders))) {}

  WrittenCheck run() {
    const std::vector<std::optional<Term>> arguments(use_.call.terms.begin(), use_.call.terms.end());
    for (const Rule& rule : check_.rules) addTemplate(instantiate(rule, arguments, outer_.variables));
    for (std::size_t next = 0; next < versions_.size(); ++next) {
      const Version version = versions_[next];
      offered_[version.colour].push_back(version);
      for (const auto& [rule, atom] : readers_[version.colour]) combine(templates_[rule], atom);
    }
    conclude();
    return std::move(written_);
  }

 private:
  static constexpr std::size_t kMostVersions = 64;  // of one colour
  static constexpr std::size_t kMostCombinations = 4096;

  /// Without a predicate it stands for `colour(@Flag).`, which is put in place instead of being derived for
  /// every term.
  struct Version {
    PredicateId colour;
    Variables mentioned;
    std::optional<PredicateId> predicate;
  };

  void addTemplate(Rule rule) {
    rule.observer = outer_.observer;
    const Variables head = headVariables(rule);
    if (!eager_ && rule.body == Body{} && !head.empty() && !contains(bound_, head[0])) {
      versions_.push_back({rule.head[0].predicate, head});
      return;
    }
    bool reads = false;
    for (std::size_t a = 0; a < rule.body.positive.size(); ++a) {
      if (!check_.isColour(rule.body.positive[a])) continue;
      readers_[rule.body.positive[a].predicate].emplace_back(templates_.size(), a);
      reads = true;
    }
    if (!reads) write(rule, {});
    templates_.push_back(std::move(rule));
  }

  /// Writes the rule for each choice of versions in which atom `newest` is the first to take the latest one.
  void combine(const Rule& rule, std::size_t newest) {
    const std::vector<Atom>& atoms = rule.body.positive;
    std::vector<std::vector<const Version*>> choices(1);
    for (std::size_t a = 0; a < atoms.size(); ++a) {
      if (!check_.isColour(atoms[a])) continue;
      std::span<const Version> options = offered_[atoms[a].predicate];
      if (a == newest) options = options.last(1);
      if (a < newest && atoms[a].predicate == atoms[newest].predicate)
        options = options.first(options.size() - 1);
      if (choices.size() * options.size() > kMostCombinations) throw TooManyVersions{};
      for (const std::vector<const Version*>& choice : std::exchange(choices, {})) {
        for (const Version& option : options) choices.emplace_back(choice).push_back(&option);
      }
    }
    for (const std::vector<const Version*>& choice : choices) write(rule, choice);
  }

  Variables carried(const Variables& mentioned) const {
    const bool departed = plan_.departure && contains(mentioned, plan_.departure->flag);
    return unite(subtract(mentioned, plan_.dropped), departed ? plan_.departure->passengers : Variables{});
  }

  Atom withFlags(PredicateId predicate, std::vector<Term> terms, const Variables& mentioned) const {
    for (const Variable variable : carried(mentioned)) terms.emplace_back(variable);
    return {predicate, std::move(terms)};
  }

  Atom headFor(const Atom& head, const Variables& mentioned) {
    auto& known = predicates_[head.predicate];
    const auto [entry, isNew] = known.try_emplace(mentioned);
    if (known.size() > kMostVersions) throw TooManyVersions{};
    if (isNew) {
      entry->second = program_.addAuxiliary(program_.predicates[head.predicate].name,
                                            head.terms.size() + carried(mentioned).size());
      versions_.push_back({head.predicate, mentioned, entry->second});
    }
    return withFlags(entry->second, head.terms, mentioned);
  }

  void write(Rule rule, const std::vector<const Version*>& choice) {
    poll();
    Variables own = eager_ ? flags_ : intersect(flags_, unite(variablesOf(rule.body), headVariables(rule)));
    // The caller joins the flags that hit merely finds.
    const bool finds = rule.head[0].predicate == check_.hit && !choice.empty();
    Variables found;
    Variables inherited;
    std::vector<Variables> checked;  // sets of flags that are known to be wanted together
    auto next = choice.begin();
    for (Atom& atom : std::exchange(rule.body.positive, {})) {
      const Version* version = check_.isColour(atom) ? *next++ : nullptr;
      if (version != nullptr && !version->predicate) {
        rule.body.conditions.push_back(equation(atom.terms[0], version->mentioned[0]));
        own = unite(own, version->mentioned);
        continue;
      }
      if (finds && version != nullptr) found = unite(found, subtract(variablesOf(atom), plan_.dropped));
      if (version != nullptr) {
        inherited = unite(inherited, version->mentioned);
        checked.push_back(version->mentioned);
        atom = withFlags(*version->predicate, atom.terms, version->mentioned);
      }
      rule.body.positive.push_back(std::move(atom));
    }
    const Variables mentioned = unite(own, inherited);
    for (const Restriction& restriction : outer_.body.restrictions) {
      if (contains(subtract(own, found), restriction.variable)) rule.body.restrictions.push_back(restriction);
    }
    rule.head[0] = headFor(rule.head[0], mentioned);
    supply(rule, own, subtract(mentioned, found), checked);
    finish(std::move(rule), own);
  }

  /// Adds the atoms that limit `wanted` flags to the values that the caller has for them.
  void supply(Rule& rule, const Variables& own, const Variables& wanted,
              const std::vector<Variables>& checked) {
    if (plan_.departure && contains(own, plan_.departure->flag))
      rule.body.positive.push_back(seed(unite({plan_.departure->flag}, plan_.departure->passengers)));
    for (Variables left = subtract(intersect(wanted, bound_), plan_.dropped); !left.empty();) {
      const Variables group = intersect(left, variablesOf(joinedTo(left[0], use_.binders)));
      if (std::ranges::none_of(checked, [&](const Variables& set) { return includes(set, group); }))
        rule.body.positive.push_back(seed(group));
      left = subtract(left, group);
    }
  }

  /// The values that the caller's atoms give to some variables that they join.
  Atom seed(const Variables& variables) {
    const auto [entry, isNew] = seeds_.try_emplace(variables);
    if (!isNew) return entry->second;
    const bool departs = plan_.departure && contains(variables, plan_.departure->flag);
    entry->second =
        atomOver(departs ? program_.addAuxiliary("departure", variables.size())
                         : program_.addAuxiliary("$wanted", variables.size(), Predicate::Role::FlagFilter),
                 variables);
    if (!departs) written_.filters.push_back(entry->second.predicate);
    Body body = departs ? plan_.departure->tests : Body{};
    body.positive = joinedTo(variables[0], use_.binders);
    const Variables joined = variablesOf(body.positive);
    for (const Condition& condition : plan_.rest.conditions) {
      if (!computes(condition) && includes(joined, variablesOf(condition)))
        body.conditions.push_back(condition);
    }
    restrictLike(body, outer_.body.restrictions);
    written_.rules.push_back(derivedRule(outer_, entry->second, std::move(body)));
    return entry->second;
  }

  /// Lets those of the `own` flags that are still unbound range over the domain.
  void finish(Rule rule, const Variables& own) {
    rule.head.push_back(atomOver({}, own));  // follows them through the substitution
    if (!solveEquations(rule) && !use_.namesMayMerge) return;
    const Variables flags = variablesOf(rule.head.back());
    rule.head.pop_back();
    // A flag that is computed from others is not confined to the domain, so it waits for them.
    Variables computed;
    forEachComputation(rule.body,
                       [&](Variable flag, const Expression&) { computed = unite(computed, {flag}); });
    for (const Variables& turn : {subtract(flags, computed), flags}) {
      for (const Variable flag : turn) {
        if (contains(boundVariables(rule.body), flag)) continue;
        rule.body.positive.push_back({domain_, {flag}});
        written_.usesDomain = true;
      }
    }
    written_.rules.push_back(std::move(rule));
  }

  void conclude() {
    const Variables needed = intersect(carried(flags_), unite(use_.kept, variablesOf(plan_.rest)));
    const std::string name = program_.predicates[use_.call.predicate].name;
    written_.result = use_.shown ? use_.call : atomOver({}, needed);
    written_.result.predicate = program_.addAuxiliary(name, written_.result.terms.size());
    written_.body = plan_.rest;
    for (const auto& [mentioned, predicate] : predicates_[check_.hit]) {
      Rule rule = derivedRule(outer_, written_.result, {{withFlags(predicate, {}, mentioned)}});
      const Variables missing = subtract(flags_, mentioned);
      supply(rule, missing, missing, {});
      finish(std::move(rule), missing);
    }
  }

  Program& program_;
  const Rule& outer_;
  const DefinedAtom& use_;
  const FlagPlan& plan_;
  const CheckProgram& check_;
  PredicateId domain_;
  bool eager_;
  Variables flags_;  // as variables of the caller
  Variables bound_;  // those that its other atoms supply

  std::vector<Rule> templates_;
  std::map<PredicateId, std::vector<std::pair<std::size_t, std::size_t>>> readers_;  // template and atom
  std::vector<Version> versions_;
  std::map<PredicateId, std::vector<Version>> offered_;  // the versions that the readers have seen
  std::map<PredicateId, std::map<Variables, PredicateId>> predicates_;
  std::map<Variables, Atom> seeds_;
  WrittenCheck written_;
};

}  // namespace

WrittenCheck writeCheck(Program& program, const Rule& rule, const DefinedAtom& use, const FlagPlan& plan,
                        PredicateId domain) {
  try {
    return FlagWriter(program, rule, use, plan, domain, false).run();
  } catch (const FlagWriter::TooManyVersions&) {
    return FlagWriter(program, rule, use, plainPlan(use, *plan.check), domain, true).run();
  }
}

}  // namespace ontology
