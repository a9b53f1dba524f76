#include "pg_ontology/cli/store/signature.hpp"

#include <algorithm>

#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"
#include "pg_ontology/language/braces.hpp"

namespace ontology::cli {
namespace {

/// The least set of predicates that may have facts. Negation, comparisons and arguments are not looked at.
class Filling {
 public:
  Filling(const Stored& stored, const Signature& signature) : signature_(signature) {
    filled_.insert("$term");
    for (const Binding& binding : stored.bindings) filled_.insert(signature.resolve(binding.predicate));
    for (const std::string& predicate : signature.predicates())
      for (const Binding& table : stored.codedTables)
        if (predicate.starts_with(table.prefix()) && !isAuxiliary(predicate) &&
            signature.arityOf(predicate) == table.columns.size())
          filled_.insert(predicate);
    std::map<std::string, std::vector<const ast::Statement*>> readers;
    std::vector<const ast::Statement*> open;
    for (const ast::Statement& statement : stored.statements) {
      open.push_back(&statement);
      forEachClause(statement, [&](const auto&, const ast::Body& body) {
        for (const ast::Atom& atom : body.positive)
          for (const std::string& name : predicatesOf(atom))
            readers[signature.resolve(name)].push_back(&statement);
      });
    }
    while (!open.empty()) {
      const ast::Statement* statement = open.back();
      open.pop_back();
      for (const std::string& name : derivedBy(*statement))
        if (filled_.insert(name).second) open.insert(open.end(), readers[name].begin(), readers[name].end());
    }
  }

  bool has(const std::string& predicate) const { return filled_.contains(signature_.resolve(predicate)); }

 private:
  bool mayMatch(const ast::Path& path) const {
    using Kind = ast::Path::Kind;
    const auto part = [&](const ast::Path& inner) { return mayMatch(inner); };
    if (path.kind == Kind::Edge) return has(path.predicate);
    if (path.kind == Kind::Alternative) return std::any_of(path.parts.begin(), path.parts.end(), part);
    return path.kind == Kind::ZeroOrMore || path.kind == Kind::ZeroOrOne ||
           std::all_of(path.parts.begin(), path.parts.end(), part);
  }

  bool mayFire(const ast::Rule& rule, const std::set<std::string>& colours = {}) const {
    return std::all_of(rule.body.positive.begin(), rule.body.positive.end(), [&](const ast::Atom& atom) {
      return atom.path ? mayMatch(*atom.path) : colours.contains(atom.predicate) || has(atom.predicate);
    });
  }

  bool mayHit(const ast::Definition& definition) const {
    std::set<std::string> colours;
    for (bool grew = true; grew;) {
      grew = false;
      for (const ast::Rule& rule : definition.rules)
        if (mayFire(rule, colours))
          for (const ast::Atom& atom : rule.head) grew |= colours.insert(atom.predicate).second;
    }
    return colours.contains("hit");
  }

  std::vector<std::string> derivedBy(const ast::Statement& statement) const {
    std::vector<std::string> names;
    if (const auto* definition = std::get_if<ast::Definition>(&statement.content);
        definition != nullptr && mayHit(*definition))
      names.push_back(signature_.resolve(definition->name));
    if (const auto* rule = std::get_if<ast::Rule>(&statement.content); rule != nullptr && mayFire(*rule))
      for (const ast::Atom& atom : rule->head) names.push_back(signature_.resolve(atom.predicate));
    return names;
  }

  const Signature& signature_;
  std::set<std::string> filled_;
};

}  // namespace

Signature::Signature(const Stored& stored, std::span<const ast::Statement> more) {
  for (const Binding& binding : stored.bindings) arities_.emplace(binding.predicate, binding.columns.size());
  for (const std::span<const ast::Statement> statements : {std::span(stored.statements), more}) {
    for (const ast::Statement& statement : statements) {
      if (const auto* definition = std::get_if<ast::Definition>(&statement.content))
        arities_.emplace(definition->name, definition->flags.size());
      const std::set<std::string> hidden = privatePredicates(statement);
      forEachClause(statement, [&](const std::vector<ast::Atom>& head, const ast::Body& body) {
        const auto learn = [&](const ast::Atom& atom) {
          for (const std::string& name : predicatesOf(atom))
            if (!hidden.contains(name)) arities_.emplace(name, atom.terms.size());
        };
        for (const ast::Atom& atom : head) learn(atom);
        ast::forEachAtom(body, learn);
      });
    }
  }
  for (const auto& [name, arity] : arities_)
    if (localName(name) != name && name.find_first_of("#/") != std::string::npos)
      iris_.emplace(localName(name), name);
}

const std::string& Signature::resolve(const std::string& name) const {
  return iris_.count(name) == 1 ? iris_.find(name)->second : name;
}

std::optional<std::size_t> Signature::arityOf(const std::string& name) const {
  const auto found = arities_.find(resolve(name));
  return found == arities_.end() ? std::nullopt : std::optional(found->second);
}

std::string Signature::shorten(const std::string& predicate) const {
  const std::string local(localName(predicate));
  return resolve(local) == predicate ? local : predicate;
}

std::set<std::string> Signature::predicates() const {
  std::set<std::string> resolved;
  for (const auto& [name, arity] : arities_) resolved.insert(resolve(name));
  return resolved;
}

std::set<std::string> privatePredicates(const ast::Statement& statement) {
  std::set<std::string> names;
  if (const auto* definition = std::get_if<ast::Definition>(&statement.content))
    for (const ast::Rule& rule : definition->rules)
      for (const ast::Atom& atom : rule.head) names.insert(atom.predicate);
  return names;
}

std::set<std::string> objectPropertiesOf(const Stored& stored) {
  std::set<std::string> properties;
  for (const ast::Statement& statement : stored.statements) {
    const auto* rule = std::get_if<ast::Rule>(&statement.content);
    if (rule == nullptr || rule->body.positive.size() != 1) continue;
    const ast::Atom& read = rule->body.positive.front();
    for (const ast::Atom& atom : rule->head)
      if (atom.predicate == kThing && read.terms.size() == 2 &&
          read.terms.back().text == atom.terms.front().text)
        properties.insert(read.predicate);
  }
  return properties;
}

std::vector<std::string> unfillablePredicates(const Stored& stored) {
  const Signature signature(stored);
  const Filling filling(stored, signature);
  std::vector<std::string> names;
  for (const std::string& predicate : signature.predicates())
    if (!filling.has(predicate) && !isAuxiliary(predicate) && reservedName(predicate).empty())
      names.push_back(signature.shorten(predicate));
  std::sort(names.begin(), names.end());
  return names;
}

}  // namespace ontology::cli
