#include "pg_ontology/stable/promises.hpp"

#include <boost/unordered/unordered_flat_map.hpp>

#include "pg_ontology/stable/buckets.hpp"

namespace ontology::stable {
namespace {

using Kind = GroundRule::Kind;

Literal addChoice(GroundProgram& program, Literal condition) {
  if (condition == kFalse) return kFalse;
  const GroundAtom atom = program.addAtom();
  program.add(Kind::Choice, atom, {condition});
  return Literal(atom);
}

// Extends a call from the shared literals to the promises and waivers, as fresh choices.
void addPromises(GroundProgram& program, const StateLayout& layout, Literals& call) {
  call.resize(1 + layout.pendingAt(0), kFalse);
  const std::span<Literal> state = std::span(call).subspan(1);
  for (std::size_t p = 0; p < layout.promises().size(); ++p) {
    const StateLayout::Promise& promise = layout.promises()[p];
    if (state[promise.shared].isConstant()) continue;
    const Literal promised = state[layout.promiseAt(p)] = addChoice(program, call.front());
    for (const auto& waiver : promise.waivers) {
      if (!state[waiver.shared].isConstant()) state[waiver.position] = addChoice(program, promised);
    }
  }
}

// The body under which a promise of a call proves its atom. `proof` maps a premise to the atom for its proof.
template <class Proof>
Literals redemption(GroundProgram& program, const StateLayout& layout, std::span<const Literal> call,
                    std::size_t p, Proof proof) {
  const auto state = call.subspan(1);
  Literals body{proof(call.front()), state[layout.promiseAt(p)]};
  for (const auto& waiver : layout.promises()[p].waivers) {
    const Literal premise = state[waiver.shared];
    if (premise.isConstant()) continue;
    const GroundAtom settled = program.addAtom();
    program.add(Kind::Normal, settled, {proof(premise)});
    program.add(Kind::Normal, settled, {~premise});
    program.add(Kind::Normal, settled, {state[waiver.position]});
    body.emplace_back(settled);
  }
  return body;
}

class MoveBuilder {
 public:
  MoveBuilder(const Forest& forest, const std::vector<StateLayout>& layouts, std::uint32_t bag)
      : bag_(forest[bag]),
        layouts_(layouts),
        layout_(layouts[bag]),
        shift_(layout_.size() - bag_.shared.size()),
        derivations_(bag_.program.atomCount() + shift_) {}

  GroundProgram build() {
    moves_.addAtoms(bag_.program.atomCount() - 1 + shift_);
    for (GroundAtom atom = 1; atom <= layout_.size(); ++atom) moves_.add(Kind::Choice, atom, {});
    for (std::size_t r = 0; r < bag_.program.size(); ++r) addRule(bag_.program[r]);
    for (std::size_t p = 0; p < layout_.promises().size(); ++p) {
      if (bag_.polarities[layout_.promises()[p].shared].founded) demandProof(p);
    }
    return std::move(moves_);
  }

 private:
  /// A rule of the bag, or a promise of one of its calls.
  struct Derivation {
    Literals body;  // of the rule, or the call
    const StateLayout* callee = nullptr;
    std::size_t promise = 0;
  };

  static Literal position(std::uint32_t index) { return Literal(index + 1); }
  // The rest of the state goes between the shared atoms and the bag's own.
  GroundAtom moved(GroundAtom atom) const { return atom <= bag_.shared.size() ? atom : atom + shift_; }
  std::uint32_t recursionOf(GroundAtom atom) const {
    return bag_.recursion[atom <= bag_.shared.size() ? atom : atom - shift_];
  }

  void addRule(GroundRule rule) {
    Literals body;
    for (const Literal literal : rule.body) body.emplace_back(moved(literal.atom()), literal.positive());
    if (rule.kind == Kind::Call) return addCall(rule.head, std::move(body));
    if (rule.derives()) {
      rule.head = moved(rule.head);
      derivations_[rule.head].push_back({body});
    }
    // The caller decides the shared atoms; the bag only has to respect them.
    if (rule.derives() && bag_.isShared(rule.head)) {
      if (rule.kind == Kind::Choice || !bag_.polarities[rule.head - 1].complete) return;
      rule.kind = Kind::Constraint;
      body.push_back(~Literal(rule.head));
    }
    rule.body = body;
    moves_.add(rule);
  }

  void addCall(std::uint32_t callee, Literals call) {
    const StateLayout& layout = layouts_[callee];
    addPromises(moves_, layout, call);
    for (std::size_t p = 0; p < layout.promises().size(); ++p)
      call.push_back(addChoice(moves_, call[1 + layout.promiseAt(p)]));
    moves_.add({Kind::Call, callee, call, kNoLabel});
    for (std::size_t p = 0; p < layout.promises().size(); ++p) {
      const Literal target = call[1 + layout.promises()[p].shared];
      if (target.isConstant()) continue;
      derivations_[target.atom()].push_back({call, &layout, p});
      if (bag_.isShared(target.atom())) continue;
      moves_.add(
          {Kind::Normal, target.atom(), redemption(moves_, layout, call, p, std::identity{}), kNoLabel});
    }
  }

  // Copies the rules that can take part in a recursive proof of the promised atom. In the copy, a waived
  // premise is missing, and a pending promise can rest only on pending promises.
  void demandProof(std::size_t p) {
    const StateLayout::Promise& promise = layout_.promises()[p];
    const GroundAtom goal = promise.shared + 1;
    boost::unordered_flat_map<GroundAtom, GroundAtom> copies;
    std::vector<GroundAtom> uncopied;
    const auto proof = [&](Literal literal) {
      if (!literal.positive() || literal.isConstant() || recursionOf(literal.atom()) != recursionOf(goal))
        return literal;
      const auto [copy, isNew] = copies.emplace(literal.atom(), 0);
      if (isNew) {
        copy->second = moves_.addAtom();
        uncopied.push_back(literal.atom());
      }
      return Literal(copy->second);
    };
    const Literal promised = position(layout_.promiseAt(p));
    moves_.add(Kind::Constraint, 0, {promised, ~Literal(goal)});
    moves_.add(Kind::Constraint, 0, {promised, ~proof(Literal(goal))});
    moves_.add(Kind::Constraint, 0, {position(layout_.pendingAt(p)), ~promised});
    for (const auto& waiver : promise.waivers) {
      const Literal premise = position(waiver.shared);
      moves_.add(Kind::Normal, proof(premise).atom(), {promised, premise, ~position(waiver.position)});
    }
    while (!uncopied.empty()) {
      const GroundAtom atom = uncopied.back();
      uncopied.pop_back();
      if (atom != goal && bag_.isShared(atom)) continue;
      for (const Derivation& derivation : derivations_[atom]) {
        Literals body = copiedBody(derivation, position(layout_.pendingAt(p)), proof);
        // What is false has no proof, and none is looked for without a promise.
        body.insert(body.end(), {Literal(atom), promised});
        moves_.add({Kind::Normal, copies.at(atom), body, kNoLabel});
      }
    }
  }

  template <class Proof>
  Literals copiedBody(const Derivation& derivation, Literal pending, Proof proof) {
    Literals body;
    if (derivation.callee == nullptr) {
      for (const Literal literal : derivation.body) body.push_back(proof(literal));
      return body;
    }
    body = redemption(moves_, *derivation.callee, derivation.body, derivation.promise, proof);
    const GroundAtom inTime = moves_.addAtom();
    moves_.add(Kind::Normal, inTime, {~pending});
    moves_.add(Kind::Normal, inTime, {derivation.body[1 + derivation.callee->pendingAt(derivation.promise)]});
    body.emplace_back(inTime);
    return body;
  }

  const Bag& bag_;
  const std::vector<StateLayout>& layouts_;
  const StateLayout& layout_;
  std::uint32_t shift_;
  std::vector<std::vector<Derivation>> derivations_;  // by atom of moves_
  GroundProgram moves_;
};

}  // namespace

StateLayout::StateLayout(const Bag& bag) : shared_(bag.shared) {
  for (std::uint32_t i = 0; i < shared_.size(); ++i) {
    if (shared_[i].derives) promises_.push_back({i});
  }
  firstPending_ = promiseAt(promises_.size());
  for (Promise& promise : promises_) {
    poll();
    for (std::uint32_t i = 0; i < shared_.size() && bag.polarities[promise.shared].founded; ++i) {
      if (i != promise.shared && shared_[i].needs &&
          bag.recursion[i + 1] == bag.recursion[promise.shared + 1])
        promise.waivers.push_back({i, firstPending_++});
    }
  }
}

void addRootCall(GroundProgram& root, std::uint32_t bag, const StateLayout& layout, Literals& call) {
  addPromises(root, layout, call);
  for (std::size_t p = 0; p < layout.promises().size(); ++p) {
    const std::uint32_t shared = layout.promises()[p].shared;
    Literal& target = call[1 + shared];
    if (target.isConstant()) continue;
    root.add({Kind::Normal, target.atom(), redemption(root, layout, call, p, std::identity{}), kNoLabel});
    // A bag that never looks at the atom can work on a copy of its own. Then an answer that a million calls
    // may derive does not tie them together.
    if (!layout.shared()[shared].tests) target = call[1 + layout.promiseAt(p)];
  }
  root.add({Kind::Call, bag, call, kNoLabel});
}

GroundProgram movesOf(const Forest& forest, const std::vector<StateLayout>& layouts, std::uint32_t bag) {
  return MoveBuilder(forest, layouts, bag).build();
}

}  // namespace ontology::stable
