#include "possible_facts.hpp"

#include <algorithm>
#include <numeric>

#include "pg_ontology/engine/calculator.hpp"
#include "pg_ontology/logic/aggregation.hpp"

namespace ontology {
namespace {

class PossibilityWriter {
 public:
  explicit PossibilityWriter(const Recursion& recursion) : recursion_(recursion), result_{recursion.program} {
    result_.program.rules.clear();
    for (const Aggregate& aggregate : recursion.program.aggregates) addGate(aggregate);
    for (const Rule& rule : recursion.program.rules) addGated(rule);
    models_.insert(models_.end(), result_.program.rules.begin(), result_.program.rules.end());
    shapesOf_.resize(result_.program.predicates.size());
    for (Gate& gate : result_.gates) gate.waiting = shapeFor(gate.output, firstColumns(gate.groupArity));
    // NOLINTNEXTLINE(modernize-loop-convert): it grows
    for (std::size_t newest = 0; newest < result_.shapes.size(); ++newest) {
      for (const Rule& model : models_) addVersions(model, newest);
    }
    for (std::size_t g = 0; g < blocked_.size(); ++g) result_.gates[g].blockers = shapesOf_[blocked_[g]];
  }

  PossibleFacts take() { return std::move(result_); }

 private:
  using Choice = std::vector<std::optional<std::size_t>>;  // by positive atom: a shape, or the known facts

  static Columns firstColumns(std::size_t count) {
    Columns columns(count);
    std::iota(columns.begin(), columns.end(), 0);
    return columns;
  }

  /// `blocked(G) :- inputs(G, ...)`, which only has possible facts.
  Rule addBlocking(const Gate& gate) {
    Program& program = result_.program;
    Rule rule{.origin = gate.origin};
    Variables variables;
    for (std::size_t k = 0; k < program.predicates[gate.inputs].arity(); ++k)
      variables.push_back(rule.addVariable("M" + std::to_string(k + 1)));
    rule.body.positive = {atomOver(gate.inputs, variables)};
    variables.resize(gate.groupArity);
    rule.head = {
        atomOver(blocked_.emplace_back(program.addAuxiliary("blocked", gate.groupArity)), variables)};
    result_.gates.push_back(gate);
    return models_.emplace_back(std::move(rule));
  }

  void addGate(const Aggregate& aggregate) {
    Rule rule = addBlocking({&aggregate, aggregate.matches, aggregate.matches, aggregate.result,
                             groupArity(recursion_.program, aggregate), aggregate.origin});
    rule.body.positive = rule.head;
    rule.head[0].predicate = aggregate.result;
    rule.head[0].terms.emplace_back(rule.addVariable("Value"));
    models_.push_back(std::move(rule));
  }

  void addGated(const Rule& written) {
    Program& program = result_.program;
    Rule rule = written;
    std::erase_if(rule.body.negative, [&](const Atom& atom) { return recursion_.has(atom.predicate); });
    const Rule rest = rule;
    for (const Atom& negated : written.body.negative) {
      if (!recursion_.has(negated.predicate)) continue;
      const Predicate predicate = program.predicates[negated.predicate];
      const PredicateId asked = program.addAuxiliary("asked_" + predicate.name, predicate.types);
      const PredicateId absent = program.addAuxiliary("absent_" + predicate.name, predicate.types);
      program.rules.push_back(askingRule(rest, {asked, negated.terms}));
      rule.body.positive.push_back({absent, negated.terms});

      Rule gate = addBlocking({nullptr, asked, negated.predicate, absent, predicate.arity(), rule.origin});
      const Atom blocked = gate.head[0];
      gate.head[0].predicate = absent;
      gate.body = {{{asked, blocked.terms}}, {{negated.predicate, blocked.terms}}};
      models_.push_back(gate);
      gate.body.positive.push_back(blocked);
      models_.push_back(std::move(gate));
    }
    program.rules.push_back(std::move(rule));
  }

  /// It leaves to the whole rule what it need not compute, since the negation may keep that from failing.
  static Rule askingRule(const Rule& rest, Atom asked) {
    Rule rule = derivedRule(rest, std::move(asked), rest.body);
    Variables needed = variablesOf(rule.head[0]);
    std::vector<bool> bound = boundByAtoms(rest);
    const std::vector<Assignment> assignments = assignmentsOf(rest.body, bound);
    const Variables plain = variablesOf(rest.body.positive);
    for (auto each = assignments.rbegin(); each != assignments.rend(); ++each) {
      if (contains(needed, each->variable)) needed = unite(needed, variablesOf(each->value()));
    }
    const bool computes = !includes(plain, needed);
    const Variables known = unite(plain, needed);
    std::erase_if(rule.body.conditions, [&](const Condition& condition) {
      return !includes(known, variablesOf(condition)) || (!computes && !Calculator::isPure(condition));
    });
    std::erase_if(rule.body.negative, [&](const Atom& atom) { return !includes(known, variablesOf(atom)); });
    std::erase_if(rule.body.restrictions,
                  [&](const Restriction& each) { return !contains(known, each.variable); });
    return rule;
  }

  std::size_t shapeFor(PredicateId predicate, const Columns& known) {
    for (const std::size_t shape : shapesOf_[predicate]) {
      if (result_.shapes[shape].known == known) return shape;
    }
    Program& program = result_.program;
    std::vector<Type> types;
    for (const unsigned column : known) types.push_back(program.predicates[predicate].types[column]);
    result_.shapes.push_back(
        {predicate, known,
         program.addAuxiliary("possible_" + program.predicates[predicate].name, std::move(types))});
    return shapesOf_[predicate].emplace_back(result_.shapes.size() - 1);
  }

  Atom possibleAtom(const Atom& atom, std::size_t shape) const {
    Atom possible{result_.shapes[shape].facts};
    for (const unsigned column : result_.shapes[shape].known) possible.terms.push_back(atom.terms[column]);
    return possible;
  }

  /// Those that use this shape and no later one.
  void addVersions(const Rule& model, std::size_t newest) {
    const std::vector<Atom>& atoms = model.body.positive;
    if (std::ranges::count(atoms, result_.shapes[newest].of, &Atom::predicate) == 0) return;
    std::vector<Choice> choices(1);
    for (const Atom& atom : atoms) {
      Choice options;
      if (std::ranges::count(blocked_, atom.predicate) == 0) options.emplace_back();
      for (const std::size_t shape : shapesOf_[atom.predicate]) {
        if (shape <= newest) options.emplace_back(shape);
      }
      limitVersions(choices.size() * options.size(), model);
      std::vector<Choice> longer;
      for (const Choice& choice : choices) {
        for (const auto option : options) longer.emplace_back(choice).push_back(option);
      }
      choices = std::move(longer);
    }
    for (const Choice& choice : choices) {
      if (std::ranges::count(choice, std::optional(newest)) > 0) addVersion(model, choice);
    }
  }

  void limitVersions(std::size_t versions, const Rule& model) const {
    constexpr std::size_t kMostVersions = 4096;
    if (versions <= kMostVersions) return;
    throw Error(ErrorCode::LimitExceeded, "a body has too many atoms that recur through an aggregate",
                "In: " + result_.program.describe(model.origin),
                "Move some of them into rules of their own.");
  }

  void addVersion(const Rule& model, const Choice& choice) {
    poll();
    Rule rule = model;
    Body& body = rule.body;
    for (std::size_t a = 0; a < choice.size(); ++a) {
      if (choice[a]) body.positive[a] = possibleAtom(body.positive[a], *choice[a]);
    }
    std::vector<bool> bound = boundByAtoms(rule);
    assignmentsOf(body, bound);
    const auto isUnknown = [&](const auto& literal) {
      return !std::ranges::all_of(variablesOf(literal), [&](Variable variable) { return bound[variable]; });
    };
    std::erase_if(body.negative, isUnknown);
    std::erase_if(body.conditions, isUnknown);
    std::erase_if(body.restrictions, isUnknown);
    // If such a match comes about, the rule itself raises the error.
    for (Condition& condition : body.conditions) condition.onFailure = OnFailure::Reject;

    const Atom& head = model.head[0];
    Columns known = firstColumns(head.terms.size());
    std::erase_if(known,
                  [&](unsigned k) { return head.terms[k].isVariable() && !bound[head.terms[k].variable()]; });
    if (known.size() == head.terms.size()) body.negative.push_back(head);
    const std::size_t conclusion = shapeFor(head.predicate, known);
    rule.head = {possibleAtom(head, conclusion)};
    for (std::size_t a = 0; a < choice.size(); ++a) {
      if (!choice[a]) continue;
      Atom edge = rule.head[0];
      edge.terms.insert(edge.terms.end(), body.positive[a].terms.begin(), body.positive[a].terms.end());
      edge.predicate = result_.program.addAuxiliary("needs", edge.terms.size());
      result_.edges.push_back({edge.predicate, conclusion, *choice[a]});
      rule.head.push_back(std::move(edge));
    }
    result_.rules.push_back(std::move(rule));
  }

  const Recursion& recursion_;
  PossibleFacts result_;
  std::vector<Rule> models_;                        // the rules that get versions
  Goals blocked_;                                   // by gate
  std::vector<std::vector<std::size_t>> shapesOf_;  // by predicate of the models
};

}  // namespace

PossibleFacts possibleFactsOf(const Recursion& recursion) {
  return PossibilityWriter(recursion).take();
}

}  // namespace ontology
