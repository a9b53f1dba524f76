// Matches a check within one node. A variable is *inner* if it takes one of the node's own values or is
// hidden in a child. A match grows from its least inner variable until it has every literal with one.
#include <algorithm>
#include <utility>

#include "composition.hpp"
#include "pg_ontology/base/supervision.hpp"

namespace ontology {
namespace {

class CheckMatcher {
 public:
  CheckMatcher(Composition& composition, std::size_t check, const std::vector<Value>& flags,
               std::span<const ChildPiece> pieces, Theory& clauses)
      : composition_(composition),
        node_(composition.node()),
        facts_(composition.tables().grammar.facts),
        number_(check),
        check_(composition.tables().query.checks[check]),
        flags_(flags),
        pieces_(pieces),
        clauses_(clauses) {}

  void run() {
    const std::size_t variables = check_.rule.variables.size();
    Match start{std::vector<Slot>(variables), std::vector(check_.literals.size(), Residuals::kEmpty),
                std::vector<bool>(check_.literals.size())};
    if (variables == 0 && node_.isRoot) extend(start);
    for (std::size_t v = 0; v < variables; ++v) {
      placeInside(start, Variable(v));
      if (node_.isRoot) break;
      start.slots[v].isOuter = true;
    }
  }

 private:
  using Literal = NestedQuery::Literal;
  struct Slot {
    Value value = Value::none();
    bool isOuter = false;               // it is settled that it is not inner
    const ChildPiece* piece = nullptr;  // that hides it
  };
  struct Match {
    std::vector<Slot> slots;        // by variable
    std::vector<ResidualId> calls;  // by literal, as is the next
    std::vector<bool> done;
    std::vector<FactNumber> body;
    std::optional<FactNumber> premise;  // of the child that hides the head
  };

  static Value valueOf(const Match& match, Term term) {
    return term.isVariable() ? match.slots[term.variable()].value : term.value();
  }
  bool isInner(Value value) const {
    return value == kHidden || (value != Value::none() && node_.owns(value));
  }
  bool touches(const Match& match, const Atom& atom) const {
    return hasInner(match, atom) || (node_.isRoot && variablesOf(atom).empty());
  }
  bool hasInner(const Match& match, const Atom& atom) const {
    return std::ranges::any_of(atom.terms,
                               [&](Term term) { return term.isVariable() && isInner(valueOf(match, term)); });
  }
  static bool isOpen(const Match& match, Term term) {
    return valueOf(match, term) == Value::none() && !match.slots[term.variable()].isOuter;
  }

  bool bind(Match& match, Term term, Value value) const {
    if (valueOf(match, term) != Value::none()) return valueOf(match, term) == value;
    Slot& slot = match.slots[term.variable()];
    slot.value = value;
    return !slot.isOuter || !node_.owns(value);
  }

  void placeInside(const Match& match, Variable variable) {
    for (const Value value : composition_.model().own) {
      Match more = match;
      more.slots[variable].value = value;
      extend(std::move(more));
    }
    for (const ChildPiece& offered : pieces_) {
      if (offered.piece->hides(variable)) attach(match, offered);
    }
  }

  void attach(const Match& before, const ChildPiece& offered) {
    const Piece& piece = *offered.piece;
    for (std::size_t v = 0; v < piece.binding.size(); ++v) {
      if (piece.binding[v] == kHidden && !isOpen(before, Variable(v))) return;
    }
    Match match = before;
    for (std::size_t v = 0; v < piece.binding.size(); ++v) {
      const Value value = piece.binding[v];
      if (value == kHidden) {
        match.slots[v] = {kHidden, false, &offered};
      } else if (value != Value::none()) {
        const Value renamed = value.isLocal() ? node_.children[offered.child].values[value.index()] : value;
        if (!bind(match, Variable(v), renamed)) return;
      }
    }
    for (std::size_t l = 0; l < check_.literals.size(); ++l) {
      if (!check_.literals[l].isCall() && piece.touches(check_.literals[l].atom)) match.done[l] = true;
    }
    if (piece.isPremise) match.premise = offered.fact;
    if (!piece.isPremise) match.body.push_back(offered.fact);
    extend(std::move(match));
  }

  void extend(Match match) {
    poll();
    composition_.tables().residuals.checkStack();
    for (std::size_t l = 0; l < check_.literals.size(); ++l) {
      const Literal& literal = check_.literals[l];
      if (match.done[l] || !touches(match, literal.atom)) continue;
      if (literal.isCall()) return matchCall(std::move(match), l);
      if (literal.kind != Literal::Kind::Test) matchFact(match, l);
      return;
    }
    conclude(std::move(match));
  }

  /// The fact is the node's own, or a child's.
  void matchFact(const Match& match, std::size_t l) {
    const Literal& literal = check_.literals[l];
    const std::vector<Term>& terms = literal.atom.terms;
    for (const ChildPiece& offered : pieces_) {
      if (offered.piece->touches(literal.atom)) attach(match, offered);
    }
    if (literal.kind != Literal::Kind::Model) return matchColour(match, l);
    const auto facts = composition_.model().facts.find(literal.atom.predicate);
    if (facts == composition_.model().facts.end()) return;
    for (const FactNumber fact : facts->second) {
      const std::vector<Value>& values = facts_[fact].values;
      const auto fits = [&](Term term, Value value) {
        return valueOf(match, term) == value || valueOf(match, term) == Value::none();
      };
      if (!std::ranges::equal(terms, values, fits)) continue;
      Match more = match;
      if (std::ranges::equal(terms, values, [&](Term term, Value value) { return bind(more, term, value); }))
        useFact(std::move(more), l, fact);
    }
  }

  /// Which colours hold is found later, so each is tried.
  void matchColour(const Match& match, std::size_t l) {
    const Literal& literal = check_.literals[l];
    for (const Term term : literal.atom.terms) {
      if (valueOf(match, term) != Value::none()) continue;
      for (const Value value : composition_.model().values) {
        if (Match more = match; bind(more, term, value)) matchColour(more, l);
      }
      return;
    }
    const bool elsewhere = literal.kind == Literal::Kind::Mark && !flags_.empty() &&
                           flags_[literal.index] != valueOf(match, literal.atom.terms[0]);
    if (!elsewhere) useFact(match, l, factOf(match, literal.atom));
  }

  void useFact(Match match, std::size_t l, FactNumber fact) {
    match.done[l] = true;
    match.body.push_back(fact);
    extend(std::move(match));
  }

  FactNumber factOf(const Match& match, const Atom& atom) {
    std::vector<Value> values;
    values.reserve(atom.terms.size());
    for (const Term term : atom.terms) values.push_back(valueOf(match, term));
    return facts_.number(atom.predicate, std::move(values));
  }

  void matchCall(Match match, std::size_t l) {
    const Literal& literal = check_.literals[l];
    for (const Term term : literal.atom.terms) {
      if (!isOpen(match, term)) continue;
      placeInside(match, term.variable());
      match.slots[term.variable()].isOuter = true;
      if (!node_.isRoot) extend(std::move(match));
      return;
    }
    std::vector<Value> flags;
    std::vector<ResidualId> below = composition_.unmarked(literal.index);
    std::vector<const ChildPiece*> used(below.size());
    for (const Term term : literal.atom.terms) {
      flags.push_back(valueOf(match, term));
      if (flags.back() != kHidden) continue;
      // Values of one child that share a call are in one piece, whose residual knows of both.
      const ChildPiece* offered = match.slots[term.variable()].piece;
      if (const ChildPiece* other = std::exchange(used[offered->child], offered);
          other != nullptr && other != offered)
        return;
      below[offered->child] = offered->piece->calls[l];
    }
    match.calls[l] = composition_.ofDefinition(literal.index, flags, below);
    match.done[l] = true;
    if (match.calls[l] != (literal.kind == Literal::Kind::Call ? Residuals::kFails : Residuals::kHolds))
      extend(std::move(match));
  }

  /// Whether all that is left to ask is facts over shared values.
  bool isComplete(const Match& match) const {
    if (std::ranges::count(match.slots, Value::none(), &Slot::value) > 0) return false;
    for (std::size_t l = 0; l < check_.literals.size(); ++l) {
      const Literal& literal = check_.literals[l];
      const bool settled = match.calls[l] == Residuals::kHolds || match.calls[l] == Residuals::kFails;
      if (literal.kind == Literal::Kind::Test || (literal.isCall() && !settled)) return false;
    }
    return true;
  }

  /// A variable that is left to the rest of the tree cannot have a mark that rests here.
  bool leavesMarkBehind(const Match& match) const {
    for (std::size_t l = 0; l < check_.literals.size() && !flags_.empty(); ++l) {
      const Literal& literal = check_.literals[l];
      if (literal.kind != Literal::Kind::Mark || match.done[l] || !isInner(flags_[literal.index])) continue;
      const Term term = literal.atom.terms[0];
      const auto shares = [&](const Literal& other) {
        return std::ranges::count(other.atom.terms, term) > 0 && hasInner(match, other.atom);
      };
      if (!term.isVariable() || std::ranges::any_of(check_.literals, shares)) return true;
    }
    return false;
  }

  void conclude(Match match) {
    if (leavesMarkBehind(match)) return;
    const Atom& atom = check_.rule.head[0];
    const bool headIsInner = hasInner(match, atom);
    const auto head = [&] { return match.premise ? *match.premise : factOf(match, atom); };
    Implication clause{0, std::move(match.body)};
    if (isComplete(match)) {
      for (std::size_t l = 0; l < check_.literals.size(); ++l) {
        if (!match.done[l]) clause.body.push_back(factOf(match, check_.literals[l].atom));
      }
      clause.head = head();
    } else {
      Piece piece{number_, headIsInner, {}, std::move(match.calls)};
      for (const Slot& slot : match.slots)
        piece.binding.push_back(isInner(slot.value) ? kHidden : slot.value);
      const FactNumber open = composition_.tables().residuals.number(piece);
      clause.head = headIsInner ? head() : open;
      if (headIsInner) clause.body.push_back(open);
    }
    std::ranges::sort(clause.body);
    clause.body.erase(std::unique(clause.body.begin(), clause.body.end()), clause.body.end());
    clauses_.push_back(std::move(clause));
  }

  Composition& composition_;
  const TreeGrammar::Node& node_;
  FactTable& facts_;
  std::size_t number_;
  const NestedQuery::Check& check_;
  const std::vector<Value>& flags_;  // or none, for clauses that serve all flags
  std::span<const ChildPiece> pieces_;
  Theory& clauses_;
};

}  // namespace

void matchCheck(Composition& composition, std::size_t check, const std::vector<Value>& flags,
                std::span<const ChildPiece> pieces, Theory& clauses) {
  CheckMatcher(composition, check, flags, pieces, clauses).run();
}

}  // namespace ontology
