#include "pg_ontology/analysis/unfolding.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/domain.hpp"
#include "pg_ontology/logic/literals.hpp"

namespace ontology {
namespace {

class Unfolder {
 public:
  explicit Unfolder(Program& program) : program_(program) {}

  void unfold(const PathDefinition& path) {
    origin_ = path.origin;
    addStep({path.predicate, {kFrom, kTo}}, {{predicateFor(path.expression), {kFrom, kTo}}});
  }

  /// Rudolph and Krötzsch, "Flag & Check", Definition 7: each colour carries the flags.
  void unfold(const MonadicDefinition& definition) {
    origin_ = definition.origin;
    Variables flags;
    while (flags.size() < program_.predicates[definition.predicate].arity()) flags.emplace_back(flags.size());
    std::map<PredicateId, PredicateId> widened{{definition.hit, definition.predicate}};
    for (const PredicateId colour : definition.colours) {
      widened[colour] = program_.addAuxiliary(program_.predicates[colour].name, flags.size() + 1);
    }
    const auto widen = [&](Atom& atom) {
      const auto found = widened.find(atom.predicate);
      if (found == widened.end()) return;
      atom.predicate = found->second;
      atom.terms.insert(atom.terms.end(), flags.begin(), flags.end());
    };
    for (Rule rule : definition.rules) {
      poll();
      std::ranges::for_each(rule.head, widen);
      std::ranges::for_each(rule.body.positive, widen);
      for (const Variable flag : subtract(flags, variablesOf(rule.body.positive))) {
        rule.body.positive.push_back({domain(), {flag}});
      }
      program_.rules.push_back(std::move(rule));
    }
  }

 private:
  static constexpr Variable kFrom{0};
  static constexpr Variable kVia{1};
  static constexpr Variable kTo{2};

  PredicateId predicateFor(const PathExpression& path) {
    using Kind = PathExpression::Kind;
    poll();
    if (path.kind == Kind::Edge) return path.predicate;
    const PredicateId whole = program_.addAuxiliary("$path", 2);
    const Atom head{whole, {kFrom, kTo}};
    PredicateId part = predicateFor(path.parts.at(0));
    for (std::size_t i = 1; i < path.parts.size(); ++i) {
      const PredicateId next = predicateFor(path.parts[i]);
      if (path.kind == Kind::Alternative) {
        addStep(head, {{next, {kFrom, kTo}}});
      } else {
        const PredicateId prefix = std::exchange(part, program_.addAuxiliary("$path", 2));
        addStep({part, {kFrom, kTo}}, {{prefix, {kFrom, kVia}}, {next, {kVia, kTo}}});
      }
    }
    addStep(head, {path.kind == Kind::Inverse ? Atom{part, {kTo, kFrom}} : Atom{part, {kFrom, kTo}}});
    if (path.kind == Kind::ZeroOrMore || path.kind == Kind::OneOrMore) {
      addStep(head, {{whole, {kFrom, kVia}}, {part, {kVia, kTo}}});
    }
    if (path.kind == Kind::ZeroOrMore || path.kind == Kind::ZeroOrOne) {
      addStep({whole, {kFrom, kFrom}}, {{domain(), {kFrom}}});
    }
    return whole;
  }

  void addStep(Atom head, std::vector<Atom> body) {
    program_.rules.push_back(
        {.head = {std::move(head)},
         .body = {.positive = std::move(body)},
         .variables = {"the start of a path", "a node along a path", "the end of a path"},
         .origin = origin_});
  }

  PredicateId domain() {
    if (!domain_) domain_ = addDomain(program_, origin_);
    return *domain_;
  }

  Program& program_;
  OriginId origin_;
  std::optional<PredicateId> domain_;
};

}  // namespace

std::optional<Program> unfolded(const Program& program) {
  if (!program.aggregates.empty()) {
    Program plain = program;
    for (const Aggregate& aggregate : std::exchange(plain.aggregates, {}))
      plain.rules.push_back(standInRule(program, aggregate));
    return unfolded(plain).value_or(plain);
  }
  if (program.paths.empty() && program.definitions.empty()) return std::nullopt;
  std::vector<std::uint32_t> read;
  for (const Rule& rule : program.rules) {
    if (rule.observer) continue;
    forEachAtom(rule.body, [&](const Atom& atom) { read.push_back(atom.predicate); });
  }
  const std::vector<bool> reached = reachable(dependencyGraph(program), std::move(read));
  const auto isNeeded = [&](const auto& each) { return reached[each.predicate]; };
  if (std::ranges::none_of(program.paths, isNeeded) && std::ranges::none_of(program.definitions, isNeeded)) {
    return std::nullopt;
  }
  Program result = program;
  Unfolder unfolder(result);
  for (const PathDefinition& path : program.paths) {
    if (isNeeded(path)) unfolder.unfold(path);
  }
  for (const MonadicDefinition& definition : program.definitions) {
    if (isNeeded(definition)) unfolder.unfold(definition);
  }
  std::erase_if(result.paths, isNeeded);
  std::erase_if(result.definitions, isNeeded);
  return result;
}

}  // namespace ontology
