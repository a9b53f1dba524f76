#include "walk_rules.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "pg_ontology/rewrite/terms.hpp"

namespace ontology::placement {
namespace {

constexpr Term kZero = Value::small(0);
constexpr Term kOne = Value::small(1);

Term stateTerm(std::size_t state) {
  return Value::small(static_cast<std::uint32_t>(state));
}

Terms raisedAt(Terms bits, std::size_t bit) {
  bits[bit] = kOne;
  return bits;
}

/// `near` is nearer to the end than `further`, and the result is in the order of the walk.
Terms inOrder(End end, const Terms& near, const Terms& further) {
  return end == End::Source ? termsOf(near, further) : termsOf(further, near);
}

}  // namespace

WalkRules::WalkRules(const ValueTree& tree, const Walk& walk) : tree_(tree), states_(walk.states) {
  Program& program = tree.program();
  Terms all;
  Terms accepting;
  for (std::size_t state = 0; state < states_; ++state) all.push_back(stateTerm(state));
  for (const std::size_t state : walk.accepting) accepting.push_back(stateTerm(state));
  allStates_ = tableOf(program, "states", all);
  addConnections(walk);
  addCrossings(End::Source, {stateTerm(0)});
  addCrossings(End::Target, accepting);
  for (const End end : {End::Source, End::Target}) {
    addSets(end);
    addClosures(end);
  }
  addMeetings();
}

// A path between two values of a node consists of steps at the node, of loops through its children's
// subtrees, and of detours through the rest of the tree.
void WalkRules::addConnections(const Walk& walk) {
  Program& program = tree_.program();
  const Helper link(program, "link", 5);
  const Helper below(program, "below", 5);
  const Helper path(program, "path", 5);
  const Helper linkAtRoot(program, "link", 4);
  const Helper pathAtRoot(program, "path", 4);
  const Channel loops = tree_.open("loop", 4, Direction::Up);
  const Channel detours = tree_.open("detour", 4, Direction::Down);
  connects_ = {program, "connects", 5};
  connectsAtRoot_ = {program, "connects", 4};

  const Rule pair{.variables = {"X", "Y"}, .origin = tree_.origin()};
  const Variables xy{Variable(0), Variable(1)};
  std::map<PredicateId, Helper> steps;
  for (const auto& [from, step, backwards, to] : walk.moves) {
    const Atom atom = atomOver(step, xy);
    if (!steps.contains(step)) steps[step] = tree_.atNodes(atom, xy, pair);
    const Terms move = termsOf(xy[backwards ? 1 : 0], stateTerm(from), xy[backwards ? 0 : 1], stateTerm(to));
    Draft d(program, pair);
    const Term node = d.fresh();
    d.with(steps[step](node, xy)).derive(link(node, move));
    d.with(atom).atRoot(atom.terms).derive(linkAtRoot(move));
  }

  Draft d = tree_.draft();
  const Term node = d.fresh();
  const Terms line = tree_.freshEdge(d);
  const Terms a = d.fresh(2);
  const Terms b = d.fresh(2);
  const Terms c = d.fresh(2);
  const Terms inChild = termsOf(d.fresh(), a[1], d.fresh(), b[1]);
  const Draft atParent =
      d.with(tree_.sees(node, line, a[0], inChild[0]), tree_.sees(node, line, b[0], inChild[2]))
          .differing(inChild[0], tree_.far())
          .differing(inChild[2], tree_.far());
  const Draft atRoot =
      d.with(tree_.rootValue(line, inChild[0], a[0]), tree_.rootValue(line, inChild[2], b[0]));

  d.with(link(node, a, b)).derive(below(node, a, b));
  d.with(below(node, a, b), link(node, b, c)).derive(below(node, a, c));
  d.with(below(node, a, b))
      .differing(a[0], tree_.self())
      .differing(b[0], tree_.self())
      .derive(loops.atChild(node, a, b));
  atParent.with(loops.atParent(node, line, inChild)).derive(link(node, a, b));
  atRoot.with(loops.atRoot(line, inChild)).derive(linkAtRoot(a, b));

  d.with(linkAtRoot(a, b)).derive(pathAtRoot(a, b));
  d.with(pathAtRoot(a, b), linkAtRoot(b, c)).derive(pathAtRoot(a, c));
  atRoot.with(pathAtRoot(a, b)).derive(detours.atRoot(line, inChild));
  atParent.with(path(node, a, b)).derive(detours.atParent(node, line, inChild));
  for (const Helper& piece : {link, detours.atChild}) {
    d.with(piece(node, a, b)).derive(path(node, a, b));
    d.with(path(node, a, b), piece(node, b, c)).derive(path(node, a, c));
  }

  d.with(path(node, a, b)).derive(connects_(node, a, b));
  d.with(tree_.has(node, a[0]), allStates_(a[1])).derive(connects_(node, a, a));
  d.with(pathAtRoot(a, b)).derive(connectsAtRoot_(a, b));
  d.with(tree_.rootImports(line, a[0]), allStates_(a[1])).derive(connectsAtRoot_(a, a));
}

void WalkRules::addCrossings(End end, const Terms& terminals) {
  Program& program = tree_.program();
  Side& own = side(end);
  own.terminals = tableOf(program, "terminals", terminals);
  own.ownSet.assign(bits(), kZero);
  for (const Term state : terminals) own.ownSet[exportedBits() + state.value().index()] = kOne;
  own.own = {program, "reaches", 3};
  own.leads = {program, "leads", tree_.width() + 6};

  Draft d = tree_.draft();
  const Term node = d.fresh();
  const Terms port = tree_.freshEdge(d);
  const Terms near = d.fresh(2);
  const Terms further = d.fresh(2);
  const Term inChild = d.fresh();
  d.with(own.terminals(near[1]), connects_(node, inOrder(end, {tree_.self(), near[1]}, further)))
      .derive(own.own(node, further));
  d.with(tree_.sees(node, port, near[0], inChild), connects_(node, inOrder(end, near, further)))
      .differing(inChild, tree_.far())
      .derive(own.leads(node, port, inChild, near[1], further));
}

void WalkRules::addSets(End end) {
  Program& program = tree_.program();
  const std::size_t line = tree_.width() + 1;
  Side& own = side(end);
  own.sets = tree_.open("set", exportedBits(), Direction::Up);
  own.moved = {program, "moved", 1 + line + exportedBits() + bits()};
  own.anySet = {program, "any_set", 1 + bits()};
  own.inRootSet = {program, "in_set", line + exportedBits() + 2};
  const Helper picked(program, "picked", 2 + line + exportedBits() + states_);  // the bits of one address

  Draft d = tree_.draft();
  const Term node = d.fresh();
  const Term value = d.fresh();
  const Terms port = tree_.freshEdge(d);
  const Terms below = d.fresh(exportedBits());
  const Terms set = d.fresh(bits());
  const auto bitsOf = [&](const Terms& all, std::size_t position) {
    return std::span(all).subspan(position * states_, states_);
  };
  const Draft received = d.with(own.sets.atParent(node, port, below));
  Draft whole = d;
  for (std::size_t k = 0; k <= tree_.width(); ++k) {
    const Term address = ValueTree::position(k);
    Draft unseen = received;
    for (std::size_t inChild = 0; inChild < tree_.width(); ++inChild) {
      received.with(tree_.sees(node, port, address, ValueTree::position(inChild)))
          .derive(picked(node, port, below, address, bitsOf(below, inChild)));
      unseen = unseen.differing(port[1 + inChild], address);
    }
    unseen.derive(picked(node, port, below, address, Terms(states_, kZero)));
    whole = whole.with(picked(node, port, below, address, bitsOf(set, k)));
  }
  whole.derive(own.moved(node, port, below, set));
  d.with(own.moved(node, port, below, set)).derive(own.anySet(node, set));
  d.with(tree_.has(node, tree_.self())).derive(own.anySet(node, own.ownSet));

  for (std::size_t bit = 0; bit < below.size(); ++bit) {
    d.with(own.sets.atRoot(port, raisedAt(below, bit)), tree_.rootValue(port, crossingOf(bit)[0], value))
        .derive(own.inRootSet(port, raisedAt(below, bit), value, crossingOf(bit)[1]));
  }
}

// Each bit is worked out as 0 or 1 by positive rules, so that no recursion passes through a negation.
void WalkRules::addClosures(End end) {
  Program& program = tree_.program();
  Side& own = side(end);
  own.reached = {program, "reached", 3 + bits()};
  own.closes = {program, "closes", 1 + bits() + exportedBits()};
  const Helper addsNothing(program, "adds_nothing", 6);  // node, crossing and its bit, crossing
  const Helper closedBit(program, "closed_bit", 4 + bits());

  Draft d = tree_.draft();
  const Term node = d.fresh();
  const Terms crossing = d.fresh(2);
  const Offer set = freshOffer(d, true, end);
  Terms imports;
  while (imports.size() < tree_.width()) imports.push_back(ValueTree::position(imports.size()));
  const Draft each = d.with(tree_.has(node, tree_.self()), tableOf(program, "imports", imports)(crossing[0]),
                            allStates_(crossing[1]));
  Draft clear = each.with(own.anySet(node, set.terms));
  for (std::size_t bit = 0; bit < bits(); ++bit) {
    const Atom leads = connects_(node, inOrder(end, crossingOf(bit), crossing));
    const Terms raised = raisedAt(set.terms, bit);
    d.with(own.anySet(node, raised), leads).derive(own.reached(node, raised, crossing));
    each.derive(addsNothing(node, crossingOf(bit), kZero, crossing));
    each.without(leads).derive(addsNothing(node, crossingOf(bit), kOne, crossing));
    clear = clear.with(addsNothing(node, crossingOf(bit), set.terms[bit], crossing));
  }
  clear.derive(closedBit(node, set.terms, crossing, kZero));
  d.with(own.reached(node, set.terms, crossing)).derive(closedBit(node, set.terms, crossing, kOne));

  Draft whole = d.with(own.anySet(node, set.terms));
  for (std::size_t bit = 0; bit < exportedBits(); ++bit)
    whole = whole.with(closedBit(node, set.terms, crossingOf(bit), set.exported[bit]));
  whole.derive(own.closes(node, set.terms, set.exported));
  d.with(own.closes(node, set.terms, set.exported)).derive(own.sets.atChild(node, set.exported));
}

void WalkRules::addMeetings() {
  setsMeet_ = {tree_.program(), "meets", 1 + 2 * bits()};
  Draft d = tree_.draft();
  const Term node = d.fresh();
  const Terms source = d.fresh(bits());
  const Terms target = d.fresh(bits());
  for (std::size_t bit = 0; bit < bits(); ++bit) {
    d.with(side(End::Source).reached(node, source, crossingOf(bit)),
           side(End::Target).anySet(node, raisedAt(target, bit)))
        .derive(setsMeet_(node, source, raisedAt(target, bit)));
  }
}

Terms WalkRules::crossingOf(std::size_t bit) const {
  return {ValueTree::position(bit / states_), stateTerm(bit % states_)};
}

WalkRules::Offer WalkRules::freshOffer(Draft& draft, bool isSet, End end) const {
  const Terms terms = draft.fresh(isSet ? bits() : 2);
  return {isSet, end, terms, isSet ? draft.fresh(exportedBits()) : terms};
}

Draft WalkRules::starting(const Draft& draft, Term node, const Offer& offer) const {
  if (!offer.isSet) return draft.with(side(offer.end).own(node, offer.terms));
  Draft fixed = draft;
  std::ranges::transform(offer.terms, side(offer.end).ownSet, std::back_inserter(fixed.body().conditions),
                         equation);
  return fixed;
}

Draft WalkRules::passing(const Draft& draft, Term node, const Terms& port, const Terms& below,
                         const Offer& offer) const {
  const Side& own = side(offer.end);
  return draft.with((offer.isSet ? own.moved : own.leads)(node, port, below, offer.terms));
}

Draft WalkRules::exporting(const Draft& draft, Term node, const Offer& offer) const {
  return draft.with(offer.isSet ? side(offer.end).closes(node, offer.terms, offer.exported)
                                : tree_.outside(node, offer.terms[0]));
}

Draft WalkRules::having(const Draft& draft, Term node, const Offer& offer) const {
  if (offer.isSet) return draft.with(side(offer.end).anySet(node, offer.terms));
  return draft.with(tree_.has(node, offer.terms[0]), allStates_(offer.terms[1]));
}

Draft WalkRules::meeting(const Draft& draft, Term node, const Offer& source, const Offer& target) const {
  return source.isSet ? draft.without(setsMeet_(node, source.terms, target.terms)) : draft;
}

Draft WalkRules::reaching(Draft draft, End end, bool isSet, const RootOffer& offer, Terms& crossing) const {
  crossing = draft.fresh(2);
  if (!offer.edge) {
    crossing[0] = offer.terms[0];
    return draft.with(side(end).terminals(crossing[1]));
  }
  if (!isSet) {
    crossing[1] = offer.terms[1];
    return draft.with(tree_.rootValue(*offer.edge, offer.terms[0], crossing[0]));
  }
  return draft.with(side(end).inRootSet(*offer.edge, offer.terms, crossing));
}

Draft WalkRules::meetingAtRoot(Draft draft, bool negated, const RootOffer& source, const RootOffer& target) {
  const auto connecting = [&](const Draft& d, const RootOffer& from, const RootOffer& to) {
    Terms left;
    Terms right;
    const Draft both =
        reaching(reaching(d, End::Source, negated, from, left), End::Target, negated, to, right);
    return both.with(connectsAtRoot_(left, right));
  };
  if (!negated) return connecting(draft, source, target);

  const auto termsIn = [](const RootOffer& offer) {
    return termsOf(offer.edge.value_or(Terms{}), offer.terms);
  };
  const auto [meets, isNew] = meets_.try_emplace({source.edge.has_value(), target.edge.has_value()});
  if (isNew) {
    Draft d = tree_.draft();
    const auto like = [&](const RootOffer& offer) {
      return RootOffer{offer.edge ? std::optional(tree_.freshEdge(d)) : std::nullopt,
                       d.fresh(offer.terms.size())};
    };
    const RootOffer from = like(source);
    const RootOffer to = like(target);
    meets->second = {tree_.program(), "meets", termsIn(from).size() + termsIn(to).size()};
    connecting(d, from, to).derive(meets->second(termsIn(from), termsIn(to)));
  }
  if (source.edge) draft = draft.with(side(End::Source).sets.atRoot(termsIn(source)));
  if (target.edge) draft = draft.with(side(End::Target).sets.atRoot(termsIn(target)));
  return draft.without(meets->second(termsIn(source), termsIn(target)));
}

}  // namespace ontology::placement
