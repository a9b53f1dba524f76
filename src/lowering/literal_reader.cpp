#include "literal_reader.hpp"

#include <algorithm>
#include <utility>

#include "call_typing.hpp"
#include "pg_ontology/language/printer.hpp"
#include "pg_ontology/logic/domain.hpp"

namespace ontology {
namespace {

std::optional<Sort> onlyHostSort(const Sorts& sorts) {
  const Sort* sort = sorts.onlyHost();
  return sort != nullptr ? std::optional(*sort) : std::nullopt;
}

template <class T>
void addOnce(std::vector<T>& items, const T& item) {
  if (std::ranges::count(items, item) == 0) items.push_back(item);
}

bool hasOperand(const Expression& expression, Term term) {
  return std::ranges::any_of(expression.operands, [&](const Expression& operand) {
    return operand.isTerm() ? isArithmetic(expression) && operand.term == term : hasOperand(operand, term);
  });
}

/// Whether a condition computes with the term, or compares it with a number.
bool usesAsNumber(const Body& body, Term term, const TypeFlow& flow) {
  const auto uses = [&](const Expression& side, const Expression& other) {
    if (!side.isTerm()) return hasOperand(side, term);
    if (side.term != term) return false;
    const Sorts sorts = flow.of(other);
    if (isArithmetic(other)) return sorts.onlyHost() == nullptr;
    return sorts.only() != nullptr && sorts.only()->type.isNumber();
  };
  return std::ranges::any_of(body.conditions, [&](const Condition& condition) {
    return uses(condition.left, condition.right) || uses(condition.right, condition.left);
  });
}

/// Calls `visit` for each operator and call of a body, after those in its operands.
template <class Visitor>
void forEachComputation(const Expression& expression, const Visitor& visit) {
  for (const Expression& operand : expression.operands) forEachComputation(operand, visit);
  if (!expression.isTerm()) visit(expression);
}

template <class Visitor>
void forEachComputation(const Body& body, const Visitor& visit) {
  for (const Condition& condition : body.conditions) {
    poll();
    forEachComputation(condition.left, visit);
    forEachComputation(condition.right, visit);
  }
}

/// Calls `visit(literal, other operand)` for each untyped operand of arithmetic.
template <class Visitor>
void forEachUntypedOperand(const Body& body, Draft& draft, const Visitor& visit) {
  forEachComputation(body, [&](const Expression& expression) {
    for (std::size_t k = 0; k < 2 && isArithmetic(expression); ++k) {
      const Expression& operand = expression.operands[k];
      if (operand.isTerm() && !operand.term.isVariable() && !draft.literal(operand.term).isTyped())
        visit(draft.literal(operand.term), expression.operands[1 - k]);
    }
  });
}

}  // namespace

void LiteralReader::readOperands() {
  for (const Clause& clause : skeleton_.clauses()) {
    bool found = false;
    forEachUntypedOperand(clause.rule->body, draft_, [&](Literal&, const Expression&) { found = true; });
    if (found) withOperands_.push_back(&clause);
  }
  if (withOperands_.empty() || mayHaveHostValues(draft_.program())) return;
  for (const Clause* clause : std::exchange(withOperands_, {})) {
    forEachUntypedOperand(clause->rule->body, draft_,
                          [&](Literal& literal, const Expression&) { readOperand(literal); });
  }
}

void LiteralReader::readOperand(Literal& literal) {
  if (readAsNumber(literal)) return;
  reject(literal, {ErrorCode::Clash, "arithmetic needs a number, not " + printText(literal.text),
                   "In: " + draft_.describeStatement(literal.origin), "Text is joined with ||."});
}

// One that stands beside a type of the host is for the host to read.
bool LiteralReader::readOperands(TypeFlow& flow, Types types) {
  bool anyRead = false;
  for (const Clause* clause : withOperands_) {
    flow.enter(*clause);
    forEachUntypedOperand(clause->rule->body, draft_, [&](Literal& literal, const Expression& other) {
      const Sorts sorts = flow.of(other);
      const bool mayChange = sorts.empty() || (sorts.open() && !variablesOf(other).empty());
      if (sorts.onlyHost() != nullptr || (mayChange && types == Types::Pending)) return;
      if (sorts.empty()) {
        readAsNumber(literal);
      } else {
        readOperand(literal);
      }
      anyRead = anyRead || literal.isTyped();
    });
  }
  return anyRead;
}

bool LiteralReader::readStated(TypeFlow& flow) {
  if (readOperands(flow, Types::Pending)) return true;
  changed_ = false;
  demands_.clear();
  fillings_.assign(skeleton_.slots().size(), {});
  skeleton_.forEachFactArgument([&](SlotId slot, Literal& literal) {
    if (!literal.isTyped()) fillings_[slot].literals.push_back(&literal);
  });
  for (const Clause& clause : skeleton_.clauses()) {
    poll();
    if (mayPassUntyped(clause, flow)) survey(clause, flow);
  }
  for (const auto& [open, sort] : demands_) {
    for (Literal* literal : upstream(open)) read(*literal, sort);
  }
  for (std::size_t s = 0; s < fillings_.size(); ++s) readFilling(SlotId(s), flow.at(SlotId(s)));
  if (!changed_) readThroughFlags(flow);
  if (changed_) return true;
  for (const Clause& clause : skeleton_.clauses()) readImpliedNumbers(clause, flow);
  return changed_ || readOperands(flow, Types::Final);
}

bool LiteralReader::mayPassUntyped(const Clause& clause, const TypeFlow& flow) const {
  const Rule& rule = *clause.rule;
  bool found = clause.flags > 0 || !rule.equalities.empty() || !rule.body.conditions.empty();
  const auto check = [&](SlotId slot, Term /*term*/) {
    found = found || flow.at(slot).untyped || flow.isLoose(slot);
  };
  skeleton_.forEachArgument(rule.body.positive, check);
  skeleton_.forEachArgument(rule.body.negative, check);
  skeleton_.forEachArgument(rule.head, [&](SlotId slot, Term term) {
    found = found || !term.isVariable() || flow.takesUntyped(slot);
  });
  return found;
}

void LiteralReader::survey(const Clause& clause, TypeFlow& flow) {
  const Rule& rule = *clause.rule;
  flow.enter(clause);
  std::vector<Meeting> meetings(rule.variables.size());
  bool anyLoose = clause.flags > 0;
  const auto meet = [&](SlotId slot, Term term) {
    anyLoose = anyLoose || flow.isLoose(slot);
    if (!term.isVariable()) return;
    for (const SlotId met : slotsMet(slot, flow)) {
      const Sorts& sorts = flow.at(met);
      match(meetings[term.variable()],
            {sorts.open() ? std::optional(met) : std::nullopt, onlyHostSort(sorts)});
    }
  };
  skeleton_.forEachArgument(rule.body.positive, meet);
  skeleton_.forEachArgument(rule.body.negative, meet);
  // A constant at a loose argument may come out at another one.
  if (anyLoose) readBody(clause, flow);

  surveyCalls(clause, flow, meetings);
  const auto compare = [&](Term a, Term b) {
    if (a.isVariable() && b.isVariable()) match(meetings[a.variable()], meetings[b.variable()]);
  };
  for (const auto& [comparison, left, right, onFailure] : rule.body.conditions) {
    if (left.isTerm() && right.isTerm()) compare(left.term, right.term);
  }
  for (const auto& [left, right] : rule.equalities) {
    compare(left, right);
    if (left.isVariable() == right.isVariable()) continue;
    const Term variable = left.isVariable() ? left : right;
    Literal& literal = draft_.literal(left.isVariable() ? right : left);
    skeleton_.forEachArgument(rule.body.positive, [&](SlotId slot, Term term) {
      if (!literal.isTyped() && term == variable) fillings_[slot].literals.push_back(&literal);
    });
  }
  skeleton_.forEachArgument(rule.head, [&](SlotId slot, Term term) {
    Filling& filling = fillings_[slot];
    if (!term.isVariable()) {
      if (!draft_.literal(term).isTyped()) filling.literals.push_back(&draft_.literal(term));
      return;
    }
    const Sorts sorts = flow.of(term);
    filling.inherits = filling.inherits || sorts.untyped;
    const std::optional<SlotId> open = meetings[term.variable()].open;
    if (open && sorts.untyped) filling.feeders.push_back(*open);
    if (!flow.takesUntyped(slot)) return;
    // What an unknown value becomes goes back to where it came from, and to each atom that it was invented
    // for.
    if (open) fillings_[*open].feeders.push_back(slot);
    skeleton_.forEachArgument(rule.head, [&](SlotId other, Term same) {
      if (same == term && other != slot) fillings_[other].feeders.push_back(slot);
    });
  });
}

// A variable meets the type of a computation that it is compared with, and the type that a call needs of it.
void LiteralReader::surveyCalls(const Clause& clause, const TypeFlow& flow, std::vector<Meeting>& meetings) {
  const Rule& rule = *clause.rule;
  const auto meet = [&](const Expression& side, const std::optional<Sort>& host) {
    if (side.isTerm() && side.term.isVariable()) match(meetings[side.term.variable()], {std::nullopt, host});
  };
  for (const auto& [comparison, left, right, onFailure] : rule.body.conditions) {
    if (!right.isTerm()) meet(left, onlyHostSort(flow.of(right)));
    if (!left.isTerm()) meet(right, onlyHostSort(flow.of(left)));
  }
  const auto isOpen = [&](const Expression& operand) {
    return operand.isTerm() && operand.term.isVariable() && flow.of(operand).open();
  };
  forEachComputation(rule.body, [&](const Expression& call) {
    if (std::ranges::none_of(call.operands, isOpen)) return;
    const std::vector<Type> needed =
        CallTyper(draft_, types_, rule.origin).typesNeeded(call, flow.ofOperands(call));
    for (std::size_t k = 0; k < needed.size(); ++k) {
      if (isOpen(call.operands[k]) && needed[k].kind == Type::Kind::Host)
        meet(call.operands[k], Sort{needed[k], Place::of(rule.origin)});
    }
  });
}

void LiteralReader::match(Meeting& meeting, const Meeting& other) {
  if (meeting.open && other.open) {
    fillings_[*meeting.open].feeders.push_back(*other.open);
    fillings_[*other.open].feeders.push_back(*meeting.open);
  }
  if (meeting.open && other.host) demands_.emplace_back(*meeting.open, *other.host);
  if (meeting.host && other.open) demands_.emplace_back(*other.open, *meeting.host);
  if (!meeting.open) meeting.open = other.open;
  if (!meeting.host) meeting.host = other.host;
}

// A bound slot has one type. Any other may be a union of several, so constants that its type cannot read
// stay text there, unless they are written straight into a slot of a host type.
void LiteralReader::readFilling(SlotId slot, const Sorts& sorts) {
  poll();
  const Slot& filled = skeleton_.slots()[slot];
  const Filling& filling = fillings_[slot];
  if (sorts.typed.empty() || (sorts.typed.size() > 1 && !filled.bound)) return;
  if (draft_.program().predicates[filled.predicate].name == kDomainName) return;
  const Sort& sort = sorts.typed[0];
  const auto hasDigit = [&](const Literal* literal) { return spellingOf(*literal).hasDigit; };
  const bool isHost = sort.type.kind == Type::Kind::Host;
  if (filled.bound || (isHost && !filling.inherits)) {
    for (Literal* literal : filling.literals) read(*literal, sort);
  } else if (isHost || (sort.type.isNumber() && std::ranges::all_of(filling.literals, hasDigit))) {
    readAllOrNone(filling.literals, sort);
  }
  if (!isHost) return;
  for (const SlotId feeder : filling.feeders) {
    if (filled.bound) {
      for (Literal* literal : upstream(feeder)) read(*literal, sort);
    } else if (std::exchange(fillings_[feeder].tried, sort.type.family) != sort.type.family) {
      readAllOrNone(upstream(feeder), sort);
    }
  }
}

std::vector<Literal*> LiteralReader::upstream(SlotId open) {
  std::vector<Literal*> literals;
  std::vector<SlotId> reached;
  const auto reach = [&](SlotId slot) {
    if (!std::exchange(fillings_[slot].visited, true)) reached.push_back(slot);
  };
  reach(open);
  for (std::size_t next = 0; next < reached.size(); ++next) {
    poll();
    const Filling& filling = fillings_[reached[next]];
    literals.insert(literals.end(), filling.literals.begin(), filling.literals.end());
    std::ranges::for_each(filling.feeders, reach);
  }
  // Constants that stay text must be found again, since they keep every slot downstream from a host type.
  const bool settled = std::ranges::all_of(literals, &Literal::isTyped);
  for (const SlotId slot : reached) fillings_[slot].visited = settled;
  return literals;
}

template <class Visitor>
void LiteralReader::forEachPassedSort(TypeFlow& flow, Visitor visit) {
  for (const Clause& clause : skeleton_.clauses()) {
    poll();
    const Body& body = clause.rule->body;
    forEachAtom(body, [&](const Atom& atom) {
      if (!skeleton_.hasParameters(atom)) return;
      flow.enterWithWildcards(clause);
      for (std::size_t k = 0; k < atom.terms.size(); ++k) {
        const Slot& slot = skeleton_.slots()[skeleton_.slot(atom.predicate, k)];
        Sorts passed = flow.of(atom.terms[k]);
        for (const unsigned other : slot.linked) absorb(passed, flow.of(atom.terms[other]), types_);
        const std::vector<Sort> sorts =
            passed.typed.empty() ? passed.settled() : std::vector(passed.typed.begin(), passed.typed.end());
        if (sorts.size() == 1) visit(*clause.rule, slot, atom.terms[k], sorts[0]);
      }
    });
  }
}

// A flag has the type that its caller passes. Since a definition may serve several families, what that type
// cannot read stays text.
void LiteralReader::readThroughFlags(TypeFlow& flow) {
  forEachPassedSort(flow, [&](const Rule& rule, const Slot& slot, Term term, const Sort& sort) {
    if (sort.type.family == Family::Text) return;
    const auto offer = [&](Term constant) {
      Literal& literal = draft_.literal(constant);
      if (literal.isTyped() || (sort.type.isNumber() && !spellingOf(literal).hasDigit)) return false;
      readAllOrNone({&literal}, sort);
      return literal.isTyped();
    };
    for (const Term constant : slot.constants) {
      if (offer(constant)) callers_[&draft_.literal(constant)] = rule.origin;
    }
    if (!term.isVariable()) offer(term);
    if (sort.type.isNumber()) return;
    skeleton_.forEachArgument(rule.body.positive, [&](SlotId source, Term bound) {
      if (bound == term && flow.at(source).open()) readAllOrNone(upstream(source), sort);
    });
  });
}

// A constant that meets no column may still meet a number: by way of a variable that it is assigned to, or of
// a flag, which its definition or its caller uses as one.
void LiteralReader::readImpliedNumbers(const Clause& clause, TypeFlow& flow) {
  poll();
  const Body& body = clause.rule->body;
  const auto offer = [&](Term term) {
    if (term.isVariable() || !spellingOf(draft_.literal(term)).hasDigit) return;
    readAllOrNone({&draft_.literal(term)}, {Type::decimal(), Place::of(clause.rule->origin)});
  };
  const auto offerCompared = [&](Term variable) {
    for (const auto& [comparison, left, right, onFailure] : body.conditions) {
      if (!variable.isVariable() || !left.isTerm() || !right.isTerm()) continue;
      if (left.term == variable) offer(right.term);
      if (right.term == variable) offer(left.term);
    }
  };
  const auto hasParameters = [&](const Atom& atom) { return skeleton_.hasParameters(atom); };
  if (body.conditions.empty() && std::ranges::none_of(body.positive, hasParameters) &&
      std::ranges::none_of(body.negative, hasParameters))
    return;

  flow.enter(clause);
  for (const Variable variable : variablesOf(body)) {
    if (flow.of(variable).open() && usesAsNumber(body, variable, flow)) offerCompared(variable);
  }
  const auto isNumber = [&](Term constant) { return draft_.literal(constant).type.isNumber(); };
  forEachAtom(body, [&](const Atom& atom) {
    const auto isUsedAsNumber = [&](unsigned k) { return usesAsNumber(body, atom.terms[k], flow); };
    for (unsigned k = 0; k < atom.terms.size(); ++k) {
      const SlotId slot = skeleton_.slot(atom.predicate, k);
      const Slot& flag = skeleton_.slots()[slot];
      const bool compared =
          std::ranges::any_of(flag.constants, isNumber) || std::ranges::any_of(flag.linked, isUsedAsNumber);
      if (!flag.arithmetic && !(compared && expectedAt(slot, flow).typed.empty())) continue;
      offer(atom.terms[k]);
      offerCompared(atom.terms[k]);
    }
  });
}

void LiteralReader::checkCallers(TypeFlow& flow) {
  if (callers_.empty()) return;
  forEachPassedSort(flow, [&](const Rule& rule, const Slot& slot, Term /*term*/, const Sort& sort) {
    for (const Term constant : slot.constants) {
      const Literal& literal = draft_.literal(constant);
      const auto first = callers_.find(&literal);
      if (first == callers_.end() || literal.type.family == sort.type.family) continue;
      if (Literal copy = literal; tryRead(copy, sort)) continue;
      const Error error(ErrorCode::Clash,
                        "the constant " + printText(literal.text) + " of a definition cannot be both " +
                            types_.name(literal.type) + " and " + types_.name(sort.type),
                        "The constant is in: " + draft_.describeStatement(literal.origin) +
                            "\nThe first type comes from: " + draft_.describeStatement(first->second) +
                            "\nThe second type comes from: " + draft_.describeStatement(rule.origin),
                        "Write a definition for each type.");
      draft_.clashes.push_back({Place::of(rule.origin), error});
    }
  });
}

void LiteralReader::readRest(TypeFlow& flow) {
  for (const Clause& clause : skeleton_.clauses()) {
    poll();
    const Body& body = clause.rule->body;
    if (!body.conditions.empty() || !clause.rule->equalities.empty()) flow.enter(clause);
    readBody(clause, flow);
    for (const auto& [left, right] : clause.rule->equalities) {
      readAgainst(left, flow.of(right));
      readAgainst(right, flow.of(left));
    }
  }
  for (Literal& literal : draft_.literals) {
    poll();
    if (literal.isTyped()) continue;
    literal.value = dictionary_.text(literal.text);
    literal.reading = {};
  }
}

void LiteralReader::readBody(const Clause& clause, TypeFlow& flow) {
  const auto readArgument = [&](SlotId slot, Term term) {
    if (!term.isVariable()) readAgainst(term, expectedAt(slot, flow));
  };
  skeleton_.forEachArgument(clause.rule->body.positive, readArgument);
  skeleton_.forEachArgument(clause.rule->body.negative, readArgument);
  for (const auto& [comparison, left, right, onFailure] : clause.rule->body.conditions) {
    poll();
    if (left.isTerm() && !left.term.isVariable()) readAgainst(left.term, expectedOf(right, clause, flow));
    if (right.isTerm() && !right.term.isVariable()) readAgainst(right.term, expectedOf(left, clause, flow));
  }
}

LiteralReader::Slots LiteralReader::slotsMet(SlotId slot, const TypeFlow& flow) const {
  const std::vector<SlotId>& meets = skeleton_.slots()[slot].meets;
  return flow.isLoose(slot) && !meets.empty() ? Slots(meets.begin(), meets.end()) : Slots{slot};
}

Sorts LiteralReader::expectedAt(SlotId slot, const TypeFlow& flow) const {
  Sorts expected;
  for (const SlotId met : slotsMet(slot, flow)) absorb(expected, flow.at(met), types_);
  return expected;
}

// A variable that may be any term still has columns that it is meant for.
Sorts LiteralReader::expectedOf(const Expression& expression, const Clause& clause,
                                const TypeFlow& flow) const {
  Sorts sorts = flow.of(expression);
  if (!expression.isTerm() || !expression.term.isVariable()) return sorts;
  Sorts expected;
  if (const Variable variable = expression.term.variable(); variable < clause.flags) {
    const SlotId flag = skeleton_.slot(clause.definition, variable);
    if (flow.isLoose(flag)) expected = expectedAt(flag, flow);
  }
  bool anchored = false;
  skeleton_.forEachArgument(clause.rule->body.positive, [&](SlotId slot, Term term) {
    if (term != expression.term) return;
    if (flow.isLoose(slot)) absorb(expected, expectedAt(slot, flow), types_);
    anchored = anchored || flow.at(slot).flags == 0;
  });
  return anchored || expected.only() == nullptr ? sorts : expected;
}

void LiteralReader::readAgainst(Term term, const Sorts& other) {
  if (term.isVariable() || other.only() == nullptr) return;
  Literal& literal = draft_.literal(term);
  const Type& type = other.only()->type;
  if (literal.type.isNumber() && type.kind == Type::Kind::Float && type.oid == Type::floating().oid) {
    literal.value = roundedToDouble(literal.value, dictionary_);
    literal.reading.rounded = true;
  }
  read(literal, *other.only());
}

void LiteralReader::read(Literal& literal, const Sort& sort) {
  if (literal.isTyped()) return;
  const std::optional<std::string> reason = tryRead(literal, sort);
  changed_ = changed_ || sort.type.family != Family::Text;
  if (!reason) return;
  reject(literal,
         {ErrorCode::Clash, printText(literal.text) + " is not a value of type " + types_.name(sort.type),
          "The constant is in: " + draft_.describeStatement(literal.origin) + "\nThe type comes from: " +
              draft_.describe(sort.place) + (reason->empty() ? "" : "\nReading it failed with: " + *reason),
          "A quoted constant or a parameter takes the type of the column that it meets."});
}

// As text it is not tried again, and the other statements can still be typed.
void LiteralReader::reject(Literal& literal, Error error) {
  draft_.clashes.push_back({Place::of(literal.origin), std::move(error)});
  literal.type = Type::text();
  literal.value = dictionary_.text(literal.text);
  literal.reading = {};
}

void LiteralReader::readAllOrNone(const std::vector<Literal*>& literals, const Sort& sort) {
  std::vector<Literal*> done;
  for (Literal* literal : literals) {
    if (literal->isTyped()) continue;
    // What could as well be text must not become a number on a later host that knows more spellings.
    const bool plain = !sort.type.isNumber() || !spellingOf(*literal).hasBase;
    if (!plain || tryRead(*literal, sort)) {
      for (Literal* undone : done) undone->type = {};
      return;
    }
    done.push_back(literal);
  }
  changed_ = changed_ || !done.empty();
}

// The host may know more spellings, as PostgreSQL 16 does with 0x1F and 1_000. Its columns take them, so the
// derived numbers do too.
bool LiteralReader::readAsNumber(Literal& literal) {
  const Spelling spelling = spellingOf(literal);
  if (readNumber(literal, dictionary_)) return true;
  if (!spelling.hasBase) return false;
  return !readByHost(literal, Type::integer()) || !readByHost(literal, Type::decimal());
}

std::optional<std::string> LiteralReader::tryRead(Literal& literal, const Sort& sort) {
  poll();
  Type type = sort.type;
  type.modifier = -1;
  // Only a table's integer column rules out a fraction.
  if (!type.isNumber() || type.kind == Type::Kind::Float || sort.place.kind == Place::Kind::Column)
    return readByHost(literal, type);
  return faultOf([&] { return readAsNumber(literal) ? std::nullopt : std::optional<std::string>(""); });
}

std::optional<std::string> LiteralReader::readByHost(Literal& literal, const Type& type) {
  std::optional<std::string> fault = faultOf([&] {
    const bool stored = literal.origin < draft_.storedStatements;
    const Constant constant = types_.read(
        type, literal.text, stored ? std::optional<std::size_t>(literal.origin) : std::nullopt, dictionary_);
    literal.type = constant.type;
    literal.value = constant.value;
    literal.reading = {.as = Reading::As::Host, .type = type};
    return std::nullopt;
  });
  if (literal.parameter != 0) {
    addOnce(draft_.lowered.parameters.attempts,
            {literal.parameter - 1, type, fault ? std::nullopt : std::optional(literal.type)});
  } else if (!fault && type.kind == Type::Kind::Host) {
    draft_.lowered.sessionDependent = true;
  }
  return fault;
}

Spelling LiteralReader::spellingOf(const Literal& literal) {
  if (literal.parameter != 0)
    addOnce(draft_.lowered.parameters.looks, ParameterTypes::Look::at(literal.parameter - 1, literal.text));
  return Spelling::of(literal.text);
}

}  // namespace ontology
