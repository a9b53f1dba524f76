#include "pg_ontology/stable/grounding.hpp"

#include <algorithm>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/stable/promises.hpp"
#include "pg_ontology/stable/unfolding.hpp"

namespace ontology::stable {
namespace {

std::vector<std::uint32_t> positiveComponents(const Program& program) {
  Graph premises(program.predicates.size());
  for (const Rule& rule : program.rules) {
    for (const Atom& head : rule.head) {
      for (const Atom& atom : rule.body.positive) premises[head.predicate].push_back(atom.predicate);
    }
  }
  return stronglyConnected(premises).of;
}

class Grounder {
 public:
  Grounder(const Blueprint& blueprint, Metered metered, Context& context)
      : blueprint_(blueprint), instances_(blueprint, context, metered), unfolding_(instances_) {}

  Grounding run(const Goals& goals) {
    instances_.findCertain();
    instances_.findPossible(unfolding_.step());
    numberRootAtoms();
    openBags();
    for (const Template& pattern : instances_.templates()) addInstances(pattern);
    addTallies();
    addCalls();
    for (const PredicateId goal : goals)
      result_.goals.push_back({store()[goal].takeRows(), instances_.certainRows(goal), firstAtom_[goal]});
    return std::move(result_);
  }

 private:
  using Kind = GroundRule::Kind;
  static constexpr std::uint32_t kRoot = Unfolding::kRoot;

  Store& store() { return instances_.store(); }
  GroundProgram& programOf(std::uint32_t owner) {
    return owner == kRoot ? result_.root : result_.forest[owner].program;
  }

  void numberRootAtoms() {
    const Program& program = blueprint_.program;
    for (std::size_t index = 0; index < program.predicates.size(); ++index) {
      const PredicateId p(index);
      firstAtom_.push_back(result_.root.addAtoms(store()[p].size() - instances_.certainRows(p)));
    }
    // A null's witness holds exactly if its trigger does.
    for (std::size_t r = 0; r < program.rules.size(); ++r) {
      const Rule& rule = program.rules[r];
      if (invents(rule) && !blueprint_.opensBag[r])
        firstAtom_[rule.head[0].predicate] = firstAtom_[rule.body.positive[0].predicate];
    }
  }

  // Finds what each bag shares with its callers, which become its first atoms.
  void openBags() {
    for (const Template& pattern : instances_.templates()) {
      if (!pattern.inBags) continue;
      for (const Row instance : store()[pattern.predicate].rows()) {
        poll();
        const auto owner = unfolding_.ownerOf(pattern, instance);
        if (!owner || owner == kRoot) continue;
        for (const Atom& atom : pattern.rule.body.positive)
          noteUse(*owner, find(pattern, atom, instance),
                  {.tests = true, .needs = !pattern.rule.head.empty()});
        for (const Atom& atom : pattern.rule.body.negative)
          noteUse(*owner, find(pattern, atom, instance), {.tests = true});
        for (const Atom& atom :
             pattern.rule.disjunctive ? std::span(pattern.rule.head) : std::span<const Atom>())
          noteUse(*owner, find(pattern, atom, instance), {.tests = true});
      }
    }
    recursion_ = positiveComponents(blueprint_.program);
    for (std::uint32_t b = 0; b < unfolding_.kinds().size(); ++b) {
      const Unfolding::Kind& kind = unfolding_.kinds()[b];
      result_.forest.push_back({.recursion = {0}});
      for (const auto& [fact, use] : kind.shared) {
        literalFor(b, fact);
        result_.forest[b].shared.push_back(use);
      }
      bagAtoms_[{b, kind.witness}] = 0;
    }
  }

  void noteUse(std::uint32_t bag, std::optional<FactId> fact, Bag::Use use) {
    if (fact) unfolding_.noteUse(bag, *fact, use);
  }

  std::optional<FactId> find(const Template& pattern, const Atom& atom, Row instance) {
    pattern.instantiate(atom, instance, values_);
    return instances_.find(atom.predicate, values_);
  }

  Literal literalFor(std::uint32_t owner, std::optional<FactId> fact) {
    if (!fact) return kFalse;
    if (instances_.isCertain(*fact)) return kTrue;
    if (owner == kRoot)
      return Literal(firstAtom_[fact->predicate] + fact->row - instances_.certainRows(fact->predicate));
    const auto [atom, isNew] = bagAtoms_.try_emplace({owner, *fact});
    if (isNew) {
      atom->second = result_.forest[owner].program.addAtom();
      result_.forest[owner].recursion.push_back(recursion_[fact->predicate]);
    }
    return Literal(atom->second);
  }

  void addInstances(const Template& pattern) {
    const Rule& rule = blueprint_.program.rules[pattern.index];
    const Label ruleLabel = nextLabel_++;
    result_.provenance.push_back({ruleLabel, rule, {}, Rows()});
    Rows rows = store()[pattern.predicate].takeRows();
    for (std::size_t i = 0; i < rows.size(); ++i) {
      poll();
      const auto owner = pattern.inBags ? unfolding_.ownerOf(pattern, rows[i]) : kRoot;
      if (!owner) continue;
      addInstance(pattern, rows[i], *owner,
                  rule.isConstraint() && owner == kRoot ? nextLabel_ + i : ruleLabel);
    }
    if (!rule.isConstraint() || rows.empty()) return;
    const Label first = std::exchange(nextLabel_, nextLabel_ + rows.size());
    result_.provenance.push_back({first, rule, pattern.variables, std::move(rows)});
  }

  void addInstance(const Template& pattern, Row instance, std::uint32_t owner, Label label) {
    const Rule& rule = pattern.rule;
    const auto literalOf = [&](const Atom& atom) { return literalFor(owner, find(pattern, atom, instance)); };
    body_.clear();
    for (const Atom& atom : rule.body.positive) body_.push_back(literalOf(atom));
    for (const Atom& atom : rule.body.negative) body_.push_back(~literalOf(atom));
    GroundProgram& program = programOf(owner);
    const std::size_t premises = body_.size();
    for (const Atom& atom : rule.head) {
      const Literal head = literalOf(atom);
      const Kind kind = rule.disjunctive ? Kind::Choice : Kind::Normal;
      if (head != kTrue) program.add({kind, head.atom(), std::span(body_).first(premises), label});
      body_.push_back(~head);
    }
    if (rule.head.empty() || rule.disjunctive) program.add({Kind::Constraint, 0, body_, label});
  }

  void addTallies() {
    const auto literalOf = [&](PredicateId predicate, Row row) {
      return literalFor(kRoot, instances_.find(predicate, row));
    };
    for (const Tally& tally : instances_.tallies())
      tally.addRules(store(), instances_.certainRows(tally.inputs()), literalOf, result_.root);
  }

  void spellCall(const Unfolding::Call& call) {
    poll();
    body_.assign(1, literalFor(call.caller, call.trigger));
    for (const auto& [fact, use] : unfolding_.kinds()[call.bag].shared)
      body_.push_back(literalFor(call.caller, unfolding_.inCaller(call, fact)));
  }

  void addCalls() {
    for (const Unfolding::Call& call : unfolding_.calls()) {
      if (call.caller == kRoot) continue;
      spellCall(call);
      programOf(call.caller).add({Kind::Call, call.bag, body_, kNoLabel});
    }
    const std::vector<std::uint32_t> numbers = mergeEqualBags(result_.forest);
    const std::vector<StateLayout> layouts(result_.forest.begin(), result_.forest.end());
    for (const Unfolding::Call& call : unfolding_.calls()) {
      if (call.caller != kRoot) continue;
      spellCall(call);
      addRootCall(result_.root, numbers[call.bag], layouts[numbers[call.bag]], body_);
    }
  }

  const Blueprint& blueprint_;
  Instances instances_;
  Unfolding unfolding_;
  Grounding result_;
  std::vector<GroundAtom> firstAtom_;     // by predicate, at the root
  std::vector<std::uint32_t> recursion_;  // by predicate
  boost::unordered_flat_map<std::pair<std::uint32_t, FactId>, GroundAtom> bagAtoms_;
  Label nextLabel_ = 0;
  std::vector<Value> values_;
  Literals body_;
};

}  // namespace

Grounding ground(const Blueprint& blueprint, const Goals& goals, Metered metered, Context& context) {
  return Grounder(blueprint, metered, context).run(goals);
}

}  // namespace ontology::stable
