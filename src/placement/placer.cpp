#include "placer.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/rewrite/terms.hpp"

namespace ontology::placement {
namespace {

constexpr std::size_t kMostRules = 100'000;

using Kind = Literal::Kind;
using Offer = WalkRules::Offer;

bool isAmong(Term term, const Variables& variables) {
  return term.isVariable() && contains(variables, term.variable());
}

/// In the rules for nodes, a variable of the spanning rule that is no parameter stands for its address.
class Placer {
 public:
  Placer(const Rule& rule, const Pattern& pattern, const Extent& extent, const ValueTree& tree,
         std::map<PredicateId, WalkRules>& walks)
      : rule_(rule),
        pattern_(pattern),
        extent_(extent),
        tree_(tree),
        walks_(walks),
        program_(tree.program()),
        blank_(program_, rule),
        node_(blank_.fresh()) {
    for (const Literal& literal : pattern.literals()) {
      if (literal.kind == Kind::Walk) addEnds(literal);
      if (literal.kind == Kind::Atom && !literal.mobile.empty())
        atNodes_[&literal] = tree.atNodes(literal.atom, addressedIn(literal), rule);
      if (literal.kind == Kind::Head) addHead(literal);
    }
  }

  void run() {
    forEachSubset(pattern_.mobile(), [&](const Variables& inTrees) {
      const auto mustBeInvented = [&](const Restriction& test) {
        return test.sort == Restriction::Sort::Invented && !contains(inTrees, test.variable);
      };
      if (std::ranges::none_of(rule_.body.restrictions, mustBeInvented))
        pattern_.forEachDivision(inTrees, [&](const auto& blocks) { writeRoot(inTrees, blocks); });
    });
  }

 private:
  struct WalkEnd {
    const Literal* literal;
    Term term;
    Term opposite;
    Offer offer;
  };
  struct Part {
    Channel inside;  // it is placed in the subtree of the child
    Helper behind;   // node, port: the same, in the parent's terms
    Helper below;    // node: it is placed behind any ports
  };
  /// The atom for a part. That of the part with the head is derived instead of read.
  struct Placed {
    Atom atom;
    bool hasHead;
  };

  WalkRules& walkOf(const Literal& literal) const { return walks_.at(literal.atom.predicate); }
  Variables addressedIn(const Literal& literal) const {
    return subtract(variablesOf(literal.atom), pattern_.parameters());
  }

  void addEnds(const Literal& literal) {
    const Terms& terms = literal.atom.terms;
    const Offer source = walkOf(literal).freshOffer(blank_, literal.negated, End::Source);
    Offer target = walkOf(literal).freshOffer(blank_, literal.negated, End::Target);
    if (!literal.negated) target.terms = source.terms;
    ends_.push_back({&literal, terms[0], terms[1], source});
    ends_.push_back({&literal, terms[1], terms[0], target});
  }

  void addHead(const Literal& head) {
    const Variables addressed = addressedIn(head);
    const Variables passed = intersect(variablesOf(head.atom), pattern_.parameters());
    const Helper derived = atNodes_[&head] = {program_, "derived", 1 + addressed.size() + passed.size()};
    Draft guarded = blank_;
    if (addressed.size() > 1) guarded = guarded.with(*extent_.guardOf(rule_.body, addressed));
    for (const Variable node : addressed) {
      Terms addresses;
      const Draft d = tree_.addressing(guarded, node, addressed, addresses);
      d.with(derived(node, addresses, passed)).derive(head.atom);
    }
  }

  /// The ends in the part of the walks that leave it.
  std::vector<WalkEnd> leaving(const Variables& part) const {
    std::vector<WalkEnd> ends;
    std::ranges::copy_if(ends_, std::back_inserter(ends), [&](const WalkEnd& end) {
      return isAmong(end.term, part) && !isAmong(end.opposite, part);
    });
    return ends;
  }

  /// The arguments of a part, if the `known` variables have one address.
  Terms argumentsOf(const Variables& part, bool exported, const Variables& known = {},
                    Term address = {}) const {
    Terms terms;
    for (const Variable each : pattern_.neighboursOf(part))
      terms.push_back(contains(known, each) ? address : each);
    terms = termsOf(terms, pattern_.parametersOf(part));
    for (const WalkEnd& end : leaving(part))
      terms = termsOf(terms, exported ? walkOf(*end.literal).exported(end.offer) : end.offer.terms);
    return terms;
  }

  const Part& partFor(const Variables& variables) {
    const auto [entry, isNew] = parts_.try_emplace(variables);
    Part& part = entry->second;
    if (!isNew) return part;
    const std::size_t arity = argumentsOf(variables, false).size();
    part = {tree_.open("inside", argumentsOf(variables, true).size(),
                       pattern_.hasHead(variables) ? Direction::Down : Direction::Up),
            {program_, "behind", tree_.width() + 2 + arity},
            {program_, "below", 1 + arity}};
    writeBehind(variables, part);
    pattern_.forEachDivision(variables, [&](const auto& blocks) { writeBelow(variables, part, blocks); });
    forEachSubset(variables, [&](const Variables& here) {
      if (pattern_.canBeOneValue(here)) writeInside(variables, part, here);
    });
    return part;
  }

  /// `whole` holds if the draft and the `pieces` do.
  void write(Draft draft, const std::vector<Atom>& whole, bool hasHead, const std::vector<Placed>& pieces) {
    if (program_.rules.size() > kMostRules)
      throw Obstacle(program_, rule_, "the tests on invented values have too many cases");
    std::vector<Atom> head = whole;
    for (const auto& [atom, isCarrier] : pieces) {
      if (isCarrier) {
        head = {atom};
      } else {
        draft = draft.with(atom);
      }
    }
    if (hasHead) draft = draft.with(whole[0]);
    const Variables needed = unite(variablesOf(head), variablesOf(draft.body()));
    for (const Variable parameter :
         intersect(subtract(needed, boundVariables(draft.body())), pattern_.parameters()))
      draft = draft.with(valuesOf(parameter));
    draft.derive(std::move(head));
  }

  /// At least the values that the parameter has in a match.
  Atom valuesOf(Variable parameter) {
    const auto [entry, isNew] = values_.try_emplace(parameter);
    if (isNew) {
      const Atom* binder = extent_.guardOf(rule_.body, {parameter});
      if (binder == nullptr) {
        throw Obstacle(program_, rule_,
                       "a test joins an invented value with a value that no plain atom gives");
      }
      entry->second = {program_, "values", 1};
      blank_.with(*binder).atRoot({parameter}).derive(entry->second(parameter));
    }
    return entry->second(parameter);
  }

  /// Tests the walks whose ends have come together in the part: those that none of its `pieces` has both of.
  Draft meeting(Draft draft, const Variables& part, const Pattern::Blocks& pieces) const {
    for (auto end = ends_.begin(); end != ends_.end(); end += 2) {
      const auto hasBoth = [&](const Variables& set) {
        return isAmong(end->term, set) && isAmong(end->opposite, set);
      };
      if (hasBoth(part) && std::ranges::none_of(pieces, hasBoth))
        draft = walkOf(*end->literal).meeting(draft, end[0].offer, end[1].offer);
    }
    return draft;
  }

  /// Binds the offers of a part that is derived from its context.
  Draft offering(Draft draft, const Variables& part) const {
    for (const WalkEnd& end : pattern_.hasHead(part) ? leaving(part) : std::vector<WalkEnd>{})
      draft = walkOf(*end.literal).having(draft, node_, end.offer);
    return draft;
  }

  void writeInside(const Variables& variables, const Part& part, const Variables& here) {
    const Variables deeper = subtract(variables, here);
    Draft d = blank_.with(tree_.has(node_, tree_.self()));
    for (const Variable neighbour : pattern_.neighboursOf(variables))
      d = d.with(tree_.outside(node_, neighbour));
    std::vector<Placed> pieces;
    for (const auto& [literal, atNodes] : atNodes_) {
      if (!literal->touches(here) || literal->touches(deeper)) continue;
      Atom atom = atNodes(node_);
      for (const Variable each : addressedIn(*literal))
        atom.terms.push_back(contains(here, each) ? tree_.self() : each);
      atom.terms = termsOf(atom.terms, intersect(variablesOf(literal->atom), pattern_.parameters()));
      if (literal->negated) {
        d = d.without(std::move(atom));
      } else {
        pieces.push_back({std::move(atom), literal->kind == Kind::Head});
      }
    }
    const Pattern::Blocks blocks = pattern_.partsOf(deeper);
    for (const Variables& block : blocks) {
      const Terms arguments = argumentsOf(block, false, here, tree_.self());
      pieces.push_back({partFor(block).below(node_, arguments), pattern_.hasHead(block)});
      d = offering(d, block);
    }
    for (const WalkEnd& end : ends_) {
      if (isAmong(end.term, here)) d = walkOf(*end.literal).starting(d, node_, end.offer);
    }
    for (const WalkEnd& end : leaving(variables)) d = walkOf(*end.literal).exporting(d, node_, end.offer);
    write(meeting(d, variables, blocks), {part.inside.atChild(node_, argumentsOf(variables, true))},
          pattern_.hasHead(variables), pieces);
  }

  void writeBelow(const Variables& variables, const Part& part, const Pattern::Blocks& blocks) {
    Draft d = blank_;
    std::vector<Terms> ports;
    std::vector<Placed> pieces;
    for (const Variables& block : blocks) {
      const Terms port = tree_.freshEdge(d);
      for (std::size_t earlier = 0; earlier < ports.size(); ++earlier) {
        if (pattern_.tellsApart(blocks[earlier], block))
          d = d.without(tree_.samePort(node_, ports[earlier], port));
      }
      ports.push_back(port);
      const Terms arguments = argumentsOf(block, false, variables, tree_.far());
      pieces.push_back({partFor(block).behind(node_, port, arguments), pattern_.hasHead(block)});
      if (pattern_.hasHead(block)) d = offering(d.with(tree_.ports(node_, port)), block);
    }
    write(meeting(d, variables, blocks), {part.below(node_, argumentsOf(variables, false))},
          pattern_.hasHead(variables), pieces);
  }

  void writeBehind(const Variables& variables, const Part& part) {
    Draft d = blank_;
    const Terms port = tree_.freshEdge(d);
    Terms inChild;
    for (const Variable neighbour : pattern_.neighboursOf(variables)) {
      inChild.push_back(d.fresh());
      d = d.with(tree_.sees(node_, port, neighbour, inChild.back()));
    }
    inChild = termsOf(inChild, pattern_.parametersOf(variables));
    for (const WalkEnd& end : leaving(variables)) {
      const Terms offered = d.fresh(walkOf(*end.literal).exported(end.offer).size());
      d = walkOf(*end.literal).passing(d, node_, port, offered, end.offer);
      inChild = termsOf(inChild, offered);
    }
    const bool hasHead = pattern_.hasHead(variables);
    write(d, {part.behind(node_, port, argumentsOf(variables, false))}, hasHead,
          {{part.inside.atParent(node_, port, inChild), hasHead}});
  }

  /// The literals without a variable in the trees, as they were written.
  Draft literalsAtRoot(const Variables& inTrees) const {
    Draft d(program_, rule_);
    for (const Literal& literal : pattern_.literals()) {
      if (literal.kind == Kind::Atom && !literal.touches(inTrees))
        d = literal.negated ? d.without(literal.atom) : d.with(literal.atom);
    }
    const auto isAtRoot = [&](const auto& test) { return intersect(inTrees, variablesOf(test)).empty(); };
    std::ranges::copy_if(rule_.body.conditions, std::back_inserter(d.body().conditions), isAtRoot);
    std::ranges::copy_if(rule_.body.restrictions, std::back_inserter(d.body().restrictions), isAtRoot);
    return d.atRoot(termsOf(subtract(variablesOf(rule_.body.positive), inTrees)));
  }

  /// A neighbour at the root that only a negation has may be imported or far: a rule for each case.
  void writeRoot(const Variables& inTrees, const Pattern::Blocks& blocks) {
    Draft d = literalsAtRoot(inTrees);
    std::vector<Terms> edges;
    std::vector<Placed> pieces;
    std::map<const WalkEnd*, WalkRules::RootOffer> offers;
    struct Loose {
      Terms edge;
      Term address;
      Variable value;
    };
    std::vector<Loose> loose;
    for (const Variables& block : blocks) {
      const Terms edge = tree_.freshEdge(d);
      for (std::size_t earlier = 0; earlier < edges.size(); ++earlier) {
        if (pattern_.tellsApart(blocks[earlier], block)) d = d.without(tree_.sameEdge(edges[earlier], edge));
      }
      edges.push_back(edge);
      Terms arguments;
      for (const Variable neighbour : pattern_.neighboursOf(block)) {
        arguments.push_back(contains(inTrees, neighbour) ? tree_.far() : d.fresh());
        if (contains(pattern_.tiedTo(block), neighbour)) {
          d = d.with(tree_.rootValue(edge, arguments.back(), neighbour));
        } else if (!contains(inTrees, neighbour)) {
          loose.push_back({edge, arguments.back(), neighbour});
        }
      }
      arguments = termsOf(arguments, pattern_.parametersOf(block));
      for (const WalkEnd& end : ends_) {
        if (!isAmong(end.term, block) || isAmong(end.opposite, block)) continue;
        offers[&end] = {edge, d.fresh(walkOf(*end.literal).exported(end.offer).size())};
        arguments = termsOf(arguments, offers[&end].terms);
      }
      pieces.push_back({partFor(block).inside.atRoot(edge, arguments), pattern_.hasHead(block)});
      if (pattern_.hasHead(block)) d = d.with(tree_.rootEdges(edge));
    }
    for (const WalkEnd& end : ends_) {
      if (!isAmong(end.term, inTrees)) offers[&end] = {std::nullopt, {end.term}};
    }
    for (auto end = ends_.begin(); end != ends_.end(); end += 2) {
      if (offers.contains(&*end))
        d = walkOf(*end->literal).meetingAtRoot(d, end->literal->negated, offers[&end[0]], offers[&end[1]]);
    }

    std::vector<Draft> cases{d};
    for (const auto& [edge, address, value] : loose) {
      for (const Draft& before : std::exchange(cases, {})) {
        cases.push_back(before.with(tree_.rootValue(edge, address, value)));
        cases.push_back(before.without(tree_.rootImports(edge, value)));
        cases.back().body().conditions.push_back(equation(address, tree_.far()));
      }
    }
    for (const Draft& each : cases) write(each, rule_.head, false, pieces);
  }

  const Rule& rule_;
  const Pattern& pattern_;
  const Extent& extent_;
  const ValueTree& tree_;
  std::map<PredicateId, WalkRules>& walks_;
  Program& program_;
  Draft blank_;  // it has the variables of the node and the offers
  Term node_;
  std::vector<WalkEnd> ends_;  // the source and then the target of each walk
  std::map<const Literal*, Helper> atNodes_;
  std::map<Variables, Part> parts_;
  std::map<Variable, Helper> values_;
};

}  // namespace

void writePlacements(const Rule& rule, const Pattern& pattern, const Extent& extent, const ValueTree& tree,
                     std::map<PredicateId, WalkRules>& walks) {
  Placer(rule, pattern, extent, tree, walks).run();
}

}  // namespace ontology::placement
