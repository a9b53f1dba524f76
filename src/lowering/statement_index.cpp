// An excerpt has the statements that the query, a constraint, an equality or a cycle through negation depends
// on: no other can change an answer. Types flow the same way, from bodies to heads, with two exceptions. A
// variable that ranges over the domain depends on every predicate. And an untyped constant takes a host type
// from whatever it meets further down. In both cases the excerpt has all statements that are not inert.
//
// A statement is inert if no fact and no type can ever reach its body, and it has no type to give by itself.
#include "pg_ontology/lowering/statement_index.hpp"

#include <algorithm>
#include <boost/unordered/unordered_flat_set.hpp>
#include <map>

#include "call_typing.hpp"
#include "coded_tables.hpp"
#include "marked_sets.hpp"
#include "normal_form.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/language/overloading.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/domain.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "vocabulary.hpp"

namespace ontology {
namespace {

/// Calls `visit(edge)` for each edge of either kind of path. Returns whether a part of it may be empty.
template <class Path, class Visitor>
bool forEachEdge(const Path& path, const Visitor& visit) {
  if (path.kind == Path::Kind::Edge) visit(path.predicate);
  bool optional = path.kind == Path::Kind::ZeroOrMore || path.kind == Path::Kind::ZeroOrOne;
  for (const Path& part : path.parts) optional = forEachEdge(part, visit) || optional;
  return optional;
}

bool isHostColumn(const Source::Column& column) {
  return column.type.kind == Type::Kind::Host;
}

bool givesTypes(const Rule& rule) {
  const auto hasConstant = [](const Atom& atom) {
    return !std::ranges::all_of(atom.terms, &Term::isVariable);
  };
  const auto equatesConstant = [](const Equality& each) {
    return !each.left.isVariable() || !each.right.isVariable();
  };
  return rule.body.positive.empty() || hasTests(rule.body) || std::ranges::any_of(rule.head, hasConstant) ||
         std::ranges::any_of(rule.equalities, equatesConstant);
}

}  // namespace

class StatementIndex::Builder {
 public:
  Builder(StatementIndex& index, Draft& draft)
      : index_(index), draft_(draft), program_(draft.program()), active_(index.statements_.size()) {}

  void run() {
    addPredicates();
    addStatements();
    findLive();
    findCompanies();
    findRoots();
  }

 private:
  void addPredicates() {
    std::uint32_t arguments = 0;
    index_.predicates_.reserve(program_.predicates.size());
    for (std::uint32_t p = 0; p < program_.predicates.size(); ++p) {
      poll();
      const Predicate& predicate = program_.predicates[p];
      const auto arity = static_cast<std::uint32_t>(predicate.arity());
      index_.predicates_.push_back({predicate.auxiliary ? "" : predicate.name, arity, arguments});
      arguments += arity;
      if (predicate.name == kDomainName) domain_ = PredicateId(p);
      std::string_view name = predicate.name;
      index_.named_[predicate.name].push_back(p);
      if (const std::optional<Overload> overload = overloadNamed(name))
        index_.named_[std::string(name = overload->name)].push_back(p);
      if (!localName(name).empty()) index_.named_[std::string(localName(name))].push_back(p);
    }
    sets_.add(arguments);
    arguments_ = arguments;
  }

  void addRule(const Rule& rule) {
    poll();
    IndexedStatement& statement = index_.statements_[rule.origin];
    forEachAtom(rule.body, [&](const Atom& atom) {
      statement.needs.push_back(atom.predicate);
      statement.needsAll = statement.needsAll || atom.predicate == domain_;
    });
    for (const Atom& head : rule.head) {
      statement.fills.push_back(head.predicate);
      if (rule.disjunctive) statement.needs.push_back(head.predicate);
    }
    if (givesTypes(rule) || statement.needsAll) active_[rule.origin] = true;
  }

  void addStatements() {
    for (const Rule& rule : program_.rules) addRule(rule);
    for (const MonadicDefinition& definition : program_.definitions) {
      for (const Rule& rule : definition.rules) addRule(rule);
      index_.statements_[definition.origin].fills.push_back(definition.predicate);
      index_.statements_[definition.origin].needsAll = active_[definition.origin] = true;
    }
    for (const PathDefinition& path : program_.paths) {
      IndexedStatement& statement = index_.statements_[path.origin];
      if (forEachEdge(path.expression, [&](PredicateId edge) { statement.needs.push_back(edge); }))
        statement.needsAll = true;
      active_[path.origin] = true;
    }
    for (std::uint32_t p = 0; p < draft_.facts.size(); ++p) {
      for (const OriginId origin : draft_.facts[p].origins) {
        poll();
        index_.statements_[origin].fills.push_back(p);
        active_[origin] = true;
      }
    }
  }

  std::vector<const Source*> sourcesOf(const Predicate& predicate) const {
    std::vector<const Source*> sources;
    for (const Input& input : predicate.inputs) sources.push_back(&(*program_.sources)[input.source]);
    std::ranges::copy_if(tables_, std::back_inserter(sources),
                         [&](const Source* table) { return codeOf(*table, predicate).has_value(); });
    return sources;
  }

  void findLive() {
    for (const Source& source : *program_.sources) {
      if (source.coding) tables_.push_back(&source);
    }
    const std::size_t count = index_.statements_.size();
    Graph flow(count + program_.predicates.size());  // the statements, then the predicates
    std::vector<std::uint32_t> starts;
    for (std::uint32_t s = 0; s < count; ++s) {
      poll();
      for (const std::uint32_t p : index_.statements_[s].needs) flow[count + p].push_back(s);
      for (const std::uint32_t p : index_.statements_[s].fills) flow[s].push_back(count + p);
      if (active_[s]) starts.push_back(s);
    }
    for (std::size_t p = 0; p < program_.predicates.size(); ++p) {
      poll();
      if (!sourcesOf(program_.predicates[p]).empty()) starts.push_back(count + p);
    }
    active_ = reachable(flow, std::move(starts));
    for (std::uint32_t s = 0; s < count; ++s) {
      if (!active_[s]) continue;
      poll();
      index_.live_.push_back(s);
      for (const std::uint32_t p : index_.statements_[s].fills) index_.predicates_[p].writers.push_back(s);
    }
  }

  void findRoots() {
    bool negates = !program_.definitions.empty();
    for (const Rule& rule : program_.rules) {
      negates = negates || !rule.body.negative.empty();
      if (alwaysMatters(rule) && active_[rule.origin]) index_.roots_.push_back(rule.origin);
    }
    if (!negates) return;
    if (domain_) addDomainRules(program_, *domain_, OriginId());
    for (const Rule* choice : stratify(program_).choices) {
      if (choice->body.negative.empty()) continue;
      index_.roots_.push_back(choice->origin);
      IndexedStatement& statement = index_.statements_[choice->origin];
      statement.needs.insert(statement.needs.end(), statement.fills.begin(), statement.fills.end());
    }
  }

  std::uint32_t argument(std::size_t predicate, std::size_t k) const {
    return index_.predicates_[predicate].firstArgument + k;
  }

  void mark(std::uint32_t member, Term term) {
    if (!term.isVariable() && !draft_.literal(term).isTyped()) sets_.marksOf(member).untypedConstant = true;
  }

  void connect(const Rule& rule) {
    poll();
    const std::uint32_t variables = sets_.add(rule.variables.size());
    forEachAtom(rule, [&](const Atom& atom) {
      for (std::size_t k = 0; k < atom.terms.size(); ++k) {
        if (atom.terms[k].isVariable())
          sets_.unite(argument(atom.predicate, k), variables + atom.terms[k].variable());
      }
    });
    for (const Atom& head : rule.head) {
      for (std::size_t k = 0; k < head.terms.size(); ++k) mark(argument(head.predicate, k), head.terms[k]);
    }
    const auto compare = [&](Term a, Term b, bool equal) {
      if (a.isVariable() && b.isVariable()) sets_.unite(variables + a.variable(), variables + b.variable());
      if (equal && a.isVariable()) mark(variables + a.variable(), b);
      if (equal && b.isVariable()) mark(variables + b.variable(), a);
    };
    for (const Equality& equality : rule.equalities) compare(equality.left, equality.right, true);
    for (const Condition& each : rule.body.conditions) {
      if (each.left.isTerm() && each.right.isTerm())
        compare(each.left.term, each.right.term, each.comparison == Comparison::Equal);
      // What is computed may be of a type of the host.
      const Term side = each.left.isTerm() ? each.left.term : each.right.term;
      if (each.left.isTerm() != each.right.isTerm() && side.isVariable())
        sets_.marksOf(variables + side.variable()).hostColumn = true;
    }
  }

  /// Through a path or a definition, any of its arguments may meet any other, and any constant.
  void connectAll(OriginId origin) {
    const std::uint32_t all = sets_.add(1);
    sets_.marksOf(all).untypedConstant = true;
    const IndexedStatement& statement = index_.statements_[origin];
    for (const auto* predicates : {&statement.needs, &statement.fills}) {
      for (const std::uint32_t p : *predicates) {
        for (std::size_t k = 0; k < index_.predicates_[p].arity; ++k) sets_.unite(all, argument(p, k));
      }
    }
  }

  void findCompanies() {
    const auto hasHostColumn = [](const Source& source) {
      return std::ranges::any_of(source.columns, isHostColumn);
    };
    if (!mayHaveHostValues(program_)) return;
    index_.codesHostColumn_ =
        std::ranges::any_of(tables_, [&](const Source* table) { return hasHostColumn(*table); });
    for (std::size_t p = 0; p < program_.predicates.size(); ++p) {
      poll();
      const std::size_t arity = program_.predicates[p].arity();
      for (const Source* source : sourcesOf(program_.predicates[p])) {
        for (std::size_t k = 0; k < std::min(arity, source->columns.size()); ++k) {
          if (isHostColumn(source->columns[k])) sets_.marksOf(argument(p, k)).hostColumn = true;
        }
      }
      for (std::size_t i = 0; p < draft_.facts.size() && i < draft_.facts[p].values.size(); ++i)
        mark(argument(p, i % arity), draft_.facts[p].values[i]);
    }
    for (const Rule& rule : program_.rules) {
      if (active_[rule.origin]) connect(rule);
    }
    for (const PathDefinition& path : program_.paths) connectAll(path.origin);
    for (const MonadicDefinition& definition : program_.definitions) connectAll(definition.origin);
    for (std::uint32_t a = 0; a < arguments_; ++a) index_.companies_.push_back(sets_.marksOf(a));
  }

  StatementIndex& index_;
  Draft& draft_;
  Program& program_;
  std::vector<bool> active_;  // by statement: whether it is known not to be inert
  std::vector<const Source*> tables_;
  std::optional<PredicateId> domain_;
  MarkedSets<Company> sets_;  // the arguments, then variables
  std::uint32_t arguments_ = 0;
};

class StatementIndex::Search {
 public:
  explicit Search(const StatementIndex& index) : index_(index) {}

  /// False if it adds facts to a stored predicate.
  bool addLocal(const ast::Statement& statement) {
    poll();
    variables_.clear();
    if (const auto* query = std::get_if<ast::Query>(&statement.content)) {
      for (std::size_t k = 0; k < query->answer.size(); ++k) put(localArgument("?", k), query->answer[k]);
      addBody(query->body);
      return true;
    }
    if (const auto* definition = std::get_if<ast::Definition>(&statement.content)) {
      needsAll_ = true;
      for (const ast::Rule& rule : definition->rules) addBody(rule.body);
      return need(definition->name).empty();
    }
    const auto& rule = std::get<ast::Rule>(statement.content);
    addBody(rule.body);
    for (const ast::Equality& equality : rule.equalities) compare(equality.left, equality.right, true);
    return std::ranges::all_of(rule.head, [&](const ast::Atom& head) {
      for (std::size_t k = 0; k < head.terms.size(); ++k)
        put(localArgument(head.predicate, k), head.terms[k]);
      return need(head.predicate).empty();
    });
  }

  std::optional<Excerpt> finish() {
    for (const std::uint32_t root : index_.roots_) include(root);
    for (const std::uint32_t member : members_)
      needsAll_ = needsAll_ || sets_.marksOf(member).typesBackwards();
    while (!pending_.empty() && !needsAll_) {
      const std::uint32_t predicate = pending_.back();
      pending_.pop_back();
      for (const std::uint32_t writer : index_.predicates_[predicate].writers) include(writer);
    }
    if (needsAll_ && isMost(index_.live_.size())) return std::nullopt;
    if (needsAll_) {
      for (const std::uint32_t statement : index_.live_) include(statement);
    }
    if (isMost(included_.size())) return std::nullopt;

    Excerpt excerpt{{included_.begin(), included_.end()}};
    std::ranges::sort(excerpt.statements);
    std::vector<std::uint32_t> declared(mentioned_.begin(), mentioned_.end());
    std::ranges::sort(declared);
    std::vector<ast::Atom>& atoms = std::get<ast::Rule>(excerpt.declaration.content).body.positive;
    for (const std::uint32_t p : declared) {
      poll();
      const IndexedPredicate& predicate = index_.predicates_[p];
      if (!predicate.name.empty())
        atoms.push_back(
            {predicate.name, std::vector<ast::Term>(predicate.arity, {ast::Term::Kind::Anonymous})});
    }
    return excerpt;
  }

 private:
  /// Then copying them would cost more than lowering the others.
  bool isMost(std::size_t count) const {
    constexpr std::size_t kFew = 1000;
    return count > kFew && count > index_.statements_.size() / 3 * 2;
  }

  void mention(std::uint32_t p) {
    if (!mentioned_.insert(p).second || index_.companies_.empty()) return;
    const IndexedPredicate& predicate = index_.predicates_[p];
    for (std::size_t k = 0; k < predicate.arity; ++k)
      needsAll_ = needsAll_ || index_.companies_[predicate.firstArgument + k].typesBackwards();
  }

  void need(std::uint32_t predicate) {
    mention(predicate);
    if (needed_.insert(predicate).second) pending_.push_back(predicate);
  }

  /// Returns the stored predicates that the name may stand for.
  std::span<const std::uint32_t> need(const std::string& name) {
    needsAll_ = needsAll_ || name == kDomainName;
    const auto found = index_.named_.find(name);
    if (found == index_.named_.end()) return {};
    for (const std::uint32_t predicate : found->second) need(predicate);
    return found->second;
  }

  void include(std::uint32_t s) {
    poll();
    if (!included_.insert(s).second) return;
    const IndexedStatement& statement = index_.statements_[s];
    needsAll_ = needsAll_ || statement.needsAll;
    for (const std::uint32_t predicate : statement.needs) need(predicate);
    for (const std::uint32_t predicate : statement.fills) mention(predicate);
  }

  std::uint32_t newMember() { return members_.emplace_back(sets_.add(1)); }

  std::uint32_t localArgument(const std::string& name, std::size_t k) {
    const auto [entry, isNew] = arguments_.try_emplace({name, k});
    if (!isNew) return entry->second;
    entry->second = newMember();
    Company& company = sets_.marksOf(entry->second);
    const std::span<const std::uint32_t> stored = need(name);
    company.hostColumn = stored.empty() && name != "?" && index_.codesHostColumn_;
    for (const std::uint32_t p : stored) {
      const IndexedPredicate& predicate = index_.predicates_[p];
      if (k < predicate.arity && !index_.companies_.empty())
        company.add(index_.companies_[predicate.firstArgument + k]);
    }
    return entry->second;
  }

  /// Nothing for a constant or a parameter.
  std::optional<std::uint32_t> variable(const ast::Term& term) {
    using Kind = ast::Term::Kind;
    if (term.kind == Kind::Text || term.kind == Kind::Number || term.kind == Kind::Parameter)
      return std::nullopt;
    if (term.kind == Kind::Anonymous) return newMember();
    const auto [entry, isNew] = variables_.try_emplace(term.text);
    if (isNew) entry->second = newMember();
    return entry->second;
  }

  void match(std::uint32_t member, const ast::Term& term) {
    if (const auto other = variable(term)) sets_.unite(member, *other);
  }

  void put(std::uint32_t member, const ast::Term& term) {
    match(member, term);
    if (term.kind == ast::Term::Kind::Text || term.kind == ast::Term::Kind::Parameter)
      sets_.marksOf(member).untypedConstant = true;
  }

  void compare(const ast::Term& a, const ast::Term& b, bool equal) {
    const std::uint32_t both = newMember();
    for (const ast::Term* side : {&a, &b}) equal ? put(both, *side) : match(both, *side);
  }

  void addAtom(const ast::Atom& atom) {
    poll();
    if (!atom.path) {
      need(atom.predicate);
      for (std::size_t k = 0; k < atom.terms.size(); ++k)
        match(localArgument(atom.predicate, k), atom.terms[k]);
      return;
    }
    const std::uint32_t all = newMember();
    for (const ast::Term& term : atom.terms) match(all, term);
    const auto addEdge = [&](const std::string& edge) {
      for (const std::size_t k : {0, 1}) sets_.unite(all, localArgument(edge, k));
    };
    if (forEachEdge(*atom.path, addEdge)) needsAll_ = true;
  }

  void addBody(const ast::Body& body) {
    for (const ast::Atom& atom : body.positive) addAtom(atom);
    for (const ast::Atom& atom : body.negative) addAtom(atom);
    for (const ast::Condition& each : body.conditions) {
      if (each.left.isTerm() && each.right.isTerm())
        compare(each.left.term, each.right.term, each.comparison == Comparison::Equal);
      addBraces(each.left);
      addBraces(each.right);
    }
  }

  void addBraces(const ast::Expression& expression) {
    for (const ast::Expression& operand : expression.operands) addBraces(operand);
    for (const ast::Body& body : expression.body) addBody(body);
  }

  const StatementIndex& index_;
  boost::unordered_flat_set<std::uint32_t> included_;   // statements
  boost::unordered_flat_set<std::uint32_t> needed_;     // predicates
  boost::unordered_flat_set<std::uint32_t> mentioned_;  // predicates
  std::vector<std::uint32_t> pending_;
  bool needsAll_ = false;

  // What the query connects.
  MarkedSets<Company> sets_;
  std::vector<std::uint32_t> members_;
  std::map<std::pair<std::string, std::size_t>, std::uint32_t> arguments_;
  std::map<std::string, std::uint32_t> variables_;  // of the statement at hand
};

StatementIndex::StatementIndex(std::span<const ast::Statement> stored,
                               std::shared_ptr<const std::vector<Source>> sources)
    : statements_(stored.size()) {
  Draft draft;
  draft.program().sources = std::move(sources);
  draft.describeStatement = [](OriginId /*origin*/) { return std::string(); };
  Dictionary numbers;
  translate({.stored = stored}, draft, numbers);
  orderDefinitions(draft);
  Builder(*this, draft).run();
}

std::optional<Excerpt> StatementIndex::excerptFor(std::span<const ast::Statement> local) const {
  Search search(*this);
  const bool addsNothing =
      std::ranges::all_of(local, [&](const ast::Statement& statement) { return search.addLocal(statement); });
  return addsNothing ? search.finish() : std::nullopt;
}

}  // namespace ontology
