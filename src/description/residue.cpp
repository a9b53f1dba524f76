#include "pg_ontology/description/residue.hpp"

#include <map>

#include "facts.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/rewrite/terms.hpp"

namespace ontology::description {
namespace {

/// Writes the languages of complex roles as paths.
class PathWriter {
 public:
  explicit PathWriter(const RoleBox& roles) : roles_(roles) {}

  std::optional<PathExpression> pathOf(Role role) && {
    PathExpression path = write(role);
    return steps_ > kMostSteps ? std::nullopt : std::optional(std::move(path));
  }

 private:
  using Kind = PathExpression::Kind;
  static constexpr std::size_t kMostSteps = 2000;

  PathExpression write(Role role) {
    PathExpression edge{Kind::Edge, roles_.predicateOf(role).value()};
    if (role != forwards(role)) edge = {Kind::Inverse, {}, {edge}};
    const RoleBox::Language* language = roles_.languageOf(role);
    if (++steps_ > kMostSteps || language == nullptr) return edge;
    PathExpression middle = anyOf(language->words);
    middle.parts.push_back(std::move(edge));
    PathExpression once{Kind::Sequence};
    if (!language->before.empty()) once.parts.push_back({Kind::ZeroOrMore, {}, {anyOf(language->before)}});
    once.parts.push_back(std::move(middle));
    if (!language->after.empty()) once.parts.push_back({Kind::ZeroOrMore, {}, {anyOf(language->after)}});
    return language->transitive ? PathExpression{Kind::OneOrMore, {}, {std::move(once)}} : once;
  }

  PathExpression anyOf(const std::vector<Roles>& words) {
    PathExpression any{Kind::Alternative};
    for (const Roles& word : words) {
      PathExpression& sequence = any.parts.emplace_back(PathExpression{Kind::Sequence});
      for (const Role letter : word) sequence.parts.push_back(write(letter));
    }
    return any;
  }

  const RoleBox& roles_;
  std::size_t steps_ = 0;
};

class ResidueWriter {
 public:
  ResidueWriter(const Theory& theory, Program facts, Roots& roots, TypeGraph& types)
      : theory_(theory),
        clauses_(theory.clauses),
        program_(std::move(facts)),
        roots_(roots),
        types_(types),
        read_(program_.predicates.size()) {
    for (const auto* rules : {&theory.program.rules, &theory.closure}) {
      for (const Rule& rule : *rules)
        forEachAtom(rule.body, [&](const Atom& atom) { read_[atom.predicate] = true; });
    }
    for (const std::vector<bool>& letters : theory.reach.detours) {
      for (std::size_t r = 0; r < letters.size(); ++r) {
        if (letters[r]) read_[clauses_.roles.predicateOf(Role(r)).value()] = true;
      }
    }
  }

  std::optional<Program> run() && {
    program_.rules = theory_.program.rules;
    const std::vector<TypeId> tops = roots_.types();
    const bool endless = addTrees(tops);
    addFacts(tops);
    if (!endless) {
      program_.rules.insert(program_.rules.end(), theory_.closure.begin(), theory_.closure.end());
    } else if (!readPaths()) {
      return std::nullopt;
    }
    return std::move(program_);
  }

 private:
  bool isRead(std::optional<PredicateId> predicate) const { return predicate && read_[*predicate]; }

  bool hasLetter(RoleSet roles, const std::vector<bool>& letters) const {
    return std::ranges::any_of(types_.roleSets[roles], [&](Role role) { return letters[role]; });
  }

  /// Whether a match of a rule can use the edge.
  bool isVisible(const TypeGraph::Link& link) {
    const Reach& reach = theory_.reach;
    const auto goesDownAndUp = [&](const std::vector<bool>& letters) {
      return hasLetter(link.roles, letters) && hasLetter(types_.roleSets.inverted(link.roles), letters);
    };
    return !link.merged && (!reach.anchored || hasLetter(link.roles, reach.letters) ||
                            std::ranges::any_of(reach.detours, goesDownAndUp));
  }

  void addEdge(RoleSet roles, Term from, Term to, std::vector<Atom>& atoms) const {
    for (const Role role : types_.roleSets[roles]) {
      if (const std::optional<PredicateId> predicate = clauses_.roles.predicateOf(role); isRead(predicate))
        atoms.push_back({*predicate, role == forwards(role) ? std::vector{from, to} : std::vector{to, from}});
    }
  }

  void addLabel(TypeId type, Term value, std::vector<Atom>& atoms) {
    for (const Concept c : types_[type].label) {
      if (isRead(clauses_[c].predicate)) atoms.push_back({*clauses_[c].predicate, {value}});
      const auto* loop = clauses_.demandOf<demand::Loop>(c);
      if (loop != nullptr && isRead(clauses_.roles.predicateOf(loop->role)))
        atoms.push_back({*clauses_.roles.predicateOf(loop->role), {value, value}});
    }
  }

  /// Returns whether they go on without end.
  bool addTrees(const std::vector<TypeId>& tops) {
    const Variable x(0);
    const Variable y(1);
    const Rule model{
        .variables = {"X", "Y"},
        .origin = theory_.program.rules.empty() ? OriginId() : theory_.program.rules.front().origin};
    std::vector<TypeId> pending;
    const auto predicateOf = [&](TypeId type) {
      const auto [entry, isNew] = typePredicates_.try_emplace(type);
      if (isNew) entry->second = program_.addAuxiliary("type", 1, Predicate::Role::Type);
      if (isNew) pending.push_back(type);
      return entry->second;
    };
    for (const TypeId top : tops) {
      if (std::ranges::any_of(types_[top].links,
                              [&](const TypeGraph::Link& link) { return isVisible(link); }))
        predicateOf(top);
    }
    std::map<TypeGraph::PortId, PredicateId> parents;
    Graph below(types_.size());
    while (!pending.empty()) {
      const TypeId type = pending.back();
      pending.pop_back();
      for (const TypeGraph::Link& link : types_[type].links) {
        poll();
        if (!isVisible(link)) continue;
        below[type].push_back(types_.targetOf(link));
        const auto [parent, isNew] = parents.try_emplace(*link.port);
        if (isNew) {
          parent->second = program_.addAuxiliary("link", 1);
          Rule rule =
              derivedRule(model, {predicateOf(types_.targetOf(link)), {y}}, {{{parent->second, {x}}}});
          addEdge(link.roles, x, y, rule.head);
          addLabel(types_.targetOf(link), y, rule.head);
          program_.rules.push_back(std::move(rule));
        }
        program_.rules.push_back(derivedRule(model, {parent->second, {x}}, {{{predicateOf(type), {x}}}}));
      }
    }
    return std::ranges::count(stronglyConnected(below).cyclic, true) > 0;
  }

  void addFacts(const std::vector<TypeId>& tops) {
    std::vector<Facts> facts(program_.predicates.size());
    const auto add = [&](PredicateId predicate, std::initializer_list<Value> values) {
      ++facts[predicate].count;
      facts[predicate].values.insert(facts[predicate].values.end(), values);
    };
    boost::unordered_flat_map<TypeId, Goals> shown;
    for (const TypeId type : tops) {
      Goals& predicates = shown[type];
      if (typePredicates_.contains(type)) predicates.push_back(typePredicates_.at(type));
      for (const Concept c : types_[type].label) {
        if (isRead(clauses_[c].predicate)) predicates.push_back(*clauses_[c].predicate);
      }
    }
    roots_.forEach([&](const Roots::Root& root) {
      poll();
      for (const PredicateId predicate : shown.at(root.type)) add(predicate, {root.name});
      for (const auto& [to, roles] : root.edges) {
        for (const Role role : types_.roleSets[roles]) {
          const std::optional<PredicateId> predicate = clauses_.roles.predicateOf(role);
          if (role == forwards(role) && isRead(predicate) && roots_.isLive(to))
            add(*predicate, {root.name, roots_[to].name});
        }
      }
    });
    for (const TypeId type : types_.below(tops)) {
      for (const Concept c : types_[type].demands) {
        if (const auto* signal = clauses_.demandOf<demand::Signal>(c)) add(signal->predicate, {});
      }
    }
    for (std::size_t p = 0; p < facts.size(); ++p) {
      std::shared_ptr<const Facts>& stated = program_.predicates[p].facts;
      if (facts[p].count > 0) {
        stated = std::make_shared<const Facts>(std::move(facts[p]));
      } else if (feedOf(PredicateId(p), clauses_)) {
        stated = nullptr;
      } else if (stated != nullptr && roots_.hasMerged()) {
        Facts renamed = *stated;
        for (Value& value : renamed.values) value = roots_.nameOf(value);
        stated = std::make_shared<const Facts>(std::move(renamed));
      }
    }
    for (const auto& [name, alias] : roots_.aliases())
      program_.rules.push_back({.equalities = {{name, alias}}, .mergesNames = true});
  }

  /// Chains would span the bags of endless trees, and paths are made for that.
  bool readPaths() {
    std::map<PredicateId, PredicateId> paths;
    std::vector<PathDefinition> written;
    bool fits = true;
    for (const Rule& rule : theory_.program.rules) {
      forEachAtom(rule.body, [&](const Atom& atom) {
        const std::optional<Role> role = clauses_.roles.find(atom.predicate);
        if (!role || clauses_.roles.languageOf(*role) == nullptr || paths.contains(atom.predicate)) return;
        std::optional<PathExpression> path = PathWriter(clauses_.roles).pathOf(*role);
        fits = fits && path;
        if (!path) return;
        const Predicate original = program_.predicates[atom.predicate];
        paths[atom.predicate] = program_.addAuxiliary(original.name, original.types, Predicate::Role::Path);
        written.push_back({paths[atom.predicate], *std::move(path), rule.origin});
      });
    }
    redirectReaders(program_, paths);
    program_.paths = std::move(written);
    return fits;
  }

  const Theory& theory_;
  const Clauses& clauses_;
  Program program_;
  Roots& roots_;
  TypeGraph& types_;
  std::vector<bool> read_;
  std::map<TypeId, PredicateId> typePredicates_;
};

}  // namespace

std::optional<Program> residueOf(const Theory& theory, Program facts, Roots& roots, TypeGraph& types) {
  return ResidueWriter(theory, std::move(facts), roots, types).run();
}

std::vector<Value> stateBlanks(const Theory& theory, Program& facts, Dictionary& dictionary) {
  std::vector<Value> blanks;
  std::map<PredicateId, Facts> extended;
  for (const Rule& rule : theory.blanks) {
    const std::size_t first = blanks.size();
    while (blanks.size() < first + rule.variables.size()) blanks.push_back(dictionary.freshUnknown());
    for (const Atom& atom : rule.head) {
      poll();
      const auto [entry, isNew] = extended.try_emplace(atom.predicate);
      if (const auto& stated = facts.predicates[atom.predicate].facts; isNew && stated != nullptr)
        entry->second = {stated->count, stated->values};
      ++entry->second.count;
      for (const Term term : atom.terms)
        entry->second.values.push_back(term.isVariable() ? blanks[first + term.variable()] : term.value());
    }
  }
  for (auto& [predicate, all] : extended)
    facts.predicates[predicate].facts = std::make_shared<const Facts>(std::move(all));
  return blanks;
}

}  // namespace ontology::description
