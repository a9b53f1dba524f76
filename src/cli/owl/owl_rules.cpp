#include "pg_ontology/cli/owl/owl_rules.hpp"

#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"
#include "pg_ontology/language/printer.hpp"

namespace ontology::cli {

// With no default negation, the rules of both sides can share a helper: together they define it. But one
// whose rules merge names is not the one that an import with unique names has stored.
std::string OwlRules::predicateFor(const ClassExpression& expression, description::Side /*side*/) const {
  if (expression.kind == ClassExpression::Kind::Thing && !isDatatype(expression)) return kThing;
  if (expression.kind == ClassExpression::Kind::Nothing) return kNothing;
  if (isNamedClass(expression)) return expression.name;
  return helperName(expression) + (context_.names == Names::Unique ? "" : " ==");
}

bool OwlRules::isOpaque(const ClassExpression& restriction, description::Side side) const {
  using enum ClassExpression::Kind;
  if (restriction.role.name.empty() || restriction.parts.empty() || restriction.parts[0].kind != Datatype)
    return false;
  const std::string& datatype = restriction.parts[0].name;
  if (const std::optional<ValueSet>& set = context_.ranges[datatype].values)
    return restriction.kind == AtMost && !set->isOfOneFamily();
  // A datatype outside OWL 2's has no meaning there, so a conclusion says no more than with rdfs:Literal.
  return side == description::Side::Premise || restriction.kind == AtMost || isRangeName(datatype);
}

bool OwlRules::mergesNames(const Role& role) const {
  return context_.names == Names::MayCoincide && !context_.dataProperties.contains(role.name);
}

Role OwlRules::valuesIn(const Role& role, const ClassExpression& datatype) {
  return {context_.ranges.partOf(role.name, datatype.name)};
}

ast::Term OwlRules::constant(const Role& valueOf, const description::Constant& member) {
  return constantTerm(values.emplace_back(valueOf.name, memberOf(member)).second.literal.value);
}

ast::Atom OwlRules::testValues(const ClassExpression& restriction, const ast::Term& term) {
  return (restriction.kind == ClassExpression::Kind::Only ? valueOutside : valueWithin)(
      term, restriction.role.name, restriction.parts[0].name);
}

void OwlRules::noteValue(const ClassExpression& some, const ast::Term& term, std::vector<ast::Atom>& head) {
  const ClassExpression& filler = some.parts[0];
  if (filler.kind == ClassExpression::Kind::Datatype)
    head.push_back(valueWithin(term, some.role.name, filler.name));
  if (!filler.isSingleton() || filler.members[0].individual) return;
  const Literal literal = memberOf(filler.members[0]).literal;
  const ast::Term value = constantTerm(literal.value);
  // The string "true" and the truth value are written alike, and so are the integer 5 and the double.
  const bool ambiguous = value.kind == ast::Term::Kind::Text ? literal.value.type != "text"
                                                             : !literal.space.holdsOnly("xsd:decimal");
  literals.push_back(
      {some.role.name, print(value) + (ambiguous ? " as " + literal.value.type : ""), literal});
  head.push_back(valueWithin(term, some.role.name, literals.back().name));
}

}  // namespace ontology::cli
