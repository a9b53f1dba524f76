#include "pg_ontology/cli/sparql/value_uses.hpp"

#include <algorithm>

#include "pg_ontology/cli/common/strings.hpp"
#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/owl/datatype_tests.hpp"

namespace ontology::cli {
namespace {

bool isValueTest(const ast::Atom& atom) {
  return atom.terms.size() == 3 && isAmong(atom.predicate, {DatatypeTests::kWithin, DatatypeTests::kOutside});
}

/// Alone, or within another datatype. The name of a range that is not a plain datatype has a space.
bool mayHaveFewValues(std::string_view range) {
  return range.find(' ') != std::string_view::npos ||
         isAmong(localName(range), {"boolean", "byte", "unsignedByte", "nonPositiveInteger"});
}

bool hasValue(const ast::Atom& atom, const ast::Term& variable) {
  return atom.terms.size() == 2 && atom.terms.back().kind == ast::Term::Kind::Variable &&
         atom.terms.back().text == variable.text;
}

}  // namespace

ValueUses::ValueUses(std::span<const ast::Statement> statements) {
  for (const ast::Statement& statement : statements) {
    const auto* rule = std::get_if<ast::Rule>(&statement.content);
    if (rule == nullptr) continue;
    for (const ast::Atom& atom : rule->body.positive) {
      if (isValueTest(atom)) noteTest(*rule, atom);
      if (atom.terms.size() == 2) noteRead(*rule, atom);
    }
    for (const ast::Atom& atom : rule->head)
      if (atom.terms.size() == 2 && atom.terms.back().kind != ast::Term::Kind::Variable)
        uses_[atom.predicate].given = true;
  }
}

void ValueUses::noteTest(const ast::Rule& rule, const ast::Atom& test) {
  const bool statesRange = rule.head.empty() && rule.equalities.empty() && rule.body.positive.size() == 1 &&
                           test.predicate == DatatypeTests::kOutside;
  const bool passesOn = rule.head.size() == 1 && isValueTest(rule.head.front()) &&
                        rule.head.front().terms.back().text == test.terms.back().text;
  Uses& uses = uses_[test.terms[1].text];
  uses.mayBeFew |= mayHaveFewValues(test.terms.back().text);
  if (!statesRange && !passesOn) uses.tests.insert(test.predicate + test.terms.back().text);
}

void ValueUses::noteRead(const ast::Rule& rule, const ast::Atom& read) {
  const ast::Term& value = read.terms.back();
  const auto sharesValue = [&](const ast::Atom& atom) { return hasValue(atom, value); };
  Uses& uses = uses_[read.predicate];
  uses.matched |= isConstant(value) || std::ranges::count_if(rule.body.positive, sharesValue) > 1;
  for (const ast::Atom& atom : rule.head)
    if (sharesValue(atom)) uses.above.insert(atom.predicate);
}

const ValueUses::Uses& ValueUses::usesOf(const std::string& property) const {
  static const Uses kNone;
  const auto found = uses_.find(property);
  return found == uses_.end() ? kNone : found->second;
}

bool ValueUses::giveValues(const std::function<bool(const std::string&)>& hasLiterals) const {
  return std::ranges::any_of(
      uses_, [&](const auto& entry) { return entry.second.given && hasLiterals(entry.first); });
}

bool ValueUses::needCases(const std::string& property, bool sought) const {
  std::set<std::string> reached{property}, tests;
  bool few = false, named = false;
  for (std::vector<std::string> open{property}; !open.empty();) {
    const Uses& uses = usesOf(open.back());
    open.pop_back();
    tests.insert(uses.tests.begin(), uses.tests.end());
    few |= uses.mayBeFew;
    named |= uses.given || uses.matched;
    for (const std::string& next : uses.above)
      if (reached.insert(next).second) open.push_back(next);
  }
  return tests.size() > 1 || (few && (named || sought));
}

}  // namespace ontology::cli
