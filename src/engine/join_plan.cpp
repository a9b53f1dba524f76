#include "pg_ontology/engine/join_plan.hpp"

#include <algorithm>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/engine/calculator.hpp"
#include "pg_ontology/logic/routine.hpp"

namespace ontology {
namespace {

/// Decides the sequence of stages first, and the frames once it knows how long each variable is needed.
class PlanBuilder {
 public:
  PlanBuilder(const Rule& rule, std::span<const Range> ranges, Store& store, std::span<const Variable> given)
      : rule_(rule),
        body_(rule.body),
        ranges_(ranges),
        store_(store),
        bound_(rule.variables.size()),
        matched_(ranges.size()),
        conditions_(divisionsLast(body_.conditions)),
        frame_(given.begin(), given.end()) {
    for (const Variable variable : given) bound_[variable] = true;
    for (const Restriction& restriction : body_.restrictions) restrictions_.push_back(&restriction);
    for (const Atom& atom : body_.negative) negations_.push_back(&atom);

    plan_ = {
        .rule = &rule,
        .store = &store,
        .callsHost = std::ranges::any_of(body_.conditions, [](const Condition& c) { return hasCall(c); }),
        .order = orderJoin(rule, ranges, store, given)};
    if (!given.empty()) addFilters();
    for (const std::size_t atom : plan_.order) {
      poll();
      if (!matched_[atom]) match(atom);
      addFilters();
    }
    addFilters();
    require(conditions_.empty() && restrictions_.empty() && negations_.empty(), "a safe rule");
  }

  JoinPlan finish() {
    std::vector<std::size_t> lastUse(bound_.size());
    for (std::size_t s = 0; s < drafts_.size(); ++s) {
      for (const Variable variable : drafts_[s].uses) lastUse[variable] = s;
    }
    for (const Variable variable : headVariables(rule_)) lastUse[variable] = drafts_.size();

    std::vector<bool> drops;
    plan_.stages.reserve(drafts_.size());
    for (std::size_t s = 0; s < drafts_.size(); ++s) {
      poll();
      drops.push_back(layOut(drafts_[s], [&](Variable variable) { return lastUse[variable] > s; }));
    }
    markDistinct(drops);
    for (const Atom& head : rule_.head) {
      auto& operands = plan_.heads.emplace_back();
      for (const Term term : head.terms) operands.push_back(operand(term));
    }
    plan_.width = frame_.size();
    plan_.variables = bound_.size();
    return std::move(plan_);
  }

 private:
  struct Draft {
    Stage stage;
    std::vector<const Atom*> atoms;  // by access
    Variables uses;
    Variables binds;
  };

  Variables unbound(Variables variables) const {
    std::erase_if(variables, [&](Variable variable) { return bound_[variable]; });
    return variables;
  }

  Draft& add(Stage::Kind kind, Variables uses) {
    Variables binds = unbound(uses);
    for (const Variable variable : binds) bound_[variable] = true;
    return drafts_.emplace_back(Draft{{.kind = kind}, {}, std::move(uses), std::move(binds)});
  }

  void addAccess(Draft& draft, const Atom& atom, std::size_t position) {
    draft.atoms.push_back(&atom);
    draft.stage.accesses.push_back({.atom = position, .relation = &store_[atom.predicate]});
  }

  void match(std::size_t position) {
    const Atom& atom = body_.positive[position];
    const Variables variables = variablesOf(atom);
    const Variables fresh = unbound(variables);
    if (!fresh.empty() && fresh.size() < variables.size() && intersectAlternatives(fresh)) return;

    const bool keyed = fresh.size() < variables.size() || !std::ranges::all_of(atom.terms, &Term::isVariable);
    // The set knows no row numbers, and other threads may be adding to that of a head.
    const bool bySet = fresh.empty() && ranges_[position].begin == 0 &&
                       std::ranges::count(rule_.head, atom.predicate, &Atom::predicate) == 0;
    const bool runsOnce = drafts_.empty() && frame_.empty();
    const auto kind = bySet                ? Stage::Kind::Member
                      : keyed && !runsOnce ? Stage::Kind::Probe
                                           : Stage::Kind::Scan;
    addAccess(add(kind, variables), atom, position);
    matched_[position] = true;
  }

  /// If several atoms would bind the same variables, each frame walks the shortest of their lists and looks
  /// the others up. That is the step of a worst-case optimal join; it closes a triangle in time m^1.5.
  bool intersectAlternatives(const Variables& fresh) {
    std::vector<std::size_t> alternatives;
    Variables uses;
    for (std::size_t other = 0; other < matched_.size(); ++other) {
      const auto& terms = body_.positive[other].terms;
      if (matched_[other] || std::ranges::count(terms, Term(fresh.front())) == 0) continue;
      const Variables variables = variablesOf(body_.positive[other]);
      if (unbound(variables) != fresh || variables == fresh) continue;
      alternatives.push_back(other);
      uses = unite(uses, variables);
    }
    if (alternatives.size() < 2) return false;
    Draft& draft = add(Stage::Kind::Probe, uses);
    for (const std::size_t other : alternatives) addAccess(draft, body_.positive[other], other);
    for (const std::size_t other : alternatives) match(other);
    return true;
  }

  void addFilters() {
    do {
      std::erase_if(restrictions_, [&](const Restriction* restriction) {
        if (!bound_[restriction->variable]) return false;
        add(Stage::Kind::Restrict, {restriction->variable}).stage.restriction = restriction;
        return true;
      });
      std::erase_if(conditions_, [&](const Condition* c) { return Calculator::isPure(*c) && addTest(*c); });
      std::erase_if(negations_, [&](const Atom* atom) {
        if (!unbound(variablesOf(*atom)).empty()) return false;
        addAccess(add(Stage::Kind::Absent, variablesOf(*atom)), *atom, 0);
        drafts_.back().stage.negated = atom;
        return true;
      });
    } while (addComputation());
  }

  bool addTest(const Condition& condition) {
    if (!unbound(variablesOf(condition)).empty()) return false;
    add(Stage::Kind::Test, variablesOf(condition)).stage.condition = &condition;
    return true;
  }

  bool addAssignment(const Condition& condition) {
    const auto assigned = assignedBy(condition, bound_);
    if (!assigned) return false;
    const bool toLeft = condition.left.isTerm() && condition.left.term == Term(*assigned);
    Stage& stage = add(Stage::Kind::Assign, variablesOf(condition)).stage;
    stage.condition = &condition;
    stage.expression = toLeft ? &condition.right : &condition.left;
    return true;
  }

  bool addComputation() {
    const auto added = std::ranges::find_if(
        conditions_, [&](const Condition* c) { return addTest(*c) || addAssignment(*c); });
    if (added == conditions_.end()) return false;
    conditions_.erase(added);
    return true;
  }

  Operand operand(Term term) const {
    if (!term.isVariable()) return Operand(term.value());
    const auto slot = std::ranges::find(frame_, term.variable());
    require(slot != frame_.end(), "a bound variable");
    return Operand(static_cast<std::size_t>(slot - frame_.begin()));
  }

  void describe(Access& access, const Atom& atom, const Variables& binds, const Variables& outputs) const {
    const auto columnOf = [&](Term term) {
      return static_cast<unsigned>(std::ranges::find(atom.terms, term) - atom.terms.begin());
    };
    for (unsigned k = 0; k < atom.terms.size(); ++k) {
      const Term term = atom.terms[k];
      if (!term.isVariable() || !contains(binds, term.variable())) {
        access.keyColumns.push_back(k);
        access.key.push_back(operand(term));
      } else if (columnOf(term) != k) {
        access.equalColumns.emplace_back(columnOf(term), k);
      }
    }
    for (const Variable variable : outputs) access.outputs.push_back(columnOf(variable));
  }

  /// Returns whether two output frames may be the same although the input frames differ.
  template <class IsNeeded>
  bool layOut(Draft& draft, IsNeeded isNeeded) {
    Stage& stage = draft.stage;
    Variables outputs = draft.binds;
    std::erase_if(outputs, std::not_fn(isNeeded));
    for (std::size_t a = 0; a < stage.accesses.size(); ++a) {
      Access& access = stage.accesses[a];
      describe(access, *draft.atoms[a], draft.binds, outputs);
      if (stage.kind == Stage::Kind::Probe) access.index = &access.relation->index(access.keyColumns);
    }
    if (stage.accesses.empty()) {
      for (const Variable used : subtract(draft.uses, draft.binds))
        stage.arguments.emplace_back(used, operand(used));
    }

    if (stage.condition != nullptr && !Calculator::isPure(*stage.condition)) stage.variables = frame_;

    std::vector<Variable> next;
    for (std::uint32_t slot = 0; slot < frame_.size(); ++slot) {
      if (!isNeeded(frame_[slot])) continue;
      stage.carried.push_back(slot);
      next.push_back(frame_[slot]);
    }
    next.insert(next.end(), outputs.begin(), outputs.end());
    stage.inputWidth = frame_.size();
    stage.outputWidth = next.size();
    stage.firstOnly = outputs.empty();
    const bool drops = stage.carried.size() < frame_.size() || (!outputs.empty() && outputs != draft.binds);
    frame_ = std::move(next);
    plan_.stages.push_back(std::move(stage));
    return drops;
  }

  void markDistinct(const std::vector<bool>& drops) {
    bool repeats = false;
    for (std::size_t s = 0; s + 1 < plan_.stages.size(); ++s) {
      repeats = repeats || drops[s];
      const Stage& next = plan_.stages[s + 1];
      const bool multiplies =
          !next.firstOnly && (next.kind == Stage::Kind::Scan || next.kind == Stage::Kind::Probe);
      if (multiplies) plan_.stages[s].distinct = std::exchange(repeats, false);
    }
  }

  const Rule& rule_;
  const Body& body_;
  std::span<const Range> ranges_;
  Store& store_;
  std::vector<bool> bound_;
  std::vector<bool> matched_;
  std::vector<const Condition*> conditions_;  // these three hold what has no stage yet
  std::vector<const Restriction*> restrictions_;
  std::vector<const Atom*> negations_;
  std::vector<Draft> drafts_;
  std::vector<Variable> frame_;
  JoinPlan plan_;
};

}  // namespace

void JoinPlan::refresh() const {
  for (const Stage& stage : stages) {
    if (stage.kind == Stage::Kind::Member || stage.kind == Stage::Kind::Absent)
      stage.accesses[0].relation->completeSet();
    if (stage.kind != Stage::Kind::Probe) continue;
    for (const Access& access : stage.accesses) access.relation->index(access.keyColumns);
  }
}

JoinPlan planJoin(const Rule& rule, std::span<const Range> ranges, Store& store,
                  std::span<const Variable> given) {
  return PlanBuilder(rule, ranges, store, given).finish();
}

Remainder::Remainder(const JoinPlan& whole, std::span<const Range> wholeRanges, std::size_t failed)
    : rule{.variables = whole.rule->variables} {
  Body& body = rule.body;
  std::vector<bool> taken(wholeRanges.size());
  for (const Stage& stage : std::span(whole.stages).subspan(failed + 1)) {
    if (stage.condition != nullptr) body.conditions.push_back(*stage.condition);
    if (stage.restriction != nullptr) body.restrictions.push_back(*stage.restriction);
    if (stage.negated != nullptr) body.negative.push_back(*stage.negated);
    for (const Access& access : stage.accesses) {
      if (stage.negated != nullptr || taken[access.atom]) continue;
      taken[access.atom] = true;
      body.positive.push_back(whole.rule->body.positive[access.atom]);
      ranges.push_back(wholeRanges[access.atom]);
    }
  }

  const std::vector<Variable>& given = whole.stages[failed].variables;
  std::vector<bool> bound(rule.variables.size());
  for (const Variable variable : given) bound[variable] = true;
  for (const Variable variable : variablesOf(body.positive)) bound[variable] = true;
  for (bool grew = true; std::exchange(grew, false);) {
    poll();
    for (const Condition& condition : body.conditions) {
      if (const auto assigned = assignedBy(condition, bound)) bound[*assigned] = grew = true;
    }
  }
  const auto lacksValue = [&](const auto& literal) {
    return !std::ranges::all_of(variablesOf(literal), [&](Variable variable) { return bound[variable]; });
  };
  std::erase_if(body.conditions, lacksValue);
  std::erase_if(body.restrictions, lacksValue);
  std::erase_if(body.negative, lacksValue);

  // The planner has to know which relations are being written.
  for (const Atom& head : whole.rule->head) rule.head.push_back({head.predicate, {}});
  plan = planJoin(rule, ranges, *whole.store, given);
  plan.heads.clear();
  plan.width = 0;
  plan.refresh();
}

}  // namespace ontology
