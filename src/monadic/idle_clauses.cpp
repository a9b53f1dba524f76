// Runs a definition on predicates in place of facts, which shows all that any rest of the tree could derive.
#include <algorithm>
#include <boost/unordered/unordered_flat_set.hpp>
#include <utility>

#include "composition.hpp"
#include "pg_ontology/base/supervision.hpp"

namespace ontology {
namespace {

class Prospects {
 public:
  Prospects(const Behaviours::Tables& tables, std::size_t definition, const std::vector<bool>& inside)
      : tables_(tables), definition_(tables.query.definitions[definition]) {
    for (std::size_t f = 0; f < inside.size(); ++f) {
      if (inside[f]) missing_.insert(definition_.marks[f]);
    }
    for (const std::size_t check : definition_.checks) {
      missing_.insert(headOf(check));
      for (const NestedQuery::Literal& literal : tables.query.checks[check].literals) {
        if (literal.kind == NestedQuery::Literal::Kind::Colour) missing_.insert(literal.atom.predicate);
      }
    }
    missing_.insert(definition_.hit);
  }

  bool prune(Theory& clauses) {
    for (bool grew = true; std::exchange(grew, false);) {
      poll();
      for (const std::size_t check : definition_.checks) {
        if (missing_.contains(headOf(check)) && mayComplete(check, nullptr))
          grew = missing_.erase(headOf(check)) > 0;
      }
      for (const Implication& clause : clauses) grew = (mayFire(clause) && derive(clause.head)) || grew;
    }
    std::erase_if(clauses,
                  [&](const Implication& clause) { return !mayFire(clause) || !mayHold(clause.head); });
    return !missing_.contains(definition_.hit);
  }

 private:
  PredicateId headOf(std::size_t check) const { return tables_.query.checks[check].rule.head[0].predicate; }

  bool mayComplete(std::size_t check, const Piece* piece) const {
    const std::vector<NestedQuery::Literal>& literals = tables_.query.checks[check].literals;
    for (std::size_t l = 0; l < literals.size(); ++l) {
      const Atom& atom = literals[l].atom;
      if (literals[l].kind != NestedQuery::Literal::Kind::Test && missing_.contains(atom.predicate) &&
          !offered_.contains({check, l}) && (piece == nullptr || !piece->touches(atom)))
        return false;
    }
    return true;
  }

  bool mayHold(FactNumber fact) const {
    if (!Residuals::isPiece(fact)) return !missing_.contains(tables_.grammar.facts[fact].predicate);
    const Piece& piece = tables_.residuals.piece(fact);
    return mayComplete(piece.check, &piece);
  }

  bool mayFire(const Implication& clause) const {
    return std::ranges::all_of(clause.body, [&](FactNumber fact) { return mayHold(fact); });
  }

  bool derive(FactNumber fact) {
    if (!Residuals::isPiece(fact)) return missing_.erase(tables_.grammar.facts[fact].predicate) > 0;
    const Piece& piece = tables_.residuals.piece(fact);
    const std::vector<NestedQuery::Literal>& literals = tables_.query.checks[piece.check].literals;
    const std::size_t before = offered_.size();
    for (std::size_t l = 0; l < literals.size(); ++l) {
      if (piece.touches(literals[l].atom)) offered_.emplace(piece.check, l);
    }
    return offered_.size() > before;
  }

  const Behaviours::Tables& tables_;
  const NestedQuery::Definition& definition_;
  boost::unordered_flat_set<PredicateId> missing_;
  boost::unordered_flat_set<std::pair<std::size_t, std::size_t>>
      offered_;  // check and literal, by some piece
};

}  // namespace

bool dropIdleClauses(const Behaviours::Tables& tables, std::size_t definition,
                     const std::vector<bool>& inside, Theory& clauses) {
  return Prospects(tables, definition, inside).prune(clauses);
}

}  // namespace ontology
