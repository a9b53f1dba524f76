#include "walk.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "draft.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/rewrite/subgoals.hpp"
#include "pg_ontology/rewrite/take_literals.hpp"
#include "pg_ontology/rewrite/terms.hpp"

namespace ontology::placement {
namespace {

struct Link {
  PredicateId predicate;  // binary
  bool backwards = false;
  friend auto operator<=>(const Link&, const Link&) = default;
};
using Chain = std::vector<Link>;

Chain reversedChain(Chain chain) {
  std::ranges::reverse(chain);
  for (Link& link : chain) link.backwards = !link.backwards;
  return chain;
}

class ChainReader {
 public:
  ChainReader(Program& program, const Extent& extent, const LongRules& rules, Rule rule)
      : program_(program), extent_(extent), rules_(rules), rule_(std::move(rule)) {}

  std::optional<Chain> run() {
    if (!solveEquations(rule_)) return std::nullopt;
    const Terms ends = rule_.head[0].terms;
    if (ends.size() != 2 || !std::ranges::all_of(ends, &Term::isVariable)) return std::nullopt;
    foldEars(program_, extent_, rule_);
    for (Variable at = ends[0].variable();;) {
      Body tests = takeLiterals(rule_.body, [&](const Variables& own) { return includes({at}, own); });
      Body step = takeLiterals(rule_.body, [&](const Variables& own) { return contains(own, at); });
      const Variables next = subtract(variablesOf(step), {at});
      if (at == ends[1].variable()) {
        const bool ended = next.empty() && rule_.body == Body{} && addLink(std::move(tests), at, at);
        return ended ? std::optional(chain_) : std::nullopt;
      }
      if (next.size() != 1) return std::nullopt;
      if (readsLong(step)) {
        if (!addLink(std::move(tests), at, at)) return std::nullopt;
      } else {
        append(step, tests);
        append(step, takeLiterals(rule_.body, [&](const Variables& own) { return own == next; }));
      }
      if (!addLink(std::move(step), at, next[0])) return std::nullopt;
      at = next[0];
    }
  }

 private:
  bool readsLong(const Body& body) const {
    return std::ranges::any_of(body.positive,
                               [&](const Atom& atom) { return rules_.isLong(atom.predicate); });
  }

  bool addLink(Body body, Variable from, Variable to) {
    if (body == Body{}) return true;
    if (isSingleAtom(body) && from != to && body.positive[0].terms.size() == 2) {
      chain_.push_back({body.positive[0].predicate, body.positive[0].terms[0] != Term(from)});
      return true;
    }
    if (extent_.readsWide(body) || extent_.guardOf(body, unite({from}, {to})) == nullptr) return false;
    const Helper step(program_, "step", 2);
    program_.rules.push_back(derivedRule(rule_, step(from, to), std::move(body)));
    chain_.push_back({step.predicate});
    return true;
  }

  Program& program_;
  const Extent& extent_;
  const LongRules& rules_;
  Rule rule_;
  Chain chain_;
};

/// Thompson's construction, with a state for each member of a recursion.
class WalkBuilder {
 public:
  WalkBuilder(Program& program, const Extent& extent, const LongRules& rules)
      : program_(program), extent_(extent), rules_(rules) {}

  std::optional<Walk> run(PredicateId wide) {
    const std::size_t start = addState();
    const std::size_t end = addState();
    if (!connect(start, {wide}, end)) return std::nullopt;
    Walk walk{empty_.size()};
    for (std::uint32_t state = 0; state < walk.states; ++state) {
      poll();
      const std::vector<bool> near = reachable(empty_, {state});
      if (near[end]) walk.accepting.insert(state);
      for (const Walk::Move& move : moves_) {
        if (near[move.from]) walk.moves.insert({state, move.step, move.backwards, move.to});
      }
    }
    return walk;
  }

 private:
  static constexpr std::size_t kMostStates = 2000;

  std::size_t addState() {
    empty_.emplace_back();
    return empty_.size() - 1;
  }

  bool connect(std::size_t from, Link link, std::size_t to) {
    poll();
    if (!rules_.isLong(link.predicate)) {
      moves_.push_back({from, link.predicate, link.backwards, to});
      return true;
    }
    std::map<Link, std::vector<Chain>> recursion;
    if (empty_.size() > kMostStates || !collect(link, recursion)) return false;
    const auto recursOnlyAt = [&](bool last) {
      return std::ranges::all_of(recursion, [&](const auto& member) {
        return std::ranges::all_of(member.second, [&](const Chain& chain) {
          return std::none_of(chain.begin() + (last ? 0 : 1), chain.end() - (last ? 1 : 0),
                              [&](Link each) { return recursion.contains(each); });
        });
      });
    };
    const bool last = recursOnlyAt(true);
    if (!last && !recursOnlyAt(false)) return false;

    // A member leads from its state to the end if it recurs last, and else from the start to its state.
    std::map<Link, std::size_t> states;
    for (const auto& [member, chains] : recursion) states[member] = addState();
    empty_[last ? from : states[link]].push_back(last ? states[link] : to);
    for (const auto& [member, chains] : recursion) {
      for (Chain chain : chains) {
        std::size_t other = last ? to : from;
        if (const auto inner = last ? chain.end() - 1 : chain.begin(); states.contains(*inner)) {
          other = states[*inner];
          chain.erase(inner);
        }
        if (!connect(last ? states[member] : other, chain, last ? other : states[member], 0)) return false;
      }
    }
    return true;
  }

  bool connect(std::size_t from, const Chain& chain, std::size_t to, std::size_t first) {
    if (first == chain.size()) {
      empty_[from].push_back(to);
      return true;
    }
    const std::size_t next = addState();
    return connect(from, chain[first], next) && connect(next, chain, to, first + 1);
  }

  /// The chains of the link, and of the links of its recursion that they lead to.
  bool collect(Link link, std::map<Link, std::vector<Chain>>& recursion) {
    const auto [entry, isNew] = recursion.try_emplace(link);
    for (auto [rule, end] = rules_.byHead.equal_range(link.predicate); isNew && rule != end; ++rule) {
      const auto [known, isUnread] = chains_.try_emplace(&rule->second);
      if (isUnread) known->second = ChainReader(program_, extent_, rules_, rule->second).run();
      if (!known->second) return false;
      const Chain chain = link.backwards ? reversedChain(*known->second) : *known->second;
      entry->second.push_back(chain);
      for (const Link each : chain) {
        const bool recurs =
            rules_.isLong(each.predicate) && rules_.inOneRecursion(each.predicate, link.predicate);
        if (recurs && !collect(each, recursion)) return false;
      }
    }
    return true;
  }

  Program& program_;
  const Extent& extent_;
  const LongRules& rules_;
  std::map<const Rule*, std::optional<Chain>> chains_;
  Graph empty_;  // by state: its empty moves
  std::vector<Walk::Move> moves_;
};

/// Drops the states that no move reaches, and merges the bisimilar ones.
Walk reduced(const Walk& walk) {
  Graph next(walk.states);
  for (const Walk::Move& move : walk.moves) next[move.from].push_back(move.to);
  const std::vector<bool> live = reachable(next, {0});
  std::vector<std::size_t> block(walk.states);
  Walk result;
  for (std::size_t before = SIZE_MAX; std::exchange(before, result.states) != result.states;) {
    poll();
    std::vector<std::set<Walk::Move>> futures(walk.states);
    for (const auto& [from, step, backwards, to] : walk.moves)
      futures[from].insert({0, step, backwards, block[to]});
    std::map<std::tuple<std::size_t, bool, std::set<Walk::Move>>, std::size_t> blocks;
    for (std::size_t state = 0; state < walk.states; ++state) {
      if (!live[state]) continue;
      const std::tuple key{block[state], walk.accepting.contains(state), futures[state]};
      block[state] = blocks.try_emplace(key, blocks.size()).first->second;
    }
    result.states = blocks.size();
  }
  for (const auto& [from, step, backwards, to] : walk.moves) {
    if (live[from]) result.moves.insert({block[from], step, backwards, block[to]});
  }
  for (const std::size_t state : walk.accepting) {
    if (live[state]) result.accepting.insert(block[state]);
  }
  return result;
}

}  // namespace

LongRules::LongRules(const Program& program, const Extent& extent) {
  const Foreigners foreigners(program, extent);
  for (const Rule& rule : program.rules) {
    if (rule.head.empty() || (!rule.disjunctive && !invents(rule))) continue;
    for (const Atom& head : rule.head) stated.insert(head.predicate);
  }
  for (std::size_t p = 0; p < program.predicates.size(); ++p) {
    const Predicate& predicate = program.predicates[p];
    if (!predicate.auxiliary || predicate.facts != nullptr || !predicate.inputs.empty()) stated.emplace(p);
  }
  const auto passesForeigners = [&](PredicateId p) {
    return !stated.contains(p) && program.predicates[p].arity() == 2 &&
           !(foreigners.at(p, 0) && foreigners.at(p, 1));
  };
  Graph reads(program.predicates.size());
  for (const Rule& rule : program.rules) {
    if (rule.head.size() != 1 || !(extent.derivesWide(rule) || passesForeigners(rule.head[0].predicate)))
      continue;
    byHead.emplace(rule.head[0].predicate, rule);
    forEachAtom(rule.body,
                [&](const Atom& atom) { reads[rule.head[0].predicate].push_back(atom.predicate); });
  }
  recursions = stronglyConnected(reads);
}

std::optional<Walk> walkOf(Program& program, const Extent& extent, const LongRules& rules, PredicateId wide) {
  const std::optional<Walk> walk = WalkBuilder(program, extent, rules).run(wide);
  return walk ? std::optional(reduced(*walk)) : std::nullopt;
}

void foldEars(Program& program, const Extent& extent, Rule& rule) {
  const auto isEar = [&](const Body& subgoal) {
    return !extent.readsWide(subgoal) && extent.guardOf(subgoal, variablesOf(subgoal)) != nullptr;
  };
  for (std::size_t before = 0; std::exchange(before, program.rules.size() + 1) <= program.rules.size();) {
    for (const Variable variable : variablesOf(rule.body.positive))
      extractSubgoals(program, rule, {variable}, isEar);
  }
}

}  // namespace ontology::placement
