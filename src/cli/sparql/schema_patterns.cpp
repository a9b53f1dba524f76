#include "pg_ontology/cli/sparql/schema_patterns.hpp"

#include <algorithm>
#include <iterator>

#include "pg_ontology/cli/common/failure.hpp"
#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"
#include "pg_ontology/cli/sparql/native_comparison.hpp"
#include "pg_ontology/cli/sparql/vocabulary.hpp"

namespace ontology::cli {
namespace {

const Schema::Names& partnersOf(const Schema::Pairs& pairs, Schema::Name name) {
  static const Schema::Names kNone;
  const auto found = pairs.find(name);
  return found == pairs.end() ? kNone : found->second;
}

Schema::Pairs inverseOf(const Schema::Pairs& pairs) {
  Schema::Pairs inverse;
  for (const auto& [name, partners] : pairs)
    for (const Schema::Name partner : partners) inverse[partner].push_back(name);
  return inverse;
}

Schema::Names keysOf(const Schema::Pairs& pairs) {
  Schema::Names keys;
  keys.reserve(pairs.size());
  for (const auto& [name, partners] : pairs) keys.push_back(name);
  return keys;
}

}  // namespace

SchemaPatterns::Slot SchemaPatterns::slotFor(const ast::Term& term, const Schema::Names& names) {
  if (term.kind == ast::Term::Kind::Variable) {
    if (const auto [entry, added] = variables_.try_emplace(term.text, candidates_.size()); !added) {
      std::erase_if(candidates_[entry->second],
                    [&](Name name) { return !std::ranges::binary_search(names, name); });
      return entry->second;
    }
  }
  candidates_.push_back(names);
  return candidates_.size() - 1;
}

/// Nothing for a literal, and for an IRI that the ontology lacks.
std::optional<Schema::Name> SchemaPatterns::constantOf(const ast::Term& term, Sort sort) {
  if (term.kind != ast::Term::Kind::Text) return std::nullopt;
  if (const std::optional<Name> name = schema_.lookUp(term.text, sort)) return name;
  if (isPlainText(term))
    throw Failure(std::string("the ontology has no ") + (sort == Sort::Class ? "class " : "property ") +
                  cited(term.text));
  notes_.insert(noteOnUnknown(term.text, static_cast<std::size_t>(sort)));
  return std::nullopt;
}

void SchemaPatterns::restrict(const ast::Term& variable, const Schema::Names& names) {
  slotFor(variable, names);
}

void SchemaPatterns::restrict(const ast::Term& term, Sort sort) {
  if (term.kind == ast::Term::Kind::Variable)
    slotFor(term, schema_.all(sort));
  else if (!constantOf(term, sort))
    slotFor(term, {});
}

void SchemaPatterns::relate(const ast::Term& subject, SchemaRelation relation, const ast::Term& object,
                            bool orSame) {
  const auto isVariable = [](const ast::Term& term) { return term.kind == ast::Term::Kind::Variable; };
  const bool symmetric =
      relation == SchemaRelation::EquivalentClass || relation == SchemaRelation::EquivalentProperty;
  if (symmetric && isVariable(subject) && !isVariable(object))
    return relate(object, relation, subject, orSame);
  if (orSame && (subject.kind == ast::Term::Kind::Parameter || object.kind == ast::Term::Kind::Parameter))
    throw Failure("a path on the schema that may be empty cannot end in a literal", "Write + for *.",
                  Exit::Refused);

  std::optional<Name> from = constantOf(subject, subjectSort(relation)),
                      to = constantOf(object, objectSort(relation));
  Schema::Pairs pairs;
  if ((from || isVariable(subject)) && (to || isVariable(object))) {
    pairs = schema_.pairs(relation, from, to);
  } else if (orSame) {
    if (!from && !isVariable(subject)) from = schema_.intern(subject.text);
    if (!to && !isVariable(object)) to = schema_.intern(object.text);
    const Name only = from ? *from : to.value_or(0);
    pairs[only] = {only};
  }
  const Slot first = slotFor(subject, from ? Schema::Names{*from} : keysOf(pairs));
  const Slot second = slotFor(object, to ? Schema::Names{*to} : keysOf(inverseOf(pairs)));
  link(first, second, std::move(pairs));
}

void SchemaPatterns::link(Slot from, Slot to, Schema::Pairs pairs) {
  links_.push_back({to, from, inverseOf(pairs)});
  links_.push_back({from, to, std::move(pairs)});
}

/// A local name is that of a class or a property, preferably of one that the variable at `met` can be.
RdfTerm SchemaPatterns::termOf(const ast::Term& constant, std::optional<Slot> met) const {
  if (constant.kind == ast::Term::Kind::Parameter) return literals_.at(std::stoul(constant.text) - 1);
  std::string text = constant.text;
  for (const Sort sort : {Sort::Property, Sort::Class}) {
    const std::optional<Name> name = schema_.lookUp(constant.text, sort);
    if (!name) continue;
    text = schema_.text(*name);
    if (met && std::ranges::binary_search(candidates_[*met], *name)) break;
  }
  return iriTerm(text);
}

void SchemaPatterns::filter(const ast::Condition& condition) {
  const ast::Term &left = condition.left.term, &right = condition.right.term;
  const auto slot = [&](const ast::Term& term) {
    return term.kind == ast::Term::Kind::Variable ? slotOf(term.text) : std::nullopt;
  };
  const std::optional<Slot> first = slot(left), second = slot(right);
  if (!first && !second) {
    if (!holds(termOf(left, {}), condition.comparison, termOf(right, {}))) candidates_.emplace_back();
  } else if (condition.comparison != Comparison::Equal && condition.comparison != Comparison::NotEqual) {
    candidates_.emplace_back();  // IRIs have no order
  } else if (!first || !second) {
    const Slot variable = first ? *first : second.value_or(0);
    const RdfTerm constant = termOf(first ? right : left, variable);
    std::erase_if(candidates_[variable], [&](Name name) {
      return !holds(iriTerm(schema_.text(name)), condition.comparison, constant);
    });
  } else if (condition.comparison == Comparison::NotEqual) {
    differences_.push_back({*first, *second});
  } else {
    Schema::Pairs same;
    for (const Name name : candidates_[*first]) same[name] = {name};
    link(*first, *second, std::move(same));
  }
}

void SchemaPatterns::narrow() {
  for (bool shrank = true; shrank;) {
    shrank = false;
    for (const Link& each : links_) {
      const Schema::Names others = candidates_[each.to];
      const auto isCandidate = [&](Name name) { return std::ranges::binary_search(others, name); };
      shrank |= std::erase_if(candidates_[each.from], [&](Name name) {
                  return std::ranges::none_of(partnersOf(each.pairs, name), isCandidate);
                }) > 0;
    }
  }
}

std::optional<SchemaPatterns::Slot> SchemaPatterns::slotOf(const std::string& variable) const {
  const auto found = variables_.find(variable);
  return found == variables_.end() ? std::nullopt : std::optional(found->second);
}

bool SchemaPatterns::mayMatch() const {
  return std::ranges::none_of(candidates_, &Schema::Names::empty);
}

/// Whether the value at `slot` agrees with the others that are assigned.
bool SchemaPatterns::admits(const Assignment& assignment, Slot slot) const {
  const Name name = assignment[slot].value_or(0);
  const auto isLinked = [&](const Link& each) {
    const std::optional<Name> other = assignment[each.to];
    return each.from != slot || !other || std::ranges::binary_search(partnersOf(each.pairs, name), *other);
  };
  const auto differs = [&](const Difference& each) {
    return !assignment[each.left] || assignment[each.left] != assignment[each.right];
  };
  return std::ranges::binary_search(candidates_[slot], name) && std::ranges::all_of(links_, isLinked) &&
         std::ranges::all_of(differences_, differs);
}

void SchemaPatterns::match(Assignment& assignment, const std::function<void()>& visit) const {
  for (Slot slot = 0; slot < assignment.size(); ++slot)
    if (assignment[slot] && !admits(assignment, slot)) return;
  extend(assignment, visit);
}

/// Backtracks, each time on the slot with the fewest values to try.
void SchemaPatterns::extend(Assignment& assignment, const std::function<void()>& visit) const {
  Slot next = 0;
  const Schema::Names* fewest = nullptr;
  const auto consider = [&](Slot slot, const Schema::Names& names) {
    if (assignment[slot] || (fewest != nullptr && fewest->size() <= names.size())) return;
    next = slot;
    fewest = &names;
  };
  for (Slot slot = 0; slot < assignment.size(); ++slot) consider(slot, candidates_[slot]);
  for (const Link& each : links_)
    if (const std::optional<Name> name = assignment[each.from])
      consider(each.to, partnersOf(each.pairs, *name));
  if (fewest == nullptr) return visit();
  for (const Name name : *fewest) {
    assignment[next] = name;
    if (admits(assignment, next)) extend(assignment, visit);
  }
  assignment[next].reset();
}

}  // namespace ontology::cli
