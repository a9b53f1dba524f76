#include "composition.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/base/supervision.hpp"

namespace ontology {
namespace {

class ModelView : public FactView {
 public:
  ModelView(const TreeGrammar::Node& node, const FactTable& facts) : node_(node), facts_(facts) {}
  bool isAssumed(FactNumber fact) const override { return !node_.owns(facts_[fact]); }
  bool isWanted(FactNumber /*fact*/) const override { return true; }

 private:
  const TreeGrammar::Node& node_;
  const FactTable& facts_;
};

class DefinitionView : public FactView {
 public:
  DefinitionView(const Composition& composition, std::size_t definition, const std::vector<Value>& flags)
      : node_(composition.node()),
        facts_(composition.tables().grammar.facts),
        residuals_(composition.tables().residuals),
        definition_(composition.tables().query.definitions[definition]),
        flags_(flags) {}

  bool isAssumed(FactNumber fact) const override {
    if (fact >= Composition::kFirstStandIn)
      return Residuals::isPiece(fact) && residuals_.piece(fact).isPremise;
    const std::size_t flag = flagOf(fact);
    return !node_.owns(facts_[fact]) && (flag == flags_.size() || flags_[flag] == Value::none());
  }

  bool isWanted(FactNumber fact) const override {
    if (fact >= Composition::kFirstStandIn) return Residuals::isPiece(fact);
    return facts_[fact].predicate == definition_.hit ||
           (!node_.owns(facts_[fact]) && flagOf(fact) == flags_.size());
  }

  bool tidy(Support& support) const override {
    // A mark rests on one value.
    const auto pieces = std::ranges::lower_bound(support, Residuals::kFirstPiece);
    for (auto fact = support.begin(); fact != pieces; ++fact) {
      const auto same = [&](FactNumber other) { return facts_[other].predicate == facts_[*fact].predicate; };
      if (flagOf(*fact) < flags_.size() && std::any_of(support.begin(), fact, same)) return false;
    }
    residuals_.dropImplied(support);
    return true;
  }

  bool asksNoMore(const Support& less, const Support& more) const override {
    return residuals_.asksNoMore(less, more);
  }

 private:
  std::size_t flagOf(FactNumber fact) const {
    return std::ranges::find(definition_.marks, facts_[fact].predicate) - definition_.marks.begin();
  }

  const TreeGrammar::Node& node_;
  const FactTable& facts_;
  Residuals& residuals_;
  const NestedQuery::Definition& definition_;
  const std::vector<Value>& flags_;
};

void addClauses(Theory& theory, const Theory& more) {
  poll();
  theory.insert(theory.end(), more.begin(), more.end());
}

}  // namespace

Composition::Composition(Behaviours::Tables& tables, std::size_t node,
                         std::span<const Behaviour* const> children)
    : tables_(tables), node_(node), children_(children), contexts_(tables.query.definitions.size()) {
  Behaviours::Tables::Key key{0, static_cast<std::uint32_t>(node)};
  for (const Behaviour* child : children) key.push_back(child->model);
  modelContext_ = contextFor(std::move(key));
  const auto [entry, isNew] = tables.models.try_emplace(modelContext_);
  model_ = &entry->second;
  if (isNew) composeModel();
}

std::uint32_t Composition::contextFor(Behaviours::Tables::Key key) {
  return tables_.contexts.try_emplace(std::move(key), tables_.contexts.size()).first->second;
}

std::uint32_t Composition::contextOf(std::size_t definition) {
  if (const std::optional<std::uint32_t> known = contexts_[definition]) return *known;
  tables_.residuals.checkStack();
  Behaviours::Tables::Key key{static_cast<std::uint32_t>(definition + 1), modelContext_};
  for (const std::size_t callee : tables_.query.definitions[definition].callees) {
    key.push_back(contextOf(callee));
    for (const Behaviour* child : children_) key.push_back(child->definitions[callee]);
  }
  return contexts_[definition].emplace(contextFor(std::move(key)));
}

void Composition::composeModel() {
  const FactTable& facts = tables_.grammar.facts;
  Theory all = node().theory;
  for (std::size_t c = 0; c < children_.size(); ++c) addClauses(all, import(c, children_[c]->model).clauses);
  const Goals read = tables_.query.modelPredicates();
  std::set<Value> values = tables_.grammar.globals;
  for (std::size_t i = 0; i < node().size; ++i) values.insert(TreeGrammar::local(i));
  Theory shared;
  for (Implication& clause : hideFacts(all, ModelView(node(), facts))) {
    const Fact& head = facts[clause.head];
    if (!node().owns(head)) {
      shared.push_back(std::move(clause));
      continue;
    }
    if (std::ranges::binary_search(read, head.predicate)) {
      values.insert(head.values.begin(), head.values.end());
      std::vector<FactNumber>& known = model_->facts[head.predicate];
      if (known.empty() || known.back() != clause.head) known.push_back(clause.head);
    }
    model_->clauses.push_back(std::move(clause));  // a child may have assumed any of them
  }
  for (const TreeGrammar::Child& child : node().children)
    values.insert(child.values.begin(), child.values.end());
  model_->residual = tables_.residuals.intern(tables_.residuals.minimized(std::move(shared)));
  model_->values.assign(values.begin(), values.end());
  std::ranges::copy_if(values, std::back_inserter(model_->own),
                       [&](Value value) { return node().owns(value); });
}

const Behaviours::Tables::Imported& Composition::import(std::size_t child, ResidualId residual) {
  const auto [entry, isNew] = tables_.imported.try_emplace({node_, child, residual});
  if (!isNew) return entry->second;
  std::map<FactNumber, FactNumber> pieces;
  const auto rename = [&](FactNumber& fact) {
    if (!Residuals::isPiece(fact)) {
      fact = tables_.grammar.facts.renamed(fact, node().children[child].values);
      return;
    }
    const auto standIn = tables_.standIns.try_emplace({child, fact}, kFirstStandIn + tables_.standIns.size());
    fact = pieces.try_emplace(fact, standIn.first->second).first->second;
  };
  entry->second.clauses = tables_.residuals.clauses(residual);
  for (auto& [head, body] : entry->second.clauses) {
    poll();
    rename(head);
    std::ranges::for_each(body, rename);
    std::ranges::sort(body);
  }
  for (const auto& [piece, fact] : pieces)
    entry->second.pieces.push_back({child, &tables_.residuals.piece(piece), fact});
  return entry->second;
}

std::vector<ResidualId> Composition::unmarked(std::size_t definition) const {
  std::vector<ResidualId> below;
  below.reserve(children_.size());
  for (const Behaviour* child : children_) below.push_back(child->definitions[definition]);
  return below;
}

ResidualId Composition::ofDefinition(std::size_t definition, const std::vector<Value>& flags,
                                     const std::vector<ResidualId>& below) {
  poll();
  for (const ResidualId settled : {Residuals::kHolds, Residuals::kFails}) {
    if (std::ranges::count(below, settled) > 0) return settled;
  }
  Behaviours::Tables::Key key{contextOf(definition)};
  for (const Value flag : flags) key.push_back(flag.bits());
  for (const ResidualId residual : below) key.push_back(residual);
  if (const auto known = tables_.composed.find(key); known != tables_.composed.end()) return known->second;

  Residuals& residuals = tables_.residuals;
  Theory clauses = hideFacts(gather(definition, flags, below), DefinitionView(*this, definition, flags));
  std::vector<bool> inside;
  inside.reserve(flags.size());
  for (const Value flag : flags)
    inside.push_back(flag == kHidden || (flag != Value::none() && node().owns(flag)));

  Theory withGround = clauses;
  addClauses(withGround, tables_.ground[definition]);
  std::sort(withGround.begin(), withGround.end());
  ResidualId result = Residuals::kFails;
  if (residuals.follows(withGround,
                        {tables_.grammar.facts.number(tables_.query.definitions[definition].hit, {})})) {
    result = Residuals::kHolds;
  } else if (!node().isRoot && (std::ranges::count(inside, true) == 0 ||
                                dropIdleClauses(tables_, definition, inside, clauses))) {
    result = residuals.intern(residuals.minimized(std::move(clauses)));
  }
  tables_.composed.try_emplace(std::move(key), result);
  return result;
}

Theory Composition::gather(std::size_t definition, const std::vector<Value>& flags,
                           const std::vector<ResidualId>& below) {
  const NestedQuery::Definition& own = tables_.query.definitions[definition];
  Theory clauses = model_->clauses;
  for (std::size_t f = 0; f < flags.size(); ++f) {
    if (flags[f] != Value::none() && flags[f] != kHidden)
      clauses.push_back({tables_.grammar.facts.number(own.marks[f], {flags[f]})});
  }
  std::map<std::size_t, std::vector<ChildPiece>> pieces;  // by check
  for (std::size_t c = 0; c < below.size(); ++c) {
    const Behaviours::Tables::Imported& imported = import(c, below[c]);
    addClauses(clauses, imported.clauses);
    for (const ChildPiece& each : imported.pieces) pieces[each.piece->check].push_back(each);
  }
  for (const std::size_t check : own.checks) {
    if (pieces.contains(check) ||
        std::ranges::any_of(tables_.query.checks[check].literals, &NestedQuery::Literal::isCall)) {
      matchCheck(*this, check, flags, pieces[check], clauses);
      continue;
    }
    std::unique_ptr<Theory>& instances = model_->instances[check];
    if (instances == nullptr) {
      instances = std::make_unique<Theory>();
      matchCheck(*this, check, {}, {}, *instances);
    }
    addClauses(clauses, *instances);
  }
  return clauses;
}

}  // namespace ontology
