// Runs the flow of types until every constant is read, then checks what meets what.
#include "typing.hpp"

#include <algorithm>

#include "call_typing.hpp"
#include "literal_reader.hpp"
#include "pg_ontology/language/printer.hpp"

namespace ontology {
namespace {

class TypeChecker {
 public:
  TypeChecker(const Skeleton& skeleton, TypeFlow& flow, TypeSystem& types, Dictionary& dictionary)
      : skeleton_(skeleton), draft_(skeleton.draft()), flow_(flow), types_(types), dictionary_(dictionary) {}

  void checkFacts() {
    skeleton_.forEachFactArgument([&](SlotId slot, const Literal& literal) {
      origin_ = literal.origin;
      if (!skeleton_.slots()[slot].bound) return;
      record([&] { checkFits(slot, Sorts::of(literal), [&] { return printText(literal.text); }); });
    });
  }

  /// Runs a check, which stops at its first clash.
  template <class Check>
  void record(Check check) {
    try {
      check();
    } catch (const Error& error) {
      if (error.code() != ErrorCode::Clash && !isFaultOfCall(error)) throw;
      draft_.clashes.push_back({Place::of(origin_), error});
    }
  }

  /// For a flow without merges: with them, either side of an equality would hold what the other does.
  void checkHead(const Clause& clause) {
    const Rule& rule = *clause.rule;
    bool entered = false;
    skeleton_.forEachArgument(rule.head, [&](SlotId slot, Term term) {
      if (!skeleton_.slots()[slot].bound) return;
      if (!std::exchange(entered, true)) enter(clause, TypeFlow::Suggestions::No);
      checkFits(slot, flow_.of(term), [&] { return describe(term); });
    });
    if (!rule.equalities.empty()) enter(clause, TypeFlow::Suggestions::Yes);
    for (const auto& [left, right] : rule.equalities) {
      const Sorts a = flow_.of(left);
      const Sorts b = flow_.of(right);
      if (clash(a, b)) throw mismatch("equate", {describe(left), a}, {describe(right), b});
    }
  }

  /// Also gives the expressions their types.
  void checkBody(const Clause& clause) {
    Body& body = clause.rule->body;
    rule_ = clause.rule;
    origin_ = rule_->origin;
    if (!clause.optional) checkJoins(body.positive);
    if (body.negative.empty() && body.conditions.empty()) return;
    enter(clause, TypeFlow::Suggestions::Yes);
    skeleton_.forEachArgument(body.negative, [&](SlotId slot, Term term) { checkArgument(slot, term); });
    for (Condition& condition : body.conditions) {
      poll();
      const Sorts left = annotate(condition.left);
      const Sorts right = annotate(condition.right);
      if (!clash(left, right) || calls().compareByHost(condition, left, right, dictionary_)) continue;
      throw mismatch("compare", {describe(condition.left), left}, {describe(condition.right), right});
    }
  }

 private:
  struct Side {
    std::string name;
    const Sorts& sorts;
  };

  /// The slots of one variable so far.
  struct Join {
    SlotId narrowest;
    const Sorts* shared = nullptr;  // those of the first slot, or `overlap`
    Sorts overlap;
  };

  void enter(const Clause& clause, TypeFlow::Suggestions suggestions) {
    rule_ = clause.rule;
    origin_ = rule_->origin;
    flow_.enter(clause, suggestions);
  }

  void checkJoins(const std::vector<Atom>& atoms) {
    joined_.resize(std::max(joined_.size(), rule_->variables.size()));
    for (std::size_t v = 0; v < rule_->variables.size(); ++v) joined_[v].shared = nullptr;
    skeleton_.forEachArgument(atoms, [&](SlotId slot, Term term) {
      const Sorts& sorts = flow_.at(slot);
      if (!term.isVariable()) return checkArgument(slot, term);
      if (sorts.empty() || sorts.flags != 0) return;
      Join& join = joined_[term.variable()];
      if (join.shared == nullptr) {
        join.narrowest = slot;
        join.shared = &sorts;
        return;
      }
      if (clash(*join.shared, sorts)) {
        throw mismatch("join", {skeleton_.describe(join.narrowest), *join.shared},
                       {skeleton_.describe(slot), sorts}, " on " + describe(term));
      }
      if (sorts.typed.size() < join.shared->typed.size()) join.narrowest = slot;
      join.overlap = overlap(*join.shared, sorts, types_);
      join.shared = &join.overlap;
    });
  }

  void checkArgument(SlotId slot, Term term) {
    const Sorts sorts = flow_.of(term);
    if (!clash(sorts, flow_.at(slot))) return;
    throw mismatch("match", {describe(term), sorts}, {skeleton_.describe(slot), flow_.at(slot)});
  }

  template <class Name>
  void checkFits(SlotId slot, const Sorts& sorts, Name name) {
    const Sorts& column = skeleton_.slots()[slot].stated;
    for (const Sort& sort : sorts.settled()) {
      if (column.find(sort.type.family) != nullptr) continue;
      throw mismatch("fill", {skeleton_.describe(slot), column}, {name(), Sorts::of(sort)});
    }
  }

  Sorts annotate(Expression& expression) {
    if (expression.isTerm()) {
      Sorts sorts = flow_.of(expression.term);
      expression.type = sorts.type(types_);
      return sorts;
    }
    std::vector<Sorts> operands;
    operands.reserve(expression.operands.size());
    for (Expression& operand : expression.operands) operands.push_back(annotate(operand));
    std::optional<Sorts> called = calls().annotate(expression, operands);
    expression.term = {};
    if (called) return *std::move(called);
    for (const std::size_t k : {0, 1}) checkOperand(expression, k, operands);
    Sorts result = compute(expression.op, operands[0], operands[1], Place::of(origin_));
    expression.type = result.empty() ? Type::decimal() : result.type(types_);
    return result;
  }

  CallTyper calls() const { return {draft_, types_, origin_}; }

  void checkOperand(const Expression& expression, std::size_t k, const std::vector<Sorts>& operands) const {
    const Expression& operand = expression.operands[k];
    const Sorts& sorts = operands[k];
    if (!isArithmetic(expression) || !clash(sorts, Sorts::of(Sort{Type::decimal(), {}}))) return;
    if (operand.isTerm() && !operand.term.isVariable() && operands[1 - k].empty())
      return;  // it fits any type
    throw Error(
        ErrorCode::Clash, "arithmetic needs a number, not " + typeNames(sorts),
        "In: " + draft_.describeStatement(origin_) + provenance({describe(operand), sorts}),
        "Write numbers without quotes, or bind a view that casts the column. Text is joined with ||.");
  }

  std::string describe(Term term) const {
    if (term.isVariable()) return rule_->variables[term.variable()];
    const Literal& literal = draft_.literal(term);
    return literal.type.isNumber() ? std::string(literal.text) : printText(literal.text);
  }

  std::string describe(const Expression& expression) const {
    return expression.isTerm() ? describe(expression.term) : "a computed value";
  }

  std::string typeNames(const Sorts& sorts) const {
    std::string names;
    for (const Sort& sort : sorts.settled()) names += (names.empty() ? "" : " or ") + types_.name(sort.type);
    return names;
  }

  std::string provenance(const Side& side) const {
    std::string lines;
    for (const Sort& sort : side.sorts.settled()) {
      lines += "\nType " + types_.name(sort.type) + " of " + side.name +
               " comes from: " + draft_.describe(sort.place);
    }
    return lines;
  }

  Error mismatch(const std::string& verb, const Side& a, const Side& b,
                 const std::string& suffix = "") const {
    return {
        ErrorCode::Clash,
        "cannot " + verb + " " + a.name + " (" + typeNames(a.sorts) + ") with " + b.name + " (" +
            typeNames(b.sorts) + ")" + suffix,
        "In: " + draft_.describeStatement(origin_) + provenance(a) + provenance(b),
        "Values of these types are never equal. Check the order of the arguments, or bind a view that casts "
        "the column."};
  }

  const Skeleton& skeleton_;
  Draft& draft_;
  TypeFlow& flow_;
  TypeSystem& types_;
  Dictionary& dictionary_;
  const Rule* rule_ = nullptr;
  OriginId origin_;
  std::vector<Join> joined_;  // by variable
};

void checkHeads(const Skeleton& skeleton, TypeFlow& flow, TypeSystem& types, Dictionary& dictionary) {
  TypeChecker checker(skeleton, flow, types, dictionary);
  checker.checkFacts();
  for (const Clause& clause : skeleton.clauses()) {
    poll();
    checker.record([&] { checker.checkHead(clause); });
  }
}

}  // namespace

TypingReport assignTypes(Draft& draft, TypeSystem& types, Dictionary& dictionary) {
  Skeleton skeleton(draft, types);
  LiteralReader reader(skeleton, types, dictionary);
  reader.readOperands();

  std::vector<Rule>& rules = draft.program().rules;
  const bool merging = std::ranges::any_of(rules, equates);
  std::optional<TypeFlow> flow;
  const auto settle = [&](TypeFlow::Merges merges) {
    do {
      flow.emplace(skeleton, types, merges);
    } while (!std::ranges::all_of(draft.literals, &Literal::isTyped) && reader.readStated(*flow));
  };
  settle(TypeFlow::Merges::No);
  if (merging) settle(TypeFlow::Merges::Yes);
  reader.checkCallers(*flow);
  reader.readRest(*flow);

  if (merging) {
    TypeFlow unmerged(skeleton, types, TypeFlow::Merges::No);
    checkHeads(skeleton, unmerged, types, dictionary);
  } else {
    checkHeads(skeleton, *flow, types, dictionary);
  }
  TypeChecker checker(skeleton, *flow, types, dictionary);
  for (const Clause& clause : skeleton.clauses()) {
    poll();
    checker.record([&] { checker.checkBody(clause); });
  }

  std::vector<Predicate>& predicates = draft.program().predicates;
  const bool mergesNames = std::ranges::any_of(rules, &Rule::mergesNames);
  for (std::size_t p = 0; p < predicates.size(); ++p) {
    poll();
    for (std::size_t k = 0; k < predicates[p].arity(); ++k) {
      const Type type = flow->at(skeleton.slot(PredicateId(p), k)).type(types);
      // Another name of a value may be longer than its column allows.
      predicates[p].types[k] = mergesNames && type.kind == Type::Kind::Text ? Type::text() : type;
    }
  }
  TypingReport report{findCrossings(skeleton, *flow, types)};
  if (!draft.clashes.empty() || !report.crossings.empty()) {
    for (const Clause& clause : skeleton.clauses()) {
      poll();
      if (flow->rangesOverDomain(clause)) report.domainReaders.push_back(clause.rule->origin);
    }
  }
  skeleton.dismantle();
  return report;
}

}  // namespace ontology
