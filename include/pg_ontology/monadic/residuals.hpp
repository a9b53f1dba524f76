// What a subtree leaves of a definition, once it is known which flags rest in it: a *residual*. That is a set
// of Horn clauses over the facts of the shared values, and over the *pieces* of matches that cross them.
//
// A piece is a connected part of a rule's match that lies in the subtree. For each call that has one of its
// values it holds the callee's residual, so the residuals of an inner definition are letters in the alphabet
// of the outer one. The alphabets are finite, from the inside out, and so there are finitely many residuals.
#pragma once

#include "pg_ontology/monadic/implications.hpp"
#include "pg_ontology/monadic/nested_query.hpp"

namespace ontology {

using ResidualId = Id<struct ResidualTag>;

/// In a binding: some value that the subtree does not share. Value::none() is one that lies outside it.
inline constexpr Value kHidden{Value::Tag::Local, Value::kMaxIndex};

struct Piece {
  std::size_t check;
  /// Whether the head is hidden. The piece is then a premise, which holds if the rest of the tree completes
  /// the match. Any other is a conclusion, which the rest of the tree may use.
  bool isPremise = false;
  std::vector<Value> binding;
  std::vector<ResidualId> calls;  // by literal

  bool hides(Term term) const { return term.isVariable() && binding[term.variable()] == kHidden; }
  bool touches(const Atom& atom) const;
};

/// Numbers pieces and residuals, and orders them by strength.
class Residuals {
 public:
  static constexpr ResidualId kEmpty{0};
  static constexpr ResidualId kHolds{1};  // whatever the rest of the tree has
  static constexpr ResidualId kFails{2};  // likewise
  /// Pieces are numbered as facts, after those of the FactTable.
  static constexpr FactNumber kFirstPiece = 1U << 31;

  explicit Residuals(const NestedQuery& query);

  static bool isPiece(FactNumber fact) { return fact >= kFirstPiece; }
  FactNumber number(const Piece& piece);
  /// The references stay valid.
  const Piece& piece(FactNumber fact) const { return pieces_[fact - kFirstPiece].piece; }
  const Theory& clauses(ResidualId residual) const { return *theories_[residual]; }

  /// Leaves out the clauses and premises that others make needless.
  Theory minimized(Theory theory);
  /// For a minimized theory.
  ResidualId intern(Theory theory);

  /// If true, the definition holds with `stronger` wherever it does with `weaker`.
  bool entails(ResidualId stronger, ResidualId weaker);
  bool follows(const Theory& theory, const Implication& wanted);
  bool implies(FactNumber one, FactNumber other);
  bool asksNoMore(const FactView::Support& less, const FactView::Support& more);
  void dropImplied(FactView::Support& support);

  /// Work on residuals recurses as deeply as the definitions nest. Throws before that overflows the stack.
  void checkStack() const;

 private:
  struct Entry {
    Piece piece;
    std::size_t kind;  // the same for pieces that differ only in their calls
  };

  bool outdoes(const Piece& stronger, const Piece& weaker);

  const NestedQuery& query_;
  std::intptr_t firstFrame_;
  std::deque<Entry> pieces_;
  boost::unordered_flat_map<std::pair<std::size_t, std::vector<Value>>, std::size_t> kinds_;
  boost::unordered_flat_map<std::pair<std::size_t, std::vector<ResidualId>>, FactNumber> numbers_;
  const Theory none_;
  std::map<Theory, ResidualId> ids_;
  std::vector<const Theory*> theories_;
  boost::unordered_flat_map<std::pair<ResidualId, ResidualId>, bool> entailed_;
};

}  // namespace ontology
