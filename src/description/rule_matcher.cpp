#include "rule_matcher.hpp"

#include <utility>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/routine.hpp"

namespace ontology::description {

RuleIndex::RuleIndex(const Theory& theory)
    : readers(theory.program.predicates.size()), spanning(readers.size()) {
  for (const auto* rules : {&theory.program.rules, &theory.closure}) {
    for (const Rule& rule : *rules) {
      poll();
      if (rule.body.positive.empty()) bodiless.push_back(&rule);
      for (std::size_t a = 0; a < rule.body.positive.size(); ++a) {
        readers[rule.body.positive[a].predicate].emplace_back(&rule, a);
        if (theory.reach.spans || rules == &theory.closure) spanning[rule.body.positive[a].predicate] = true;
      }
    }
  }
  for (const Theory::Feed& feed : theory.feeds) feeds[feed.from] = &feed;
  for (const auto& [broken, origin] : theory.checks) checks[broken] = origin;
}

RuleMatcher::RuleMatcher(const RuleIndex& rules, const Forest& forest, Finder find, Proofs& proofs,
                         Context& context)
    : rules_(rules), forest_(forest), find_(std::move(find)), proofs_(proofs), calculator_(context) {}

void RuleMatcher::add(Fact fact) {
  if (!known_.emplace(fact.predicate, fact.arguments).second) return;
  const auto id = static_cast<FactId>(facts_.size());
  byPredicate_[fact.predicate].push_back(id);
  for (const NodeId node : fact.arguments) {
    for (std::vector<FactId>* list : {&byArgument_[{fact.predicate, node}], &byNode_[node]}) {
      if (list->empty() || list->back() != id) list->push_back(id);
    }
  }
  pending_.push_back(id);
  facts_.push_back(std::move(fact));
}

void RuleMatcher::moveFacts(NodeId gone) {
  const Node& node = forest_[gone];
  // A constant of a rule may match the facts of the other from now on.
  if (node.value.isConstant()) std::ranges::copy(byNode_[node.into], std::back_inserter(pending_));
  for (const FactId id : std::exchange(byNode_[gone], {})) {
    poll();
    Fact moved = facts_[id];
    std::ranges::replace(moved.arguments, gone, node.into);
    moved.proof = proofs_.both(moved.proof, node.merged);
    if (isLive(moved)) add(std::move(moved));
  }
}

bool RuleMatcher::isLive(const Fact& fact) const {
  return std::ranges::all_of(fact.arguments, [&](NodeId node) { return forest_[node].isLive(); });
}

std::vector<const RuleMatcher::Fact*> RuleMatcher::factsOf(PredicateId predicate) const {
  std::vector<const Fact*> live;
  if (!byPredicate_.contains(predicate)) return live;
  for (const FactId id : byPredicate_.at(predicate)) {
    if (isLive(facts_[id])) live.push_back(&facts_[id]);
  }
  return live;
}

RuleMatcher::Match RuleMatcher::start(const Rule& rule) {
  return {rule, std::vector<std::optional<NodeId>>(rule.variables.size()),
          std::vector<bool>(rule.body.positive.size()), kTrue};
}

void RuleMatcher::addBodiless() {
  for (const Rule* rule : rules_.bodiless) complete(start(*rule));
}

const RuleMatcher::Fact* RuleMatcher::step() {
  while (!pending_.empty()) {
    const Fact& fact = facts_[pending_.front()];
    pending_.pop_front();
    if (!isLive(fact)) continue;
    for (const auto& [rule, atom] : rules_.readers[fact.predicate]) extend(start(*rule), atom, fact);
    return &fact;
  }
  return nullptr;
}

void RuleMatcher::extend(Match match, std::size_t atom, const Fact& fact) {
  poll();
  const std::vector<Term>& terms = match.rule.body.positive[atom].terms;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    if (terms[k].isVariable()) {
      if (std::exchange(match.nodes[terms[k].variable()], fact.arguments[k]).value_or(fact.arguments[k]) !=
          fact.arguments[k])
        return;
      continue;
    }
    const std::optional<Found> constant = find_(terms[k].value(), Missing::Skip);
    if (!constant || constant->node != fact.arguments[k]) return;
    match.proof = proofs_.both(match.proof, constant->proof);
  }
  match.proof = proofs_.both(match.proof, fact.proof);
  match.done[atom] = true;
  complete(std::move(match));
}

// Goes on with the atom that has the fewest candidates.
void RuleMatcher::complete(Match match) {
  const std::vector<Atom>& atoms = match.rule.body.positive;
  const std::vector<FactId>* fewest = nullptr;
  std::size_t next = 0;
  for (std::size_t a = 0; a < atoms.size(); ++a) {
    if (match.done[a]) continue;
    const auto offer = [&](const auto& index, const auto& key) {
      const auto found = index.find(key);
      if (found != index.end() && (fewest == nullptr || found->second.size() < fewest->size()))
        std::tie(fewest, next) = std::pair(&found->second, a);
      return found != index.end();
    };
    if (!offer(byPredicate_, atoms[a].predicate)) return;
    for (const Term term : atoms[a].terms) {
      const std::optional<NodeId> node = term.isVariable() ? match.nodes[term.variable()] : std::nullopt;
      if (node && !offer(byArgument_, std::pair(atoms[a].predicate, *node))) return;
    }
  }
  if (fewest != nullptr) {
    for (const FactId id : std::vector(*fewest)) {
      if (isLive(facts_[id])) extend(match, next, facts_[id]);
    }
    return;
  }
  if (!passesTests(match)) return;
  Fact head{match.rule.head[0].predicate, {}, match.proof};
  for (const Term term : match.rule.head[0].terms) {
    const Found found = term.isVariable() ? Found{match.nodes[term.variable()].value()}
                                          : find_(term.value(), Missing::Add).value();
    head.arguments.push_back(found.node);
    head.proof = proofs_.both(head.proof, found.proof);
  }
  add(std::move(head));
}

bool RuleMatcher::passesTests(Match& match) {
  const Body& body = match.rule.body;
  std::vector<Value> values;
  for (const std::optional<NodeId> node : match.nodes)
    values.push_back(node ? forest_[*node].value : Value::none());
  const auto isBound = [&](const Expression& side) {
    return std::ranges::all_of(variablesOf(side),
                               [&](Variable variable) { return match.nodes[variable].has_value(); });
  };
  const auto isSpoiled = [&](Variable variable) { return forest_[*match.nodes[variable]].hasAliases; };
  const bool onlyMerges =
      rules_.feeds.contains(match.rule.head[0].predicate) &&
      std::holds_alternative<Merging>(rules_.feeds.at(match.rule.head[0].predicate)->into);
  for (std::vector<const Condition*> left = divisionsLast(body.conditions); !left.empty();) {
    const auto next = std::ranges::find_if(left, [&](const Condition* each) {
      const bool assigns = each->comparison == Comparison::Equal;
      return (isBound(each->left) || (assigns && each->left.isTerm() && isBound(each->right))) &&
             (isBound(each->right) || (assigns && each->right.isTerm() && isBound(each->left)));
    });
    require(next != left.end(), "a condition that can be computed");
    const Condition& condition = **next;
    left.erase(next);
    if (isBound(condition.left) && isBound(condition.right)) {
      if (!onlyMerges && condition.left != condition.right &&
          std::ranges::any_of(variablesOf(condition), isSpoiled))
        throw Inconclusive{"a comparison meets a value with several names"};
      if (!calculator_.holds(condition, values.data())) return false;
      continue;
    }
    const bool bindsLeft = isBound(condition.right);
    const Expression& source = bindsLeft ? condition.right : condition.left;
    if (std::ranges::any_of(variablesOf(source), isSpoiled))
      throw Inconclusive{"a computation meets a value with several names"};
    if (returnsSet(source)) throw Inconclusive{"a function returns a set"};
    const Value computed = calculator_.evaluate(source, condition.onFailure, values.data());
    if (!computed.isConstant()) return false;
    const Variable target = (bindsLeft ? condition.left : condition.right).term.variable();
    const Found found = find_(values[target] = computed, Missing::Add).value();
    match.nodes[target] = found.node;
    match.proof = proofs_.both(match.proof, found.proof);
  }
  return std::ranges::all_of(body.restrictions,
                             [&](const Restriction& each) { return each.admits(values[each.variable]); });
}

}  // namespace ontology::description
