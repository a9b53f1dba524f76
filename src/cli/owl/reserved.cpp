#include "pg_ontology/cli/owl/reserved.hpp"

#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/owl/class_expression.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"

namespace ontology::cli {
namespace {

std::string reservedIri(std::string_view name) {
  for (const auto& [prefix, iri] : kNamespaces)
    if (consume(name, prefix)) return std::string(iri).append(name);
  return {};
}

bool isKindOfClass(std::string_view name) {
  return isAmong(name, {"rdfs:Class", "owl:Class", "owl:DeprecatedClass", "owl:Restriction", "rdfs:Datatype",
                        "owl:DataRange"});
}

}  // namespace

std::optional<Reading> readingAsClass(std::string_view name) {
  if (name.empty() || name.starts_with("rdf:") || isKindOfClass(name) ||
      isAmong(name, {"owl:Thing", "owl:Nothing", "owl:NamedIndividual", "owl:ObjectProperty",
                     "owl:DatatypeProperty", "owl:AnnotationProperty", "owl:OntologyProperty",
                     "owl:DeprecatedProperty", "owl:Ontology", "owl:Axiom", "owl:Annotation",
                     "rdfs:Container", "rdfs:ContainerMembershipProperty"}))
    return Reading::Ordinary;
  if (isAmong(name, {"owl:FunctionalProperty", "owl:InverseFunctionalProperty", "owl:TransitiveProperty",
                     "owl:SymmetricProperty", "owl:AsymmetricProperty", "owl:ReflexiveProperty",
                     "owl:IrreflexiveProperty", "owl:AllDifferent", "owl:AllDisjointClasses",
                     "owl:AllDisjointProperties", "owl:NegativePropertyAssertion", "swrl:Imp"}))
    return Reading::Logical;
  return std::nullopt;
}

std::optional<Reading> readingAsProperty(std::string_view name) {
  if (isAmong(name, {"rdf:type", "rdfs:subClassOf", "rdfs:subPropertyOf", "rdfs:domain", "rdfs:range",
                     "owl:equivalentClass", "owl:equivalentProperty", "owl:inverseOf", "owl:disjointWith",
                     "owl:propertyDisjointWith", "owl:differentFrom", "owl:topDataProperty", "owl:imports"}))
    return Reading::Logical;
  if (name.empty() || name.starts_with("rdf:") || isBuiltInAnnotation(name) ||
      isAmong(name, {"rdfs:member", "owl:sameAs", "owl:topObjectProperty", "owl:bottomObjectProperty",
                     "owl:bottomDataProperty", "owl:versionIRI", "owl:priorVersion",
                     "owl:backwardCompatibleWith", "owl:incompatibleWith"}))
    return Reading::Ordinary;
  return std::nullopt;
}

bool describesReservedTerm(const Triple& triple) {
  const std::string &subject = triple.subject->reserved, &object = triple.object->reserved;
  const auto isOfTheModel = [](std::string_view name) {
    return name.empty() || name == "owl:Thing" || name == "owl:Nothing" ||
           startsWithAny(name, {"owl:top", "owl:bottom"});
  };
  return !isOfTheModel(subject) && (object == "owl:Thing" || !isOfTheModel(object)) &&
         triple.predicate->reserved.starts_with("rdfs:");
}

void checkReservedPremises(const ast::Rule& rule) {
  for (const ast::Atom& atom : rule.body.positive)
    if (const std::string name = reservedName(atom.predicate);
        atom.terms.size() == 2 && !name.empty() && readingAsProperty(name) == Reading::Logical)
      throw Inexpressible{name + " is not an ordinary property, so no axiom can depend on it"};
}

std::vector<ast::Rule> reservedRules(const std::set<std::pair<std::string, std::size_t>>& stated,
                                     const std::set<std::string>& asked) {
  const ast::Term x = variableTerm("X"), y = variableTerm("Y");
  std::vector<ast::Rule> rules;
  for (const auto& [iri, arity] : stated) {
    const std::string name = reservedName(iri);
    const ast::Atom atom{iri, arity == 1 ? std::vector{x} : std::vector{x, y}};
    if (name == "owl:sameAs") {
      rules.push_back({.equalities = {{x, y, true}}, .body = {{atom}}});
    } else if (name == "owl:differentFrom") {
      rules.push_back(ruleOf({}, {{iri, {x, x}}}));
    } else if ((arity == 1 ? readingAsClass(name) : readingAsProperty(name)) == Reading::Logical) {
      rules.push_back(
          ruleOf({}, {atom, undecidedMark("a conclusion with " + name + ", which would be a new axiom")}));
    }
  }
  const ast::Atom thing{kThing, {x}};
  if (asked.contains("owl:sameAs")) rules.push_back(ruleOf({{reservedIri("owl:sameAs"), {x, x}}}, {thing}));
  if (asked.contains("owl:NamedIndividual")) {
    rules.push_back(ruleOf({{reservedIri("owl:NamedIndividual"), {x}}}, {thing}));
    rules.back().body.conditions.push_back(conditionOf(x, Comparison::LessOrEqual, x));
  }
  return rules;
}

std::vector<std::string> classesDeclaredBy(const RdfNode& type) {
  if (isKindOfClass(type.reserved)) return {type.text, reservedIri("rdfs:Class")};
  if (type.reserved.ends_with("Property")) return {type.text, reservedIri("rdf:Property")};
  return type.reserved == "owl:Ontology" ? std::vector{type.text} : std::vector<std::string>();
}

}  // namespace ontology::cli
