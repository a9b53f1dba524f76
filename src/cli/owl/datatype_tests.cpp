#include "pg_ontology/cli/owl/datatype_tests.hpp"

#include <algorithm>

#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/owl/value_comparisons.hpp"
#include "pg_ontology/language/printer.hpp"

namespace ontology::cli {
namespace {

/// With a property after it, holds the literals that comparisons must pass over.
constexpr std::string_view kTypedValues = "$typed ";

/// `super(X, Y) :- sub(X, Y).`
bool copiesPairs(const ast::Rule& rule) {
  const auto isOverXY = [](const ast::Atom& atom) {
    return !atom.path && atom.terms.size() == 2 && print(atom.terms[0]) == "X" && print(atom.terms[1]) == "Y";
  };
  const ast::Body& body = rule.body;
  return rule.head.size() == 1 && body.positive.size() == 1 && body.negative.empty() &&
         body.conditions.empty() && isOverXY(rule.head[0]) && isOverXY(body.positive[0]);
}

bool endsIn(const ast::Atom& atom, ast::Term::Kind kind) {
  return atom.terms.size() == 2 && atom.terms[1].kind == kind;
}

}  // namespace

ast::Atom valueWithin(const ast::Term& subject, const std::string& property, const std::string& datatype) {
  return {DatatypeTests::kWithin, {subject, textTerm(property), textTerm(datatype)}};
}

ast::Atom valueOutside(const ast::Term& subject, const std::string& property, const std::string& datatype) {
  return {DatatypeTests::kOutside, {subject, textTerm(property), textTerm(datatype)}};
}

ast::Atom DatatypeTests::Test::atom(const ast::Term& subject, const std::string& property) const {
  return {predicate, {subject, textTerm(property), textTerm(datatype)}};
}

bool DatatypeTests::addTest(const std::string& property, const Test& test) {
  const auto [entry, added] = properties_[property].tests.try_emplace(test);
  if (const std::optional<ValueSet>& values = ranges_[test.datatype].values; added && values)
    entry->second = test.predicate == kOutside ? ~*values : *values;
  return added;
}

bool DatatypeTests::observe(const ast::Rule& rule) {
  const auto isTest = [](const ast::Atom& atom) {
    return atom.terms.size() == 3 && (atom.predicate == kWithin || atom.predicate == kOutside);
  };
  const auto isOwn = [](const ast::Atom& atom) {
    return atom.predicate == kInCase || atom.predicate.starts_with(kCase);
  };
  const std::vector<ast::Atom>& body = rule.body.positive;
  for (const ast::Atom& atom : rule.body.negative)
    if (atom.predicate.starts_with(kTypedValues))
      properties_[atom.predicate.substr(kTypedValues.size())].guarded = true;
  // What complete() has made says nothing that the axioms do not.
  if (std::ranges::any_of(body, isOwn) || (rule.head.size() == 1 && isTest(rule.head[0]))) return false;

  bool added = false;
  std::map<std::string_view, std::string_view> owners;  // of each variable that is a value
  for (const ast::Atom& atom : body) {
    if (isTest(atom)) added |= addTest(atom.terms[1].text, {atom.predicate, atom.terms[2].text});
    if (atom.terms.size() == 2 && isConstant(atom.terms[1]))
      asked_[atom.predicate].insert(atom.terms[1].text);
    if (!rule.head.empty() || !endsIn(atom, ast::Term::Kind::Variable)) continue;
    if (const auto [owner, first] = owners.emplace(atom.terms[1].text, atom.predicate); !first)
      joined_.insert({std::string(owner->second), atom.predicate});
  }
  if (copiesPairs(rule) && !isAuxiliary(body[0].predicate)) {
    if (isAuxiliary(rule.head[0].predicate)) {
      joined_.insert(body[0].predicate);  // in a tree of disjoint properties
    } else {
      subs_.emplace(rule.head[0].predicate, body[0].predicate);
      supers_.emplace(body[0].predicate, rule.head[0].predicate);
    }
  }
  if (rule.head.empty() && !body.empty() && isTest(body.back()) && body.back().predicate == kOutside)
    if (const std::optional<ValueSet>& values = ranges_[body.back().terms[2].text].values)
      properties_[body.back().terms[1].text].restrictions.push_back(
          {&*values, {body.begin(), body.end() - 1}});
  observeHead(rule);
  observeLimit(rule);
  return added;
}

void DatatypeTests::observeHead(const ast::Rule& rule) {
  if (rule.head.empty() || !endsIn(rule.head[0], ast::Term::Kind::Invented)) return;
  const ast::Atom &first = rule.head.front(), &last = rule.head.back();
  if (first.terms[0].kind != ast::Term::Kind::Variable) return;
  const bool typed = last.predicate == kWithin && last.terms.size() == 3;
  const auto count = std::ranges::count(rule.head, first.predicate, &ast::Atom::predicate);
  inventions_[first.predicate].push_back(
      {&rule, first.terms[0], typed ? last.terms[2].text : "", static_cast<unsigned>(count)});
  if (typed) properties_.try_emplace(first.predicate);
}

void DatatypeTests::observeLimit(const ast::Rule& rule) {
  const bool pairs = rule.disjunctive && rule.head[0].terms.size() == 2;
  if (!pairs && (rule.equalities.size() != 1 || !rule.body.conditions.empty())) return;
  Limit limit{};
  std::vector<const ast::Atom*> edges;
  for (const ast::Atom& atom : rule.body.positive)
    endsIn(atom, ast::Term::Kind::Variable) && atom.terms[0].text == "X" && atom.terms[1].text != "X"
        ? edges.push_back(&atom)
        : limit.premise.push_back(atom);
  const auto isOfX = [](const ast::Atom& atom) {
    return std::ranges::all_of(atom.terms,
                               [](const ast::Term& term) { return isConstant(term) || term.text == "X"; });
  };
  if (edges.size() < 2 || edges.front()->predicate != edges.back()->predicate ||
      !std::ranges::all_of(limit.premise, isOfX))
    return;
  limit.count = edges.size() - 1;
  limits_[edges.front()->predicate].push_back(std::move(limit));
}

/// With the property itself.
std::set<std::string> DatatypeTests::reached(const std::string& property, bool down, bool up) {
  std::set<std::string> found{property};
  for (std::vector<std::string> open{property}; !open.empty();) {
    const std::string from = std::move(open.back());
    open.pop_back();
    for (const auto* edges : {down ? &subs_ : nullptr, up ? &supers_ : nullptr}) {
      if (edges == nullptr) continue;
      for (auto [edge, end] = edges->equal_range(from); edge != end; ++edge)
        if (found.insert(edge->second).second) open.push_back(edge->second);
    }
  }
  return found;
}

DatatypeTests::Group DatatypeTests::groupOf(const std::string& property) {
  constexpr std::size_t kFewValues = 32;
  Group group{.few = kFewValues};
  std::set<std::string> datatypes;
  for (const std::string& name : reached(property, true, true)) {
    group.members.push_back(name);
    group.few += asked_[name].size();
    Property& member = properties_[name];
    member.above = reached(name, false, true);
    for (const auto& [test, passing] : member.tests) datatypes.insert(test.datatype);
    for (const std::string& part : member.parts) datatypes.insert(ranges_.parts().at(part).range);
    for (const Invention& invention : inventions_[name]) datatypes.insert(invention.datatype);
  }
  for (const std::string& datatype : datatypes) {
    const DataRange& range = ranges_[datatype];
    if (range.values) group.cuts.push_back(*range.values);
    group.compares |= range.compares;
  }
  std::ranges::move(ranges_.definitions(datatypes), std::back_inserter(rules));
  return group;
}

void DatatypeTests::inheritRestrictions(const Group& group) {
  std::map<std::string, std::vector<Restriction>> inherited;
  for (const std::string& name : group.members)
    for (const std::string& super : properties_[name].above)
      std::ranges::copy(properties_[super].restrictions, std::back_inserter(inherited[name]));
  for (auto& [name, restrictions] : inherited) {
    Property& property = properties_[name];
    property.restrictions = std::move(restrictions);
    for (const auto& [values, premise] : property.restrictions)
      if (premise.empty()) property.range = property.range & *values;
  }
}

// A comparison reads the values of subproperties too, so it is made only where the test is asked.
void DatatypeTests::inheritTests(const Group& group) {
  const ast::Term x = variableTerm("X"), value = variableTerm("V");
  std::map<std::string, std::vector<Test>> own;
  for (const std::string& name : group.members) {
    Property& property = properties_[name];
    const auto compareIf = [&](const std::string& label, const std::string& range, const ValueSet& values,
                               ast::Atom head) {
      if (const auto intervals = ranges_[range].compares ? values.intervals() : std::nullopt)
        property.compared.push_back({label, values, *intervals, std::move(head)});
    };
    for (const auto& [test, passing] : property.tests) {
      own[name].push_back(test);
      if (passing)
        compareIf(test.predicate + " " + test.datatype + " of " + name, test.datatype, *passing,
                  test.atom(x, name));
    }
    std::erase_if(property.parts, [&](const std::string& part) {
      const bool whole = valuesOfPart(part).includes(property.range);
      if (whole) rules.push_back(ruleOf({{part, {x, value}}}, {{name, {x, value}}}));
      return whole;
    });
    for (const std::string& part : property.parts)
      compareIf(part + " that pass", ranges_.parts().at(part).range, valuesOfPart(part), {part, {x, value}});
  }
  for (const std::string& sub : group.members) {
    for (const std::string& super : properties_[sub].above) {
      if (sub == super) continue;
      for (const Test& test : own[super]) {
        rules.push_back(ruleOf({test.atom(x, super)}, {test.atom(x, sub)}));
        addTest(sub, test);
      }
    }
  }
}

void DatatypeTests::complete() {
  const ast::Term x = variableTerm("X");
  const ValueSet all = ValueSet::all();
  for (const auto& [predicate, part] : ranges_.parts())
    if (ranges_[part.range].values) properties_[part.property].parts.push_back(predicate);
  std::vector<Group> groups;
  for (const auto& [name, property] : properties_)
    if (property.above.empty()) groups.push_back(groupOf(name));
  for (const Group& group : groups) {
    inheritRestrictions(group);
    for (const std::string& name : group.members) {
      limitCases(group, name, name);
      for (const std::string& part : properties_[name].parts) limitCases(group, name, part);
    }
    inheritTests(group);
    for (const std::string& name : group.members) {
      decideAll(name, {}, all, {{name, {x, anonymousTerm()}}}, &all);
      std::set<std::string> decided{""};
      for (const Invention& invention : inventions_[name]) {
        const std::string& datatype = invention.datatype;
        if (decided.insert(datatype).second)
          decideAll(name, datatype, ranges_[datatype].values.value_or(all), {valueWithin(x, name, datatype)},
                    nullptr);
        splitCases(group, name, invention);
      }
    }
  }
  for (const auto& [property, name, literal] : literals_) {
    if (!properties_.contains(property)) continue;
    const std::vector<ast::Atom> body{valueWithin(x, property, name)};
    decide(property, name, ValueSet(literal), body, nullptr, {});
    noteConstant(property, literal, body);
  }
  for (auto& [name, body] : untyped_) {
    const auto property = properties_.find(name);
    const auto needsDatatype = [&](const auto& entry) {
      const auto& [test, passing] = entry;
      return test.predicate == kWithin && passing && !ranges_[test.datatype].compares &&
             !passing->includes(property->second.range) && !passing->disjointFrom(property->second.range);
    };
    if (property != properties_.end() && std::ranges::any_of(property->second.tests, needsDatatype))
      giveUp(name, "that a SWRL rule gives, whose datatype an axiom asks for", std::move(body));
  }
}

std::set<const ValueSet*> DatatypeTests::conditionalSets(const Property& property) {
  std::set<const ValueSet*> sets;
  for (const auto& [values, premise] : property.restrictions)
    if (!premise.empty()) sets.insert(values);
  return sets;
}

void DatatypeTests::decideAll(const std::string& property, const std::string& name, const ValueSet& values,
                              const std::vector<ast::Atom>& body, const ValueSet* wider) {
  const Property& known = properties_[property];
  if (conditionalSets(known).size() <= kMostRestrictions)
    return decide(property, name, values, body, wider, known.restrictions);
  decide(property, name, values, body, wider, std::vector<Restriction>{{&known.range, {}}});
}

// Where the body holds, X has one of the values. Each restriction that applies to X narrows them, which may
// settle more tests than the wider set did, or leave a single value.
void DatatypeTests::decide(const std::string& property, const std::string& name, const ValueSet& values,
                           const std::vector<ast::Atom>& body, const ValueSet* wider,
                           std::span<const Restriction> restrictions) {
  const ast::Term x = variableTerm("X");
  for (const auto& [test, passing] : properties_[property].tests)
    if (passing && passing->includes(values) &&
        !(wider != nullptr ? passing->includes(*wider) : test.predicate == kWithin && test.datatype == name))
      rules.push_back(ruleOf({test.atom(x, property)}, body));
  if (const auto members = wider != nullptr && values.size() == 1 ? values.members() : std::nullopt) {
    rules.push_back(ruleOf({{property, {x, constantTerm(members->front().value)}}}, body));
    noteConstant(property, members->front(), body);
  }
  for (std::size_t i = 0; i < restrictions.size(); ++i) {
    const auto& [allowed, premise] = restrictions[i];
    if (allowed->includes(values) || allowed->disjointFrom(values)) continue;
    std::vector<ast::Atom> longer = body;
    longer.insert(longer.end(), premise.begin(), premise.end());
    decide(property, name, values & *allowed, longer, &values, restrictions.subspan(i + 1));
  }
}

void DatatypeTests::noteConstant(const std::string& property, const Literal& literal,
                                 const std::vector<ast::Atom>& body) {
  const std::vector<ast::Term> pair{variableTerm("X"), constantTerm(literal.value)};
  mentioned.emplace_back(property, literal);
  for (const std::string& part : partsHolding(property, ValueSet(literal))) {
    rules.push_back(ruleOf({{part, pair}}, body));
    mentioned.emplace_back(part, literal);
  }
  for (const std::string& super : properties_[property].above) {
    if (!isMisjudged(properties_[super], literal)) continue;
    properties_[super].guarded = true;
    rules.push_back(ruleOf({{std::string(kTypedValues) + super, pair}}, body));
  }
}

const ValueSet& DatatypeTests::valuesOfPart(const std::string& part) {
  return ranges_[ranges_.parts().at(part).range].values.value();
}

std::vector<std::string> DatatypeTests::partsHolding(const std::string& property, const ValueSet& values) {
  std::vector<std::string> parts;
  for (const std::string& super : properties_[property].above)
    for (const std::string& part : properties_[super].parts)
      if (valuesOfPart(part).includes(values)) parts.push_back(part);
  return parts;
}

void DatatypeTests::giveUp(const std::string& property, const std::string& reason, ast::Body body) {
  body.positive.push_back(undecidedMark("the values of " + describe(Role{property}) + " " + reason));
  rules.push_back({.body = std::move(body)});
}

bool DatatypeTests::isMisjudged(const Property& property, const Literal& literal) {
  return std::ranges::any_of(property.compared, [&](const Compared& compared) {
    return compared.intervals.admits(literal) != compared.values.contains(literal);
  });
}

void DatatypeTests::judge(const std::string& property, const Literal& literal) {
  for (const std::string& name : properties_.at(property).above)
    if (Property& super = properties_[name]; !super.guarded) super.guarded = isMisjudged(super, literal);
}

std::vector<ast::Atom> DatatypeTests::factsOf(const std::string& property, const Literal& literal) {
  std::vector<ast::Atom> facts;
  for (const auto& [test, passing] : properties_.at(property).tests)
    if (passing && passing->contains(literal))
      facts.push_back({test.predicate, {textTerm(property), textTerm(test.datatype)}});
  for (const std::string& name : properties_.at(property).above) {
    Property& super = properties_[name];
    for (const std::string& part : super.parts)
      if (valuesOfPart(part).contains(literal)) facts.push_back({part});
    if (!super.guarded) continue;
    // A predicate that tables are bound to has one family.
    const std::string typed = std::string(kTypedValues) + name, table = typed + " " + literal.value.type;
    facts.push_back({table});
    const std::vector<ast::Term> pair{variableTerm("X"), variableTerm("V")};
    if (super.tables.insert(table).second) rules.push_back(ruleOf({{typed, pair}}, {{table, pair}}));
  }
  return facts;
}

// A comparison cannot see that 20.5 is no integer, so it passes over literals if it would misjudge one.
void DatatypeTests::compare() {
  const std::vector<ast::Term> pair{variableTerm("X"), variableTerm("V")};
  for (const auto& [name, property] : properties_) {
    if (property.compared.empty()) continue;
    const ast::Atom rows{"$untyped " + name, pair};
    rules.push_back(ruleOf({rows}, {{name, pair}}));
    if (property.guarded) {
      obsolete.push_back(rules.back());
      rules.back().body.negative.push_back({std::string(kTypedValues) + name, pair});
    }
    const ast::Atom candidate{"$compared " + name, {pair[1]}};
    rules.push_back(ruleOf({candidate}, {rows}));
    for (const Compared& compared : property.compared) {
      const ast::Atom passes{compared.name, {pair[1]}};
      std::ranges::move(comparisonRules(compared.intervals, candidate, passes), std::back_inserter(rules));
      rules.push_back(ruleOf({compared.head}, {rows, passes}));
      // Its literals may all be of other families than the bounds.
      if (property.guarded) mentioned.emplace_back(name, Literal{compared.intervals.line.cuts.front().value});
    }
  }
}

}  // namespace ontology::cli
