#include "pg_ontology/cli/store/places.hpp"

#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"
#include "pg_ontology/language/braces.hpp"

namespace ontology::cli {
namespace {

/// A union-find forest over argument positions and the variables of clauses.
class PositionForest {
 public:
  explicit PositionForest(const Signature& signature) : signature_(signature) {}

  std::size_t position(const std::string& predicate, std::size_t argument) {
    const auto [entry, added] =
        positions_.try_emplace({signature_.resolve(predicate), argument}, parents_.size());
    return added ? fresh() : entry->second;
  }

  std::size_t root(std::size_t node) {
    while (parents_[node] != node) node = parents_[node] = parents_[parents_[node]];
    return node;
  }

  /// Connects the positions of a statement, and calls `found(term, node)` for each of its constants.
  template <typename Statement, typename Found>
  void connect(Statement& statement, Found found) {
    const auto put = [&](auto& term, std::size_t node) {
      if (isConstant(term)) return found(term, node);
      if (term.kind == ast::Term::Kind::Anonymous) return;
      const std::size_t first = variables_.try_emplace(term.text, node).first->second;
      parents_[root(first)] = root(node);
    };

    forEachClause(statement, [&](auto& head, auto& body) {
      variables_.clear();
      if (auto* definition = std::get_if<ast::Definition>(&statement.content))
        for (std::size_t i = 0; i < definition->flags.size(); ++i)
          put(definition->flags[i], position(definition->name, i));
      for (auto& atom : head) connectAtom(atom, put);
      ast::forEachAtom(body, [&](auto& atom) { connectAtom(atom, put); });
      ast::forEachBody(body, [&](auto& each) {
        for (auto& condition : each.conditions) {
          const std::size_t node = fresh();
          for (auto* side : {&condition.left, &condition.right}) {
            if (side->isTerm())
              put(side->term, node);
            else
              computed.emplace_back(side, node);
          }
        }
      });
    });
    if (auto* rule = std::get_if<ast::Rule>(&statement.content)) {
      for (auto& equality : rule->equalities) {
        const std::size_t node = fresh();
        for (auto* side : {&equality.left, &equality.right}) put(*side, node);
      }
    }
  }

  std::vector<std::pair<const ast::Expression*, std::size_t>>
      computed;  // with the node that takes the result

 private:
  std::size_t fresh() { return parents_.emplace_back(parents_.size()); }

  template <typename Atom, typename Put>
  void connectAtom(Atom& atom, Put put) {
    for (std::size_t i = 0; i < atom.terms.size(); ++i)
      put(atom.terms[i], atom.path ? end(*atom.path, i) : position(atom.predicate, i));
  }

  /// The node of a path's start (0) or end (1).
  std::size_t end(const ast::Path& path, std::size_t side) {
    using Kind = ast::Path::Kind;
    if (path.kind == Kind::Edge) return position(path.predicate, side);
    if (path.kind == Kind::Inverse) return end(path.parts.front(), 1 - side);
    if (path.kind == Kind::Sequence) return end(side == 0 ? path.parts.front() : path.parts.back(), side);
    const std::size_t node = fresh();
    for (const ast::Path& part : path.parts) {
      const std::size_t other = root(end(part, side));
      parents_[other] = root(node);
    }
    return node;
  }

  const Signature& signature_;
  std::vector<std::size_t> parents_;
  std::map<std::pair<std::string, std::size_t>, std::size_t> positions_;
  std::map<std::string, std::size_t> variables_;  // of the current clause
};

}  // namespace

std::set<std::string> Place::columnFamilies() const {
  std::set<std::string> families;
  for (const auto& [binding, column] : columns) families.insert(familyOf(column->type));
  return families;
}

bool Place::settlesType(const ast::Term& constant) const {
  const bool number = constant.kind == ast::Term::Kind::Number;
  std::set<std::string> others = columnFamilies();
  others.erase(number ? "numeric" : "text");
  return others.empty() && !(number ? hasText : hasNumbers);
}

Places::Places(const Stored& stored, std::vector<ast::Statement>& fresh) {
  const Signature signature(stored, fresh);
  PositionForest forest(signature);
  std::vector<std::pair<const ast::Term*, std::size_t>> storedConstants;
  std::vector<std::pair<ast::Term*, std::size_t>> freshConstants;
  for (const ast::Statement& statement : stored.statements)
    forest.connect(statement, [&](const ast::Term& term, std::size_t node) {
      storedConstants.emplace_back(&term, node);
    });
  for (ast::Statement& statement : fresh)
    forest.connect(statement,
                   [&](ast::Term& term, std::size_t node) { freshConstants.emplace_back(&term, node); });

  const auto placeOf = [&](std::size_t node) -> Place& { return places_[forest.root(node)]; };
  const auto note = [&](const ast::Term& constant, std::size_t node) -> Place& {
    Place& place = placeOf(node);
    (constant.kind == ast::Term::Kind::Number ? place.hasNumbers : place.hasText) = true;
    place.hasIris |= looksLikeIri(constant.text);
    return place;
  };
  for (const auto& [expression, node] : forest.computed) {
    const bool isCall = expression->kind != ast::Expression::Kind::Plain;  // only the server knows its type
    placeOf(node).hasText |= isCall || expression->op == Operator::Concatenate;
    placeOf(node).hasNumbers |= isCall || expression->op != Operator::Concatenate;
  }
  placeOf(forest.position(kThing, 0)).hasIris = true;
  for (const Binding& binding : stored.bindings)
    for (std::size_t i = 0; i < binding.columns.size(); ++i)
      placeOf(forest.position(binding.predicate, i)).columns.emplace_back(&binding, &binding.columns[i]);
  for (const auto& [term, node] : storedConstants)
    if (Place& place = note(*term, node); isPlainText(*term)) place.texts.insert(term->text);
  for (const auto& [term, node] : freshConstants) constants_.push_back({term, &note(*term, node)});
}

}  // namespace ontology::cli
