#include "pg_ontology/cli/sparql/origins.hpp"

#include <algorithm>

#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/owl/assertions.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"
#include "pg_ontology/cli/store/mixed_types.hpp"
#include "pg_ontology/cli/store/places.hpp"
#include "pg_ontology/language/overloading.hpp"

namespace ontology::cli {
namespace {

bool mayBeEmpty(const ast::Path& path) {
  using Kind = ast::Path::Kind;
  if (path.kind == Kind::Edge) return false;
  if (path.kind == Kind::ZeroOrMore || path.kind == Kind::ZeroOrOne) return true;
  return path.kind == Kind::Alternative ? std::ranges::any_of(path.parts, mayBeEmpty)
                                        : std::ranges::all_of(path.parts, mayBeEmpty);
}

using Arguments = std::vector<std::pair<std::string, std::size_t>>;

/// Adds the arguments in which a walk of at least one step can start (0) or end (1).
void addEnds(const ast::Path& path, std::size_t side, Arguments& ends) {
  using Kind = ast::Path::Kind;
  if (path.kind == Kind::Edge) ends.emplace_back(path.predicate, side);
  for (std::size_t i = 0; i < path.parts.size(); ++i) {
    const ast::Path& part = path.parts[side == 0 ? i : path.parts.size() - 1 - i];
    addEnds(part, path.kind == Kind::Inverse ? 1 - side : side, ends);
    if (path.kind == Kind::Sequence && !mayBeEmpty(part)) return;
  }
}

/// The class or property whose facts the predicate holds.
std::string rdfNameOf(std::string_view predicate) {
  if (predicate == kIndividual) return kThing;
  const std::optional<Overload> overload = overloadNamed(wholeOf(predicate));
  return std::string(overload ? overload->name : wholeOf(predicate));
}

bool isNamedVariable(const ast::Term& term) {
  return term.kind == ast::Term::Kind::Variable;
}

/// Only the server knows the type of a call, so that counts as several.
std::set<Inlet> inletsOfResult(const ast::Expression& computed) {
  using Kind = ast::Expression::Kind;
  const Inlet text{.type = "text"};
  const Inlet number{.type = "numeric"};
  if (computed.kind == Kind::Plain) return {computed.op == Operator::Concatenate ? text : number};
  if (computed.kind == Kind::Aggregate && computed.name == "count") return {number};
  return {text, number};
}

}  // namespace

void Origin::add(const Origin& other) {
  inlets.insert(other.inlets.begin(), other.inlets.end());
  invented |= other.invented;
  blanks |= other.blanks;
  unmarkedBlanks |= other.unmarkedBlanks;
  merged |= other.merged;
}

bool mayBeEmptyPath(const ast::Atom& atom) {
  return atom.path && mayBeEmpty(*atom.path);
}

Origins::Origins(const Stored& stored, const std::set<std::string>& imported)
    : signature_(stored), everything_(junction({})) {
  for (const Binding& binding : stored.bindings) {
    const std::string predicate = signature_.resolve(binding.predicate);
    for (std::size_t i = 0; i < binding.columns.size(); ++i) {
      const Column& column = binding.columns[i];
      Origin& own = junctions_[position(predicate, i)].own;
      own.inlets.insert({rdfNameOf(predicate), i, column.type, imported.contains(binding.relation)});
      own.invented |= column.nullable && !binding.skipsNulls;
      if (!binding.labelled || familyOf(column.type) != "text") continue;
      own.blanks = true;
      own.unmarkedBlanks |= !imported.contains(binding.relation);
    }
  }
  for (const std::string& property : objectPropertiesOf(stored))
    objectProperties_.insert(rdfNameOf(property));
  std::vector<ast::Statement> statements = stored.statements;
  const Stored columns{.bindings = stored.bindings};
  const Places places(columns, statements);
  for (const auto& [term, place] : places.constants())
    if (const auto families = place->columnFamilies(); families.size() == 1 && !families.contains("numeric"))
      quotedTypes_[term] = place->columns.front().second->type;

  for (const ast::Statement& statement : statements) {
    if (const auto* definition = std::get_if<ast::Definition>(&statement.content))
      definitions_.insert(signature_.resolve(definition->name));
    forEachClause(statement, [&](const std::vector<ast::Atom>& head, const ast::Body&) {
      for (const ast::Atom& atom : head)
        for (std::size_t i = 0; i < atom.terms.size(); ++i) position(atom.predicate, i);
    });
  }
  for (const ast::Statement& statement : statements)
    if (const auto* rule = std::get_if<ast::Rule>(&statement.content)) addRule(*rule);
  quotedTypes_.clear();
  for (Merge& merge : merges_)
    for (const Node node : upstream({merge.sides}))
      if (junctions_[node].own.mayBeUnknown()) merge.unknowns.push_back(node);
}

Origins::Node Origins::junction(Nodes sources) {
  junctions_.emplace_back().sources = std::move(sources);
  return junctions_.size() - 1;
}

Origins::Node Origins::spring(const Origin& own) {
  junctions_.emplace_back().own = own;
  return junctions_.size() - 1;
}

Origins::Node Origins::position(const std::string& predicate, std::size_t argument) {
  const auto [entry, added] = positions_.try_emplace({signature_.resolve(predicate), argument});
  if (!added) return entry->second;
  entry->second = junction({});
  if (predicate != kKindNotes) junctions_[everything_].sources.push_back(entry->second);
  return entry->second;
}

Origins::Nodes Origins::positionsAt(const ast::Atom& atom, std::size_t argument) const {
  Arguments arguments;
  if (atom.path)
    addEnds(*atom.path, argument, arguments);
  else
    arguments.emplace_back(atom.predicate, argument);
  Nodes nodes;
  for (const auto& [predicate, index] : arguments) {
    if (definitions_.contains(signature_.resolve(predicate))) nodes.push_back(everything_);
    if (const auto found = positions_.find({signature_.resolve(predicate), index}); found != positions_.end())
      nodes.push_back(found->second);
  }
  return nodes;
}

Origins::Node Origins::constant(const ast::Term& term, std::string predicate, std::size_t argument) {
  const auto quoted = quotedTypes_.find(&term);
  const std::string type = term.kind == ast::Term::Kind::Number ? "bigint"  // any type that has no NaN
                           : quoted != quotedTypes_.end()       ? quoted->second
                                                                : "text";
  return spring({.inlets = {{std::move(predicate), argument, type, true}}});
}

Origins::Nodes Origins::valuesOf(const ast::Term& term, const Variables& variables) {
  if (isConstant(term)) return {constant(term)};
  const auto found = variables.find(term.text);
  return isNamedVariable(term) && found != variables.end() ? found->second : Nodes{everything_};
}

Origins::Variables Origins::bind(const ast::Body& body) {
  Variables variables;
  // The atoms that take whatever they are given bind only what the others leave.
  std::vector<const ast::Atom*> open;
  for (const ast::Atom& atom : body.positive) {
    if (mayBeEmptyPath(atom) || definitions_.contains(signature_.resolve(atom.predicate))) {
      open.push_back(&atom);
      continue;
    }
    for (std::size_t i = 0; i < atom.terms.size(); ++i)
      if (isNamedVariable(atom.terms[i]))
        variables[atom.terms[i].text].push_back(junction(positionsAt(atom, i)));
  }
  for (const ast::Atom* atom : open) {
    for (std::size_t i = 0; i < atom->terms.size(); ++i) {
      if (!isNamedVariable(atom->terms[i]) || variables.contains(atom->terms[i].text)) continue;
      Nodes sources = atom->path ? valuesOf(atom->terms[1 - i], variables) : Nodes();
      for (const Node node : positionsAt(*atom, i)) sources.push_back(node);
      variables[atom->terms[i].text] = {junction(std::move(sources))};
    }
  }
  for (const ast::Condition& condition : body.conditions) {
    if (condition.comparison != Comparison::Equal) continue;
    for (const auto& [target, value] :
         {std::pair(&condition.left, &condition.right), std::pair(&condition.right, &condition.left)}) {
      if (!target->isTerm() || !isNamedVariable(target->term) || variables.contains(target->term.text))
        continue;
      Nodes sources = value->isTerm() ? valuesOf(value->term, variables)
                                      : Nodes{spring({.inlets = inletsOfResult(*value)})};
      variables[target->term.text] = std::move(sources);
    }
  }
  return variables;
}

void Origins::addRule(const ast::Rule& rule) {
  const Variables variables = bind(rule.body);
  std::map<std::string, std::string> literalTypes;
  for (const ast::Atom& atom : rule.body.positive)
    if (atom.predicate.starts_with(kLiteralSource))
      literalTypes[atom.terms.back().text] = atom.predicate.substr(kLiteralSource.size());
  const bool states = rule.body.positive.size() == literalTypes.size() && rule.body.negative.empty() &&
                      rule.body.conditions.empty();
  const bool marks =
      std::ranges::any_of(rule.head, [](const ast::Atom& atom) { return atom.predicate == kBlank; });

  for (const ast::Atom& atom : rule.head) {
    const std::string name = rdfNameOf(signature_.resolve(atom.predicate));
    // That owl:Thing has a member is an axiom, and so is a fact of the native language.
    const bool blank = marks || (states && looksLikeIri(name) && (name != kThing || rule.head.size() > 1));
    for (std::size_t i = 0; i < atom.terms.size(); ++i) {
      const ast::Term& term = atom.terms[i];
      Nodes sources;
      if (term.kind == ast::Term::Kind::Invented)
        sources = {spring({.invented = !blank, .blanks = blank, .unmarkedBlanks = blank && !marks})};
      else if (isConstant(term))
        sources = {constant(term, name, i)};
      else if (const auto literal = literalTypes.find(term.text); literal != literalTypes.end())
        sources = {spring({.inlets = {{name, i, literal->second, true}}})};
      else
        sources = valuesOf(term, variables);
      Nodes& all = junctions_[position(atom.predicate, i)].sources;
      all.insert(all.end(), sources.begin(), sources.end());
    }
  }
  for (const ast::Equality& equality : rule.equalities) {
    Nodes sides = valuesOf(equality.left, variables);
    for (const Node node : valuesOf(equality.right, variables)) sides.push_back(node);
    merges_.push_back({junction(std::move(sides))});
  }
}

std::set<Origins::Node> Origins::upstream(Nodes open, std::set<Node> seen) const {
  while (!open.empty()) {
    const Node node = open.back();
    open.pop_back();
    if (seen.insert(node).second)
      open.insert(open.end(), junctions_[node].sources.begin(), junctions_[node].sources.end());
  }
  return seen;
}

Origin Origins::gather(const Nodes& nodes) const {
  const auto [entry, added] = gathered_.try_emplace(nodes);
  Origin& origin = entry->second;
  if (!added) return origin;
  std::set<Node> reached = upstream(nodes);
  // An unknown value becomes whatever an equality merges it with.
  for (std::size_t before = 0; before < reached.size();) {
    before = reached.size();
    for (const Merge& merge : merges_) {
      if (std::ranges::none_of(merge.unknowns, [&](Node node) { return reached.contains(node); })) continue;
      origin.merged = true;
      reached = upstream({merge.sides}, std::move(reached));
    }
  }
  for (const Node node : reached) origin.add(junctions_[node].own);
  return origin;
}

Origin Origins::at(const ast::Atom& atom, std::size_t argument) const {
  return gather(positionsAt(atom, argument));
}

std::map<std::string, std::vector<Origin>> Origins::ofVariables(const ast::Body& body) {
  std::map<std::string, std::vector<Origin>> origins;
  for (const auto& [name, nodes] : bind(body))
    for (const Node node : nodes) origins[name].push_back(gather(junctions_[node].sources));
  return origins;
}

}  // namespace ontology::cli
