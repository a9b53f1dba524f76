#include "pg_ontology/cli/owl/reader.hpp"

#include <algorithm>
#include <cstdlib>
#include <limits>

#include "pg_ontology/cli/common/strings.hpp"
#include "pg_ontology/cli/owl/reserved.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"

namespace ontology::cli {
namespace {

using Form = ClassExpression::Kind;

constexpr unsigned kDeepestExpression = 100;
constexpr std::size_t kMostRepeats = 10'000;  // a node that is shared is read each time

bool isConstructor(std::string_view predicate) {
  static const std::set<std::string_view> kConstructors = {"owl:intersectionOf",
                                                           "owl:unionOf",
                                                           "owl:complementOf",
                                                           "owl:oneOf",
                                                           "owl:someValuesFrom",
                                                           "owl:allValuesFrom",
                                                           "owl:hasValue",
                                                           "owl:hasSelf",
                                                           "owl:minCardinality",
                                                           "owl:maxCardinality",
                                                           "owl:cardinality",
                                                           "owl:minQualifiedCardinality",
                                                           "owl:maxQualifiedCardinality",
                                                           "owl:qualifiedCardinality",
                                                           "owl:datatypeComplementOf",
                                                           "owl:withRestrictions"};
  return kConstructors.contains(predicate);
}

description::Constant constantAt(const RdfNode& node) {
  OwlReader::member(node);  // throws now, and not when the expression is described
  return {node.text, node.datatype, node.language, node.isIri()};
}

ClassExpression cardinality(std::string_view predicate, const RdfNode& number, ClassExpression some) {
  std::string_view digits = trimmed(number.text);
  consume(digits, "+");
  if (!number.isLiteral() || !allDigits(digits))
    throw Inexpressible{"the cardinality " + number.describe() + " is not a number"};
  if (std::strtod(number.text.c_str(), nullptr) >= std::numeric_limits<unsigned>::max())
    throw Inexpressible{"the cardinality " + number.describe() + " is too large"};
  const unsigned count = std::stoul(std::string(digits));
  ClassExpression least = count == 0   ? namedClass(kThing)
                          : count == 1 ? some
                                       : ClassExpression{Form::AtLeast, some.parts, {}, some.role, count};
  const ClassExpression most = count == 0 ? ClassExpression{Form::Complement, {some}}
                                          : ClassExpression{Form::AtMost, some.parts, {}, some.role, count};
  if (predicate.starts_with("owl:min")) return least;
  return predicate.starts_with("owl:max") || count == 0 ? most : ClassExpression{Form::And, {least, most}};
}

}  // namespace

OwlReader::OwlReader(const RdfGraph& graph, DataRanges& ranges, RoleHierarchy& hierarchy)
    : graph_(graph), ranges_(ranges), hierarchy_(hierarchy), read_(graph.triples().size()) {
  for (const Triple& triple : graph.triples())
    if (triple.predicate->reserved == "owl:onDatatype" ||
        (triple.predicate->reserved == "rdf:type" &&
         isAmong(triple.object->reserved, {"rdfs:Datatype", "owl:Datatype", "owl:DataRange"})))
      datatypes_.emplace(triple.subject, nullptr);
  for (const auto& [subject, predicate, object, file] : graph.triples()) {
    const bool defines = predicate->reserved == "owl:equivalentClass";
    if ((!defines && predicate->reserved != "rdfs:subClassOf") || !subject->isIri() ||
        !subject->reserved.empty())
      continue;
    if (isDataRange(*object) && object->reserved != "rdfs:Literal" && !hasType(*subject, "owl:Class"))
      datatypes_.emplace(subject, nullptr);  // it lacks its declaration
    if (defines && datatypes_.contains(subject)) datatypes_[subject] = object;
  }
}

bool OwlReader::isDataRange(const RdfNode& node) const {
  return datatypes_.contains(&node) || node.reserved.starts_with("xsd:") ||
         (node.isIri() && valueSpace(node.text));
}

bool OwlReader::definesDatatype(const RdfNode& name, const RdfNode& definition) const {
  return datatypes_.contains(&name) && datatypes_.at(&name) == &definition;
}

bool OwlReader::rangeIsWithin(const RdfNode& property, const RdfNode& datatype) const {
  const std::optional<ValueSpace> space = valueSpace(datatype.text);
  return std::any_of(property.triples.begin(), property.triples.end(), [&](std::uint32_t index) {
    const Triple& triple = graph_.triples()[index];
    return triple.predicate->reserved == "rdfs:range" &&
           (space ? space->includes(valueSpace(triple.object->text).value_or(ValueSpace{~0U}))
                  : triple.object == &datatype &&
                        (datatypes_.contains(&datatype) || datatype.reserved.starts_with("xsd:")));
  });
}

bool OwlReader::isPiece(const Triple& triple) {
  static const std::set<std::string_view> kPieces = {"rdf:first",
                                                     "rdf:rest",
                                                     "owl:onProperty",
                                                     "owl:onProperties",
                                                     "owl:onClass",
                                                     "owl:onDataRange",
                                                     "owl:onDatatype",
                                                     "owl:members",
                                                     "owl:distinctMembers",
                                                     "owl:sourceIndividual",
                                                     "owl:assertionProperty",
                                                     "owl:targetIndividual",
                                                     "owl:targetValue"};
  const std::string& predicate = triple.predicate->reserved;
  if (predicate.empty()) return false;
  return kPieces.contains(predicate) || isConstructor(predicate) || predicate.starts_with("xsd:") ||
         predicate.starts_with("swrl:") || predicate == "rdf:langRange" ||
         (predicate == "owl:inverseOf" && triple.subject->isBlank());
}

void OwlReader::passOver(const RdfNode& node) {
  std::set<const RdfNode*> seen{&node};
  for (std::vector<const RdfNode*> open{&node}; !open.empty();) {
    const RdfNode* next = open.back();
    open.pop_back();
    for (const std::uint32_t index : next->triples) {
      const Triple& triple = graph_.triples()[index];
      if (!isPiece(triple)) continue;
      read_[index] = true;
      if (triple.object->isBlank() && seen.insert(triple.object).second) open.push_back(triple.object);
    }
  }
}

const RdfNode* OwlReader::find(const RdfNode& node, std::string_view predicate) {
  const RdfNode* found = nullptr;
  for (const std::uint32_t index : node.triples) {
    if (graph_.triples()[index].predicate->reserved != predicate) continue;
    if (found != nullptr) throw Inexpressible{"one node has " + std::string(predicate) + " twice"};
    found = graph_.triples()[index].object;
    read_[index] = true;
  }
  return found;
}

const RdfNode& OwlReader::get(const RdfNode& node, std::string_view predicate) {
  if (const RdfNode* found = find(node, predicate)) return *found;
  throw Inexpressible{std::string(predicate) + " is missing"};
}

std::vector<const RdfNode*> OwlReader::list(const RdfNode& head) {
  std::vector<const RdfNode*> items;
  for (const RdfNode* cell = &head; cell->reserved != "rdf:nil"; cell = &get(*cell, "rdf:rest")) {
    if (items.size() > read_.size()) throw Inexpressible{"a list never ends"};
    items.push_back(&get(*cell, "rdf:first"));
  }
  return items;
}

bool OwlReader::hasType(const RdfNode& node, std::string_view type) const {
  return std::ranges::any_of(node.triples, [&](std::uint32_t index) {
    const Triple& triple = graph_.triples()[index];
    return triple.predicate->reserved == "rdf:type" && triple.object->reserved == type;
  });
}

bool OwlReader::isExpression(const RdfNode& node) const {
  return std::ranges::any_of(node.triples, [&](std::uint32_t index) {
    return isConstructor(graph_.triples()[index].predicate->reserved);
  });
}

ClassExpression OwlReader::filler(const RdfNode& node) {
  size_ = 0;
  return nested(node, 0);
}

ClassExpression OwlReader::classExpression(const RdfNode& node) {
  ClassExpression expression = filler(node);
  if (expression.kind == Form::Datatype)
    throw Inexpressible{"the datatype " + describe(expression) + " stands where a class should"};
  return expression;
}

std::vector<ClassExpression> OwlReader::definitions(const RdfNode& node) {
  std::vector<ClassExpression> all;
  for (const std::uint32_t index : node.triples) {
    size_ = 0;
    if (const Triple& triple = graph_.triples()[index]; isConstructor(triple.predicate->reserved))
      all.push_back(constructedBy(triple, 0));
  }
  return all;
}

Role OwlReader::role(const RdfNode& node) {
  const RdfNode& property = node.isBlank() ? get(node, "owl:inverseOf") : node;
  if (!property.isIri() || !readingAsProperty(property.reserved))
    throw Inexpressible{property.describe() + " is not an ordinary property"};
  return {property.text, node.isBlank()};
}

Member OwlReader::member(const RdfNode& node) {
  if (node.isBlank()) throw Inexpressible{"it refers to an individual with no name"};
  return memberOf({node.text, node.datatype, node.language, node.isIri()});
}

ClassExpression OwlReader::named(const RdfNode& node) const {
  if (node.text == kThing || node.reserved == "rdfs:Resource") return namedClass(kThing);
  if (node.isIri() && isDataRange(node))
    return {.kind = node.reserved == "rdfs:Literal" ? Form::Thing : Form::Datatype, .name = node.text};
  if (!node.isIri() || !readingAsClass(node.reserved))
    throw Inexpressible{node.describe() + " is not an ordinary class"};
  return namedClass(node.text);
}

ClassExpression OwlReader::nested(const RdfNode& node, unsigned depth) {
  if (depth > kDeepestExpression || ++size_ > kMostRepeats + 2 * read_.size())
    throw Inexpressible{"an expression contains itself, or is too large"};
  if (const auto datatype = datatypes_.find(&node);
      datatype != datatypes_.end() && datatype->second != nullptr)
    return nested(*datatype->second, depth + 1);
  // Some ontologies give the facets to the name of a datatype itself.
  const bool defined = datatypes_.contains(&node) && node.reserved.empty() && isExpression(node);
  return node.isBlank() || defined ? constructed(node, depth + 1) : named(node);
}

ClassExpression OwlReader::constructed(const RdfNode& node, unsigned depth) {
  const Triple* constructor = nullptr;
  for (const std::uint32_t index : node.triples) {
    if (!isConstructor(graph_.triples()[index].predicate->reserved)) continue;
    if (constructor != nullptr) throw Inexpressible{"one node is two expressions at once"};
    constructor = &graph_.triples()[index];
  }
  if (constructor == nullptr) throw Inexpressible{"an expression is incomplete"};
  return constructedBy(*constructor, depth);
}

ClassExpression OwlReader::constructedBy(const Triple& constructor, unsigned depth) {
  read_[&constructor - graph_.triples().data()] = true;
  const std::string& name = constructor.predicate->reserved;
  if (name == "owl:withRestrictions") return withFacets(constructor, depth);
  if (name == "owl:oneOf" || name == "owl:unionOf" || name == "owl:intersectionOf")
    return collection(constructor, depth);
  if (name != "owl:complementOf" && name != "owl:datatypeComplementOf")
    return restriction(*constructor.subject, constructor, depth);
  ClassExpression operand = nested(*constructor.object, depth);
  if (isDatatype(operand)) return ranges_.complement(operand);
  if (name == "owl:complementOf" || operand.kind == Form::Nothing)
    return {Form::Complement, {std::move(operand)}};
  throw Inexpressible{"the class " + describe(operand) + " stands where a datatype should"};
}

ClassExpression OwlReader::collection(const Triple& constructor, unsigned depth) {
  const std::string& name = constructor.predicate->reserved;
  ClassExpression result{name == "owl:oneOf" ? Form::OneOf : name == "owl:unionOf" ? Form::Or : Form::And};
  for (const RdfNode* item : list(*constructor.object)) {
    if (result.kind == Form::OneOf)
      result.members.push_back(constantAt(*item));
    else
      result.parts.push_back(nested(*item, depth));
  }
  if (result.parts.empty() && result.members.empty())
    return namedClass(result.kind == Form::And ? kThing : kNothing);
  if (result.parts.size() == 1) return std::move(result.parts.front());
  if (!std::ranges::all_of(result.members, &description::Constant::individual))
    return ranges_.enumeration(result.members);
  return std::ranges::any_of(result.parts, isDatatype) ? ranges_.combination(result) : result;
}

ClassExpression OwlReader::withFacets(const Triple& constructor, unsigned depth) {
  const ClassExpression datatype = nested(get(*constructor.subject, "owl:onDatatype"), depth);
  if (!isDatatype(datatype)) throw Inexpressible{describe(datatype) + " is not a datatype"};
  std::vector<std::pair<std::string, description::Constant>> facets;
  for (const RdfNode* item : list(*constructor.object)) {
    const std::size_t before = facets.size();
    for (const std::uint32_t index : item->triples) {
      const Triple& triple = graph_.triples()[index];
      if (!isPiece(triple) || !triple.object->isLiteral()) continue;
      read_[index] = true;
      facets.emplace_back(triple.predicate->reserved, constantAt(*triple.object));
    }
    if (facets.size() == before)
      throw Inexpressible{"a restriction of " + describe(datatype) + " has no facet"};
  }
  return ranges_.restriction(datatype, facets);
}

ClassExpression OwlReader::restriction(const RdfNode& node, const Triple& constructor, unsigned depth) {
  const std::string& name = constructor.predicate->reserved;
  const RdfNode& value = *constructor.object;
  ClassExpression result{.kind = name == "owl:allValuesFrom" ? Form::Only : Form::Some,
                         .role = role(get(node, "owl:onProperty"))};
  if (name == "owl:hasSelf") {
    if (!isAmong(trimmed(value.text), {"true", "1"})) throw Inexpressible{"owl:hasSelf is not true"};
    result.kind = Form::Self;
    hierarchy_.requireSimple(result.role, describe(result));
  } else if (name == "owl:hasValue") {
    result.parts.push_back({.kind = Form::OneOf, .members = {constantAt(value)}});
  } else if (name.ends_with("ValuesFrom")) {
    result.parts.push_back(nested(value, depth));
  } else {
    const RdfNode* filler = find(node, "owl:onClass");
    if (filler == nullptr) filler = find(node, "owl:onDataRange");
    if (filler == nullptr && name.ends_with("ualifiedCardinality"))
      throw Inexpressible{"owl:onClass is missing"};
    if (filler != nullptr && rangeIsWithin(get(node, "owl:onProperty"), *filler)) filler = nullptr;
    const std::size_t before = size_;
    result.parts.push_back(filler != nullptr ? nested(*filler, depth) : namedClass(kThing));
    size_ += size_ - before;  // an exact cardinality holds its filler twice
    const Role counted = result.role;
    result = cardinality(name, value, std::move(result));
    const auto counts = [](const ClassExpression* part) { return part->count > 0; };
    if (std::ranges::any_of(result.conjuncts(), counts)) hierarchy_.requireSimple(counted, describe(result));
  }
  return result;
}

}  // namespace ontology::cli
