// From rules to a theory. Each step names a part of a rule by a new concept, which changes no fact of the old
// predicates. See the structural transformation in Motik, Shearer and Horrocks, "Hypertableau Reasoning for
// Description Logics".
#include <algorithm>

#include "folding.hpp"
#include "pg_ontology/analysis/affected.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/rewrite/answers.hpp"
#include "pg_ontology/rewrite/terms.hpp"
#include "remainder.hpp"
#include "shapes.hpp"

namespace ontology::description {
namespace {

/// Whether a chain that meets no invented value is a role axiom, or is left to the engine.
enum class RootChains : bool { AsAxioms, AsRules };

class Recognizer {
 public:
  /// A rule that is no clause may put invented values into the `opaque` predicates, so no clause can read
  /// them.
  Recognizer(const Program& program, const Goals& goals, const std::vector<bool>& opaque,
             RootChains rootChains)
      : given_(program),
        opaque_(opaque),
        rootChains_(rootChains),
        affected_(program),
        helpers_(program, goals),
        theory_{.program = {.predicates = program.predicates,
                            .origins = program.origins,
                            .sources = program.sources},
                .goals = goals} {}

  /// Nothing if more predicates turn out to be opaque. It adds those to `found`.
  std::optional<Theory> run(const Goals& classes, std::vector<bool>& found) && {
    for (const PredicateId each : classes) writer_.of(each);
    std::vector<bool> isAxiom;
    for (const Rule& rule : given_.rules) isAxiom.push_back(addRoleAxiom(rule));
    if (const std::optional<OriginId> irregular = writer_.roles().findLanguages())
      throw Unfit{"this chain is not regular: " + given_.describe(*irregular)};
    for (std::size_t r = 0; r < given_.rules.size(); ++r) {
      poll();
      if (!isAxiom[r] && !helpers_.isTheirs(given_.rules[r])) add(given_.rules[r]);
    }
    for (const PredicateId predicate : spanning_) found[predicate] = true;
    if (found != opaque_) return std::nullopt;
    writer_.addLoops();
    writer_.shortenCrossings();
    connectRemainder(theory_, std::move(roleAxioms_), opaque_);
    return std::move(theory_);
  }

 private:
  Program& program() { return theory_.program; }

  [[noreturn]] void refuse(const Rule& rule, const std::string& what) const {
    throw Unfit{what + " in " + given_.describe(rule.origin)};
  }

  Variables harmfulIn(const Rule& rule) const {
    Variables harmful = affected_.harmful(rule);
    for (const auto& [variable, sort] : rule.body.restrictions) {
      if (sort == Restriction::Sort::NotInvented) std::erase(harmful, variable);
    }
    return harmful;
  }

  bool readsOpaque(const Body& body) const {
    return std::ranges::any_of(body.positive, [&](const Atom& atom) { return opaque_[atom.predicate]; });
  }

  bool addRoleAxiom(const Rule& rule) {
    poll();
    if (rule.head.size() != 1 || rule.head[0].terms.size() != 2 || readsOpaque(rule.body)) return false;
    const std::optional<Roles> links = chainOf(rule.head[0], rule.body, writer_.roles());
    if (!links || (links->size() > 1 && rootChains_ == RootChains::AsRules && harmfulIn(rule).empty()))
      return false;
    const Role super = writer_.roles().roleOf(rule.head[0].predicate);
    if (links->size() == 1) {
      writer_.roles().include(links->front(), super);
    } else {
      writer_.roles().addChain(*links, super, rule.origin);
    }
    roleAxioms_.push_back(rule);
    return true;
  }

  void add(const Rule& rule) {
    const Variables harmful = harmfulIn(rule);
    theory_.mergesNames = theory_.mergesNames || rule.mergesNames;
    theory_.derivesNames = theory_.derivesNames || (rule.mergesNames && rule.body != Body{});
    if (rule.disjunctive) return addChoice(rule, harmful);
    if (rule.isConstraint()) return addConstraint(rule, harmful);
    if (rule.body == Body{} && invents(rule)) return theory_.blanks.push_back(rule);
    for (const Equality& equality : rule.equalities) {
      Rule single = rule;
      single.equalities = {equality};
      addEquality(single, harmful);
    }
    const std::optional<Conclusions> conclusions = conclusionsOf(rule, helpers_.inequalities, writer_);
    if (!conclusions) refuse(rule, "the invented values form no tree");
    for (const auto& [variable, demands] : conclusions->demands)
      addDemand(rule, harmful, variable, writer_.implying(demands));
    for (const Atom& atom : conclusions->atoms) addAtom(rule, harmful, atom);
  }

  void addConstraint(const Rule& rule, const Variables& harmful) {
    const Variables variables = variablesOf(rule.body.positive);
    if (const auto premise = variables.empty() ? std::nullopt : premiseAt(rule.body, variables.front()))
      return writer_.imply(*premise, writer_.fresh(demand::Fault{rule.origin}));
    theory_.checks.push_back({program().addAuxiliary("broken", 0), rule.origin});
    keep(rule, harmful, {theory_.checks.back().broken});
  }

  bool addAtMost(const Rule& rule) {
    const std::optional<Pigeonhole> pigeonhole = pigeonholeOf(rule, helpers_);
    if (!pigeonhole || !writeAtMost(rule.body, *pigeonhole, opaque_, program(), writer_)) return false;
    theory_.mergesNames = theory_.mergesNames || pigeonhole->merging.names;
    theory_.derivesNames = theory_.derivesNames || pigeonhole->merging.names;
    return true;
  }

  void addEquality(const Rule& rule, const Variables& harmful) {
    const auto& [left, right] = rule.equalities[0];
    const Merging merging{rule.origin, rule.mergesNames};
    if (left == right || addAtMost(rule)) return;
    if (left.isVariable() != right.isVariable()) {
      const Value constant = (left.isVariable() ? right : left).value();
      writer_.only(constant);  // which tells it from every other root
      return addDemand(rule, harmful, headVariables(rule).front(),
                       writer_.fresh(demand::Be{constant, merging}));
    }
    if (!intersect(harmful, headVariables(rule)).empty()) refuse(rule, "the equated values are not alike");
    theory_.feeds.push_back({program().addAuxiliary("equated", 2), merging});
    keep(rule, harmful, {theory_.feeds.back().from, {left, right}});
  }

  void addChoice(const Rule& rule, const Variables& harmful) {
    if (addAtMost(rule)) return;
    std::map<Variable, Concepts> disjuncts;
    for (const Atom& atom : rule.head) {
      const std::optional<Concept> demand =
          helpers_.equalities.contains(atom.predicate) ? std::nullopt : demandOf(atom, writer_);
      if (!demand || invents(rule)) refuse(rule, "a disjunct is no class");
      disjuncts[variablesOf(atom).front()].push_back(*demand);
    }
    const Variable top = disjuncts.begin()->first;
    if (disjuncts.size() == 1)
      return addDemand(rule, harmful, top, writer_.fresh(demand::OneOf{disjuncts[top]}));
    Folding folding(rule.body, opaque_, writer_);
    if (!folding.isTree()) refuse(rule, "the body is no tree");
    folding.fold(subtract(variablesOf(rule.body), headVariables(rule)), program());
    addChoiceAt(top, std::nullopt, kTop, folding, disjuncts);
  }

  /// `a(X) or b(Y) :- r(X, Y)` says of X that it is in a, or that its every r is in b.
  void addChoiceAt(Variable variable, std::optional<Variable> parent, Concept asked, Folding& folding,
                   std::map<Variable, Concepts>& disjuncts) {
    Concepts own = disjuncts[variable];
    for (const auto& [child, roles] : folding.neighboursOf(variable)) {
      if (child == parent) continue;
      const Concept below = writer_.fresh();
      own.push_back(writer_.every(writer_.all(roles), below));
      addChoiceAt(child, variable, below, folding, disjuncts);
    }
    Concepts premises{asked, folding.takeConcept(variable)};
    if (!parent) {  // not on every value there is
      for (const auto& [child, roles] : folding.neighboursOf(variable))
        premises.push_back(writer_.some(writer_.all(roles), kTop));
    }
    writer_.imply(writer_.all(premises), own.size() == 1 ? own.front() : writer_.fresh(demand::OneOf{own}));
  }

  void addAtom(const Rule& rule, const Variables& harmful, const Atom& head) {
    const Variables variables = variablesOf(head);
    if (variables.size() == 1 && head.terms.size() <= 2) {
      const Body body =
          contains(harmful, variables[0]) ? withoutRootTests(rule, harmful, variables[0]) : rule.body;
      if (const std::optional<Concept> premise = premiseAt(body, variables[0]))
        return writer_.imply(*premise, demandOf(head, writer_).value());
    }
    if (!addJoin(rule, head)) keep(rule, harmful, head);
  }

  /// For a body of simple roles between the head's two variables.
  bool addJoin(const Rule& rule, const Atom& head) {
    if (head.terms.size() != 2 || !hasDistinctVariables(head) || hasTests(rule.body) ||
        readsOpaque(rule.body))
      return false;
    Roles parts;
    for (const Atom& atom : rule.body.positive) {
      if (!std::ranges::is_permutation(atom.terms, head.terms)) return false;
      if (!writer_.isSimple(parts.emplace_back(roleFrom(atom, head.terms[0], writer_.roles())))) return false;
    }
    const Role joined = writer_.all(parts);
    writer_.roles().include(joined, writer_.roles().roleOf(head.predicate));
    return true;
  }

  void addDemand(const Rule& rule, const Variables& harmful, Variable variable, Concept demand) {
    const bool invented = contains(harmful, variable);
    if (const auto premise =
            premiseAt(invented ? withoutRootTests(rule, harmful, variable) : rule.body, variable))
      return writer_.imply(*premise, demand);
    if (invented) refuse(rule, "the body is no tree");
    keep(rule, harmful, {writer_.predicateFor(demand, program()), {variable}});
  }

  /// What the body says of the variable, if it is a tree.
  std::optional<Concept> premiseAt(const Body& body, Variable variable) {
    if (isSingleAtom(body) && body.positive[0].terms.size() == 1 && !readsOpaque(body) &&
        hasDistinctVariables(body.positive[0]))
      return writer_.of(body.positive[0].predicate);
    Folding folding(body, opaque_, writer_);
    if (!folding.isTree()) return std::nullopt;
    folding.fold(subtract(variablesOf(body), {variable}), program());
    return folding.takeConcept(variable);
  }

  /// Gives each part of the body that is about roots, and meets the rest in one variable, a rule of its own.
  /// So `age(X, N), N > 17` is a tree.
  Body withoutRootTests(const Rule& rule, const Variables& harmful, Variable top) {
    if (Folding(rule.body, opaque_, writer_).isTree()) return rule.body;
    Body tree = rule.body;
    Variables contacts{top};
    for (const Atom& atom : tree.positive) {
      if (!intersect(variablesOf(atom), harmful).empty()) contacts = unite(contacts, variablesOf(atom));
    }
    for (const Variable contact : subtract(contacts, harmful)) {
      Body rest = tree;
      Body part = takeConnected(rest, contact, harmful);
      if (part == Body{} || intersect(variablesOf(part), contacts) != Variables{contact}) continue;
      if (!contains(variablesOf(part.positive), contact)) {
        const auto binder = std::ranges::find_if(
            rest.positive, [&](const Atom& atom) { return contains(variablesOf(atom), contact); });
        const auto seen = binder == rest.positive.end() ? std::nullopt : premiseAt({{*binder}}, contact);
        if (!seen) continue;
        part.positive.push_back({writer_.predicateFor(*seen, program()), {contact}});
      }
      tree = std::move(rest);
      tree.positive.push_back({writer_.predicateFor(writer_.fresh(), program()), {contact}});
      program().rules.push_back(derivedRule(rule, tree.positive.back(), std::move(part)));
    }
    return tree;
  }

  /// Takes out the literals without harmful variables that are connected to the variable.
  static Body takeConnected(Body& body, Variable start, const Variables& harmful) {
    Body part;
    Variables reached{start};
    const auto take = [&](auto& from, auto& to) {
      std::erase_if(from, [&](const auto& literal) {
        const Variables variables = variablesOf(literal);
        if (intersect(variables, reached).empty() || !intersect(variables, harmful).empty()) return false;
        reached = unite(reached, variables);
        to.push_back(literal);
        return true;
      });
    };
    for (std::size_t before = 0; std::exchange(before, reached.size()) != reached.size();)
      forEachKind(take, body, part);
    return part;
  }

  /// Leaves the rule a rule, with as few invented values in it as can be.
  void keep(const Rule& rule, const Variables& harmful, const Atom& head) {
    if (!intersect(harmful, testedVariables(rule.body)).empty()) refuse(rule, "an invented value is tested");
    Folding folding(rule.body, opaque_, writer_);
    folding.fold(subtract(harmful, variablesOf(head)), program());
    const Rule kept = derivedRule(rule, head, std::move(folding).rest(program()));
    if (const Variables left = intersect(harmful, variablesOf(kept.body)); !left.empty())
      extendReach(theory_, kept, left);
    if (!intersect(harmful, variablesOf(head)).empty()) spanning_.push_back(head.predicate);
    program().rules.push_back(kept);
  }

  const Program& given_;
  const std::vector<bool> opaque_;
  RootChains rootChains_;
  AffectedPositions affected_;
  CardinalityHelpers helpers_;
  Theory theory_;
  ClauseWriter writer_{theory_.clauses};
  std::vector<Rule> roleAxioms_;
  Goals spanning_;
};

Theory theoryOf(const Program& program, const Goals& goals, const Goals& classes, RootChains rootChains) {
  for (std::vector<bool> opaque(program.predicates.size());;) {
    if (std::optional<Theory> theory = Recognizer(program, goals, opaque, rootChains).run(classes, opaque))
      return *std::move(theory);
  }
}

}  // namespace

std::variant<Theory, std::string> recognize(const Problem& problem, const Goals& classes) {
  Program program = problem.program;
  Goals goals = problem.goals;
  const auto negates = [](const Rule& rule) { return !rule.body.negative.empty(); };
  if (std::ranges::any_of(program.rules, negates)) {
    for (const Rule* choice : stratify(program).choices) {
      if (negates(*choice)) return "a choice depends on the negation in " + program.describe(choice->origin);
    }
  }
  shieldGoals(program, goals,
              problem.keepUnknowns ? Restriction::Sort::NotInvented : Restriction::Sort::Constant);
  std::string reason;
  for (const RootChains rootChains : {RootChains::AsAxioms, RootChains::AsRules}) {
    try {
      return theoryOf(program, goals, classes, rootChains);
    } catch (const Unfit& unfit) {
      reason = unfit.reason;
    }
  }
  return reason;
}

}  // namespace ontology::description
