#include "proofs.hpp"

namespace ontology::description {

stable::Sat& Proofs::sat() {
  if (sat_ == nullptr) sat_ = std::make_unique<stable::Sat>(1);
  return *sat_;
}

Proof Proofs::variable(Concept blamed) {
  const Proof literal = sat().addAtom();
  blamed_.resize(literal.atom() + 1);
  blamed_.back() = blamed;
  return literal;
}

void Proofs::learn(const stable::Literals& clause) {
  std::vector<std::uint32_t> key;
  for (const Proof literal : clause) key.push_back(literal.bits());
  if (known_.insert(std::move(key)).second) sat().addClause(clause);
}

Proof Proofs::both(Proof a, Proof b) {
  if (a == kTrue || a == b) return b;
  if (b == kTrue) return a;
  const auto [entry, isNew] = gates_.try_emplace({std::min(a, b).bits(), std::max(a, b).bits()});
  if (isNew) {
    entry->second = variable(blamed_[std::max(a, b).atom()]);
    sat().addClause({~a, ~b, entry->second});
  }
  return entry->second;
}

Proof Proofs::choice(Key key, Concept kind) {
  const auto [entry, isNew] = choices_.try_emplace(key);
  if (isNew) entry->second = variable(kind);
  return entry->second;
}

Proof Proofs::isIn(SkolemTerm term, Concept c) {
  return choice({0, term, c}, c);
}

Proof Proofs::areSame(SkolemTerm a, SkolemTerm b) {
  return choice({1, std::min(a, b), std::max(a, b)}, kTop);
}

std::size_t Proofs::choose(Proof premise, const stable::Literals& options) {
  stable::Literals clause = options;
  clause.push_back(~premise);
  learn(clause);
  auto chosen = std::ranges::find_if(
      options, [&](Proof option) { return option.atom() < solution_.size() && holds(solution_, option); });
  if (chosen == options.end()) {
    chosen = std::ranges::min_element(options, {},
                                      [&](Proof option) { return failures_[blamed_[option.atom()]]; });
    sat().prefer(*chosen);  // so that the next solution keeps what has not failed
  }
  return chosen - options.begin();
}

void Proofs::refute(Proof proof, OriginId origin) {
  const auto [entry, isNew] = statements_.try_emplace(origin);
  if (isNew) entry->second = fresh();
  if (proof != kTrue) ++failures_[blamed_[proof.atom()]];
  learn({~proof, ~entry->second});
}

void Proofs::imply(Proof proof, Proof implied) {
  learn({~proof, implied});
}

bool Proofs::solve(const stable::Literals& doubts) {
  stable::Literals assumptions;
  for (const auto& [origin, counts] : statements_) assumptions.push_back(counts);
  stable::Literals clause;
  for (const Proof doubt : doubts) {
    clause.push_back(~doubt);
    sat().prefer(~doubt);
  }
  if (!doubts.empty()) {
    clause.push_back(~assumptions.emplace_back(fresh()));
    sat().addClause(clause);
  }
  const bool solved = sat().solve(assumptions, std::nullopt) == stable::Outcome::Model;
  if (solved) solution_ = sat().model();
  if (!doubts.empty()) sat().addClause({clause.back()});
  return solved;
}

std::vector<OriginId> Proofs::core() const {
  std::vector<OriginId> origins;
  for (const auto& [origin, counts] : statements_) {
    if (std::ranges::count(sat_->core(), counts) > 0) origins.push_back(origin);
  }
  return origins;
}

}  // namespace ontology::description
