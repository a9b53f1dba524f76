#include "pg_ontology/monadic/residuals.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <utility>

#include "pg_ontology/base/error.hpp"
#include "pg_ontology/base/supervision.hpp"

namespace ontology {
namespace {

std::intptr_t currentFrame() {
  return std::bit_cast<std::intptr_t>(__builtin_frame_address(0));
}

}  // namespace

bool Piece::touches(const Atom& atom) const {
  return std::ranges::any_of(atom.terms, [&](Term term) { return hides(term); });
}

Residuals::Residuals(const NestedQuery& query)
    : query_(query), firstFrame_(currentFrame()), ids_{{{}, kEmpty}}, theories_(3, &none_) {}

void Residuals::checkStack() const {
  constexpr std::intptr_t kMostBytes = 2 << 20;  // PostgreSQL's default for max_stack_depth
  if (std::abs(currentFrame() - firstFrame_) <= kMostBytes) return;
  throw Error(ErrorCode::LimitExceeded, "the definitions nest too deeply for the stack",
              "They have " + std::to_string(query_.definitions.size()) + " parts that span invented values.",
              "Let fewer definitions use each other in a chain.");
}

FactNumber Residuals::number(const Piece& piece) {
  const std::size_t kind = kinds_.try_emplace({piece.check, piece.binding}, kinds_.size()).first->second;
  const auto [entry, isNew] = numbers_.try_emplace({kind, piece.calls}, kFirstPiece + pieces_.size());
  if (isNew) pieces_.push_back({piece, kind});
  return entry->second;
}

ResidualId Residuals::intern(Theory theory) {
  const auto [entry, isNew] = ids_.try_emplace(std::move(theory), ResidualId(theories_.size()));
  if (isNew) theories_.push_back(&entry->first);
  return entry->second;
}

Theory Residuals::minimized(Theory theory) {
  // What holds outright need not be assumed.
  for (bool shrank = true; std::exchange(shrank, false);) {
    poll();
    std::vector<FactNumber> certain;
    for (const auto& [head, body] : theory) {
      if (body.empty() && !isPiece(head)) certain.push_back(head);
    }
    std::ranges::sort(certain);
    for (Implication& clause : theory) {
      const auto holds = [&](FactNumber fact) { return std::ranges::binary_search(certain, fact); };
      shrank = (std::erase_if(clause.body, holds) > 0 && clause.body.empty()) || shrank;
    }
  }
  std::sort(theory.begin(), theory.end());

  const auto subsumes = [&](const Implication& one, const Implication& other) {
    return implies(one.head, other.head) && asksNoMore(one.body, other.body);
  };
  std::map<std::size_t, Theory> rivals;
  for (Implication& clause : theory) {
    poll();
    Theory& kept =
        rivals[isPiece(clause.head) ? kFirstPiece + pieces_[clause.head - kFirstPiece].kind : clause.head];
    if (std::ranges::any_of(kept, [&](const Implication& known) { return subsumes(known, clause); }))
      continue;
    std::erase_if(kept, [&](const Implication& known) { return subsumes(clause, known); });
    kept.push_back(std::move(clause));
  }
  theory.clear();
  for (auto& [head, kept] : rivals) std::ranges::move(kept, std::back_inserter(theory));
  std::sort(theory.begin(), theory.end());
  return theory;
}

bool Residuals::entails(ResidualId stronger, ResidualId weaker) {
  if (stronger == weaker || stronger == kHolds || weaker == kFails) return true;
  if (weaker == kHolds || stronger == kFails) return false;
  if (const auto known = entailed_.find({stronger, weaker}); known != entailed_.end()) return known->second;
  checkStack();
  const bool result = std::ranges::all_of(
      clauses(weaker), [&](const Implication& wanted) { return follows(clauses(stronger), wanted); });
  entailed_.try_emplace({stronger, weaker}, result);
  return result;
}

bool Residuals::follows(const Theory& theory, const Implication& wanted) {
  poll();
  if (std::binary_search(theory.begin(), theory.end(), wanted)) return true;
  const auto concludes = [&](const Implication& clause) { return implies(clause.head, wanted.head); };
  if (std::ranges::none_of(theory, concludes)) return false;
  FactView::Support known = wanted.body;
  for (bool grew = true; std::exchange(grew, false);) {
    poll();
    for (const Implication& clause : theory) {
      if (concludes(clause)) {
        if (asksNoMore(clause.body, known)) return true;
      } else if (!isPiece(clause.head) && !std::ranges::binary_search(known, clause.head) &&
                 asksNoMore(clause.body, known)) {
        known.insert(std::ranges::lower_bound(known, clause.head), clause.head);
        grew = true;
      }
    }
  }
  return false;
}

bool Residuals::implies(FactNumber one, FactNumber other) {
  if (one == other) return true;
  if (!isPiece(one) || !isPiece(other)) return false;
  const Entry& first = pieces_[one - kFirstPiece];
  const Entry& second = pieces_[other - kFirstPiece];
  if (first.kind != second.kind) return false;
  // Whatever completes a piece completes a stronger one.
  return first.piece.isPremise ? outdoes(second.piece, first.piece) : outdoes(first.piece, second.piece);
}

bool Residuals::outdoes(const Piece& stronger, const Piece& weaker) {
  const std::vector<NestedQuery::Literal>& literals = query_.checks[stronger.check].literals;
  for (std::size_t l = 0; l < literals.size(); ++l) {
    const bool negated = literals[l].kind == NestedQuery::Literal::Kind::NegatedCall;
    if (!entails((negated ? weaker : stronger).calls[l], (negated ? stronger : weaker).calls[l]))
      return false;
  }
  return true;
}

bool Residuals::asksNoMore(const FactView::Support& less, const FactView::Support& more) {
  const auto lessPieces = std::ranges::lower_bound(less, kFirstPiece);
  const auto morePieces = std::ranges::lower_bound(more, kFirstPiece);
  return std::includes(more.begin(), morePieces, less.begin(), lessPieces) &&
         std::all_of(lessPieces, less.end(), [&](FactNumber asked) {
           return std::any_of(morePieces, more.end(),
                              [&](FactNumber given) { return implies(given, asked); });
         });
}

void Residuals::dropImplied(FactView::Support& support) {
  for (std::size_t i = support.size(); i-- > 0 && isPiece(support[i]);) {
    const auto impliesIt = [&](FactNumber other) {
      return other != support[i] && implies(other, support[i]);
    };
    if (std::ranges::any_of(support, impliesIt))
      support.erase(support.begin() + static_cast<std::ptrdiff_t>(i));
  }
}

}  // namespace ontology
