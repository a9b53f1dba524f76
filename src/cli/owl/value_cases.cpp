// A value that an axiom invents may be any in its range. If the range has plenty that pass only the tests
// which all of it passes, it can be one of those, and the Horn rules are exact. Otherwise the range is cut
// into cases that no test divides, and one is chosen. A case with few values is chosen value by value, since
// the facts may name them all.
#include <algorithm>

#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/owl/datatype_tests.hpp"
#include "pg_ontology/language/axiom_rules.hpp"
#include "pg_ontology/language/limits.hpp"
#include "pg_ontology/language/printer.hpp"

namespace ontology::cli {
namespace {

constexpr std::size_t kMostCases = 200;
constexpr long double kMostConstants = 1 << 30;  // that a call can hold

/// Stops once there are more than kMostCases.
std::vector<ValueSet> casesOf(const ValueSet& values, const std::vector<ValueSet>& cuts) {
  std::vector<ValueSet> cases{values};
  for (const ValueSet& cut : cuts) {
    for (std::size_t i = cases.size(); i-- > 0 && cases.size() <= kMostCases;) {
      if (cut.includes(cases[i]) || cut.disjointFrom(cases[i])) continue;
      cases.push_back(cases[i] & cut);
      cases[i] = cases[i] & ~cut;
    }
  }
  return cases;
}

}  // namespace

ValueSet DatatypeTests::valuesOf(const std::string& property, const Invention& invention) {
  return ranges_[invention.datatype].values.value_or(ValueSet::all()) & properties_[property].range;
}

// Values of different cases cannot merge. With room for one value, X thus has values of one case only. With
// room for more, that is the only situation in which every merge is possible.
void DatatypeTests::limitCases(const Group& group, const std::string& property, const std::string& counted) {
  const std::vector<Limit>& limits = limits_[counted];
  if (limits.empty()) return;
  ValueSet invented;
  for (const std::string& sub : reached(property, true, false))
    for (const Invention& invention : inventions_[sub]) invented = invented | valuesOf(sub, invention);
  const ValueSet scope = counted == property ? ValueSet::all() : valuesOfPart(counted);
  const std::vector<ValueSet> cases = casesOf(scope & properties_[property].range, group.cuts);
  if (cases.size() < 2 || invented.disjointFrom(scope)) return;
  properties_[property].limitsCases = true;
  const ast::Term x = variableTerm("X");
  const auto hasValueIn = [&](const ValueSet& values) {
    const Test test{kInCase, ranges_.define("a case", {values, group.compares}).name};
    addTest(property, test);
    return test.atom(x, property);
  };
  for (const ValueSet& values : cases) {
    if (values.disjointFrom(invented)) continue;
    const ast::Atom inside = hasValueIn(values), outside = hasValueIn(scope & ~values);
    for (const auto& [count, premise] : limits) {
      ast::Body body{premise};
      body.positive.insert(body.positive.end(), {inside, outside});
      if (count == 1) {
        rules.push_back({.body = std::move(body)});
      } else {
        giveUp(property, "in several data ranges, under a cardinality above 1", std::move(body));
      }
    }
  }
}

// For each combination of the restrictions that may apply.
bool DatatypeTests::hasFreeValue(const Group& group, const std::string& name, const ValueSet& values,
                                 unsigned count) {
  const Property& property = properties_[name];
  const std::set<const ValueSet*> restrictions = conditionalSets(property);
  if (restrictions.size() > kMostRestrictions) return false;
  std::vector<ValueSet> narrowed{values};
  for (const ValueSet* allowed : restrictions)
    for (std::size_t i = narrowed.size(); i-- > 0;)
      if (!allowed->includes(narrowed[i]) && !allowed->disjointFrom(narrowed[i]))
        narrowed.push_back(narrowed[i] & *allowed);
  const bool joined =
      std::ranges::any_of(property.above, [&](const std::string& super) { return joined_.contains(super); });
  return std::ranges::all_of(narrowed, [&](const ValueSet& set) {
    ValueSet free = set;
    for (const auto& [test, passing] : property.tests)
      if (test.predicate == kWithin && passing && !passing->includes(set)) free = free & ~*passing;
    return free.size() > (joined ? kMostConstants : group.few + count);
  });
}

void DatatypeTests::splitCases(const Group& group, const std::string& name, const Invention& invention) {
  const Property& property = properties_[name];
  const ValueSet values = valuesOf(name, invention);
  const ast::Body& body = invention.rule->body;
  if (values.size() < invention.count) return rules.push_back({.body = body});

  bool limited = false, counted = false, joined = false;
  for (const std::string& above : property.above) {
    const Property& super = properties_[above];
    // A value that may be anything can merge with any other.
    limited |= super.limitsCases && (above != name || !values.includes(super.range));
    for (const std::string& part : super.parts) counted |= !valuesOfPart(part).disjointFrom(values);
    joined |= joined_.contains(above);
  }
  const std::vector<ValueSet> cases = casesOf(values, group.cuts);
  if (!counted && (!limited || cases.size() == 1) && hasFreeValue(group, name, values, invention.count))
    return;

  const auto fail = [&](const char* reason) {
    giveUp(name, std::string("that an axiom invents, ") + reason, body);
  };
  if (cases.size() > kMostCases) return fail("which too many data ranges divide");
  if (invention.count > 1 && counted && cases.size() > 1) return fail("which cardinalities count in part");
  std::vector<std::pair<ValueSet, std::optional<Literal>>> choices;
  for (const ValueSet& set : cases) {
    if (set.size() > group.few + invention.count) {
      if (joined && set.size() <= kMostConstants) return fail("which a key or a disjointness may run out of");
      choices.emplace_back(set, std::nullopt);
      continue;
    }
    const std::optional<std::vector<Literal>> members = set.members();
    if (!members || invention.count > 1 ||
        choices.size() + members->size() > limits::kHeadLength - kMostCases)
      return fail("which are among a few that cannot be tried one by one");
    for (const Literal& member : *members) choices.emplace_back(ValueSet(member), member);
  }
  ast::Rule choice{.disjunctive = choices.size() > 1, .body = body};
  for (const auto& [set, only] : choices)
    choice.head.push_back(addCase(name, set, only ? &*only : nullptr, invention));
  rules.push_back(std::move(choice));
}

ast::Atom DatatypeTests::addCase(const std::string& property, const ValueSet& values, const Literal* only,
                                 const Invention& invention) {
  const std::vector<std::string> parts =
      only != nullptr ? std::vector<std::string>() : partsHolding(property, values);
  const unsigned count = parts.empty() ? 1 : invention.count;
  const std::string predicate =
      std::string(kCase) + rangeName(describe(Role{property}) + " " +
                                         (only != nullptr ? print(constantTerm(only->value)) : "in a range"),
                                     property + " " + std::to_string(count) + " " + values.encoded());
  const ast::Term x = variableTerm("X");
  const std::vector<ast::Atom> body{{predicate, {x}}};
  if (!cases_.insert(predicate).second) return {predicate, {invention.subject}};
  for (const auto& [test, passing] : properties_[property].tests)
    if (passing && passing->includes(values)) rules.push_back(ruleOf({test.atom(x, property)}, body));
  if (only != nullptr) {
    rules.push_back(ruleOf({{property, {x, constantTerm(only->value)}}}, body));
    noteConstant(property, *only, body);
  }
  // The values that the axiom's own rule invents are in no part, so others stand in for them.
  std::vector<ast::Atom> head;
  for (unsigned i = 1; i <= count && !parts.empty(); ++i) {
    const auto value = [](unsigned number) { return inventedTerm("Y" + std::to_string(number)); };
    head.push_back({property, {x, value(i)}});
    for (const std::string& part : parts) head.push_back({part, {x, value(i)}});
    for (unsigned j = 1; j < i; ++j) head.push_back({description::kDifferent, {value(j), value(i)}});
  }
  if (!head.empty()) rules.push_back(ruleOf(std::move(head), body));
  return {predicate, {invention.subject}};
}

}  // namespace ontology::cli
