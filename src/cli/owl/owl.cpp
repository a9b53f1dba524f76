#include "pg_ontology/cli/owl/owl.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "pg_ontology/base/graph.hpp"
#include "pg_ontology/cli/common/strings.hpp"
#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/owl/axioms.hpp"
#include "pg_ontology/cli/owl/reserved.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"
#include "pg_ontology/language/overloading.hpp"

namespace ontology::cli {
namespace {

/// What a node is declared to be. Nodes with none of these are individuals.
enum class Entity {
  Class,
  ObjectProperty,
  DataProperty,
  Property,
  AnnotationProperty,
  Header,
  Datatype,
  Syntax
};

std::optional<Entity> declaredAs(const Triple& triple) {
  static const std::map<std::string_view, Entity> kDeclarations = {
      {"owl:Class", Entity::Class},
      {"rdfs:Class", Entity::Class},
      {"owl:DeprecatedClass", Entity::Class},
      {"owl:ObjectProperty", Entity::ObjectProperty},
      {"owl:DatatypeProperty", Entity::DataProperty},
      {"rdf:Property", Entity::Property},
      {"owl:DeprecatedProperty", Entity::Property},
      {"owl:AnnotationProperty", Entity::AnnotationProperty},
      {"owl:OntologyProperty", Entity::AnnotationProperty},
      {"owl:Ontology", Entity::Header},
      {"owl:Axiom", Entity::Header},
      {"owl:Annotation", Entity::Header},
      {"owl:Restriction", Entity::Syntax},
      {"owl:DataRange", Entity::Datatype},
      {"rdfs:Datatype", Entity::Datatype},
      {"owl:Datatype", Entity::Datatype},  // which some editors wrote
      {"rdf:List", Entity::Syntax}};
  if (triple.predicate->reserved != "rdf:type") return std::nullopt;
  if (triple.object->reserved.starts_with("swrl:") && triple.object->reserved != "swrl:Imp")
    return Entity::Syntax;
  const auto found = kDeclarations.find(triple.object->reserved);
  return found == kDeclarations.end() ? std::nullopt : std::optional(found->second);
}

bool isListPiece(const Triple& triple) {
  return triple.predicate->reserved == "rdf:first" || triple.predicate->reserved == "rdf:rest";
}

/// The classes from which single inclusions lead to a class that does not lead back.
std::unordered_set<std::string> subclassesOfOthers(const std::vector<ast::Rule>& rules) {
  std::unordered_map<std::string_view, std::uint32_t> numbers;
  Graph supers;
  const auto numberOf = [&](const ast::Atom& atom) {
    const std::uint32_t number = numbers.try_emplace(atom.predicate, supers.size()).first->second;
    supers.resize(numbers.size());
    return number;
  };
  const auto isOfX = [](const ast::Atom& atom) {
    return atom.terms.size() == 1 && atom.terms[0].kind == ast::Term::Kind::Variable &&
           !isAuxiliary(atom.predicate);
  };
  for (const ast::Rule& rule : rules) {
    if (rule.head.size() != 1 || rule.body.positive.size() != 1 || !rule.body.negative.empty() ||
        !rule.body.conditions.empty())
      continue;
    const ast::Atom &sub = rule.body.positive[0], &super = rule.head[0];
    if (!isOfX(sub) || !isOfX(super)) continue;
    const std::uint32_t upper = numberOf(super), lower = numberOf(sub);
    supers[lower].push_back(upper);
  }
  const Components components = stronglyConnected(supers);
  std::unordered_set<std::string> found;
  for (const auto& [name, number] : numbers) {
    const auto isAbove = [&, own = components.of[number]](std::uint32_t upper) {
      return components.of[upper] != own;
    };
    if (std::ranges::any_of(supers[number], isAbove)) found.emplace(name);
  }
  return found;
}

class OwlTranslation {
 public:
  OwlTranslation(const RdfGraph& graph, std::span<const ast::Statement> stored, Names names)
      : graph_(graph), stored_(stored), context_{names} {}

  OwlContents run() && {
    for (const Triple& triple : graph_.triples()) survey(triple);
    findDataProperties();
    for (const Triple& triple : graph_.triples())
      if (!OwlReader::isPiece(triple)) account(triple, &OwlTranslation::translate);
    for (const Triple& triple : graph_.triples())
      if (isLeftover(triple)) account(triple, &OwlTranslation::translateExpression);
    for (const Triple& triple : graph_.triples())
      if (isLeftover(triple) && !isListPiece(triple)) refuse(triple, "it is part of no axiom");
    for (const Triple& triple : graph_.triples())
      if (isLeftover(triple)) account(triple, &OwlTranslation::assertProperty);  // a list that is data
    readReservedTerms();
    testDatatypes();
    describeDomain();
    noteUndecided();
    std::ranges::move(hierarchy_.warnings(), std::back_inserter(result_.warnings));
    result_.statements.reserve(axioms_.rules.size());
    for (ast::Rule& rule : axioms_.rules) result_.statements.push_back({.content = std::move(rule)});
    std::erase_if(properties_,
                  [&](const std::string& name) { return context_.dataProperties.contains(name); });
    std::move(assertions_).moveInto(result_, properties_, stored_);
    separatePuns();
    if (annotations_ > 0)
      result_.notes.push_back("passed over " + counted(annotations_, "annotation") + " on the vocabulary");
    return std::move(result_);
  }

 private:
  bool is(const RdfNode& node, Entity entity) const { return declarations_.contains({&node, entity}); }

  bool isAnnotationProperty(const RdfNode& node) const {
    return isBuiltInAnnotation(node.reserved) ||
           (is(node, Entity::AnnotationProperty) && !isLogicalProperty(node));
  }

  bool isLogicalProperty(const RdfNode& node) const {
    return is(node, Entity::ObjectProperty) || is(node, Entity::DataProperty);
  }

  /// Learns what the triple shows of its nodes before anything depends on that.
  void survey(const Triple& triple) {
    const std::string& predicate = triple.predicate->reserved;
    if (const std::optional<Entity> entity = declaredAs(triple)) {
      declarations_.emplace(triple.subject, *entity);
      vocabulary_.insert(triple.subject);
      if (*entity == Entity::Header) given_.insert(triple.subject);
    } else if (OwlAxioms::isAxiom(triple) && predicate != "owl:sameAs" && predicate != "owl:differentFrom") {
      vocabulary_.insert({triple.subject, triple.object});
    }
    if (predicate == "owl:versionIRI") given_.insert(triple.object);
  }

  /// Before any axiom is read, since the values of a data property are no names that could merge.
  void findDataProperties() {
    std::set<std::string>& found = context_.dataProperties;
    RoleHierarchy inclusions;
    for (const auto& [subject, predicate, object, file] : graph_.triples()) {
      const std::string& name = predicate->reserved;
      const bool isRange = reader_.isDataRange(*object);
      if (object->isLiteral() && !vocabulary_.contains(subject)) found.insert(predicate->text);
      if ((name == "rdf:type" && object->reserved == "owl:DatatypeProperty") ||
          (name == "rdfs:range" && isRange))
        found.insert(subject->text);
      if ((name == "rdfs:subPropertyOf" || name == "owl:equivalentProperty") && object->reserved.empty() &&
          !is(*subject, Entity::ObjectProperty) && !is(*object, Entity::ObjectProperty))
        inclusions.include({{subject->text}}, {object->text});
      if (name == "rdfs:subPropertyOf" && isAmong(object->reserved, {"rdfs:label", "rdfs:comment"}))
        found.insert(object->text);
      if (!(name == "owl:hasValue" && object->isLiteral()) &&
          !(isRange && isAmong(name, {"owl:someValuesFrom", "owl:allValuesFrom", "owl:onDataRange"})))
        continue;
      for (const std::uint32_t index : subject->triples)
        if (const Triple& piece = graph_.triples()[index]; piece.predicate->reserved == "owl:onProperty")
          found.insert(piece.object->text);
    }
    inclusions.spread(found);
  }

  void account(const Triple& triple, void (OwlTranslation::*step)(const Triple&)) {
    try {
      (this->*step)(triple);
    } catch (const Inexpressible& refusal) {
      refuse(triple, refusal.reason);
    }
  }

  void refuse(const Triple& triple, const std::string& reason) {
    result_.unsupported.push_back(graph_.fileOf(triple) + ": " + triple.describe() + ": " + reason);
    if (triple.subject->isBlank() || OwlReader::isPiece(triple) || declaredAs(triple) ||
        triple.object->reserved == "swrl:Imp")
      reader_.passOver(*triple.subject);
    if (triple.object->isBlank()) reader_.passOver(*triple.object);
  }

  void translate(const Triple& triple) {
    const auto& [subject, predicate, object, file] = triple;
    if (predicate->reserved == "owl:imports") {
      if (!given_.contains(object))
        result_.notes.push_back(graph_.fileOf(triple) + " imports <" + object->text +
                                ">, which is not fetched: import that file too");
    } else if (predicate->text == "http://www.w3.org/2007/rif#usedWithProfile") {
      throw Inexpressible{"the rules of a RIF document are not read"};
    } else if (const std::optional<Entity> entity = declaredAs(triple)) {
      declare(triple, *entity);
    } else if (OwlAxioms::isAxiom(triple)) {
      // The domain, range and superproperties of an annotation property mean nothing in OWL.
      if (predicate->reserved.starts_with("rdfs:") && isAnnotationProperty(*subject)) return annotate(triple);
      if (describesReservedTerm(triple)) return annotate(triple);
      if (ordersDatatypes(triple)) return passOverOrder(triple);
      axioms_.translate(triple);
    } else if (isAnnotation(triple)) {
      annotate(triple);
    } else if (predicate->reserved == "rdf:type") {
      assertClass(*subject, *object);
    } else {
      assertProperty(triple);
    }
  }

  bool ordersDatatypes(const Triple& triple) const {
    return triple.predicate->reserved == "rdfs:subClassOf" && reader_.isDataRange(*triple.subject) &&
           (reader_.isDataRange(*triple.object) || triple.object->reserved == "rdfs:Resource");
  }

  /// In OWL 2 the values of a datatype come from its definition alone.
  void passOverOrder(const Triple& triple) {
    if (!isAmong(triple.object->reserved, {"rdfs:Literal", "rdfs:Resource"}))
      result_.warnings.push_back(triple.describe() +
                                 " is read as an annotation, since OWL 2 has no subclasses among datatypes");
    annotate(triple);
  }

  /// What is said about individuals is kept as data, whatever the property.
  bool isAnnotation(const Triple& triple) const {
    if (triple.predicate->reserved == "rdf:type" || isLogicalProperty(*triple.predicate)) return false;
    if (is(*triple.subject, Entity::Header)) return true;
    return (vocabulary_.contains(triple.subject) || !triple.subject->reserved.empty()) &&
           (isAnnotationProperty(*triple.predicate) ||
            (triple.predicate->reserved.empty() && triple.object->isLiteral()));
  }

  void annotate(const Triple& triple) {
    const auto& [subject, predicate, object, file] = triple;
    const bool isValue =
        object->isIri() ||
        (object->isLiteral() && tryReadLiteral(object->text, object->datatype, object->language));
    if (subject->isIri() && isValue) return assertions_.annotate(triple);
    ++annotations_;
    if (triple.object->isBlank())
      reader_.passOver(*triple.object);  // the copy of an annotated axiom's expression
  }

  void declare(const Triple& triple, Entity entity) {
    if (!triple.subject->isIri() || !triple.subject->reserved.empty()) return;
    const std::string& name = triple.subject->text;
    if (entity == Entity::Class) classes_.insert(name);
    if (entity == Entity::ObjectProperty || entity == Entity::DataProperty || entity == Entity::Property)
      properties_.insert(name);
  }

  void assertClass(const RdfNode& individual, const RdfNode& type) {
    const std::string predicate = type.reserved == "owl:NamedIndividual" ? kThing : axioms_.classOf(type);
    assertions_.add(predicate, {&individual});
    if (isAuxiliary(predicate)) assertions_.add(kThing, {&individual});
    classes_.insert(predicate);
  }

  void assertProperty(const Triple& triple) {
    const RdfNode& property = *triple.predicate;
    if (!property.reserved.starts_with("rdf:") && !isAnnotationProperty(property)) reader_.role(property);
    assertions_.add(property.text, {triple.subject, triple.object});
    if (!isAnnotationProperty(property)) properties_.insert(property.text);
    if (!triple.object->isLiteral()) return;
    context_.dataProperties.insert(property.text);
    literals_.push_back(&triple);
  }

  bool isLeftover(const Triple& triple) const {
    return OwlReader::isPiece(triple) && !reader_.wasRead(triple);
  }

  /// One with a name is a definition. One with none, which nothing uses, is valid OWL and says nothing.
  void translateExpression(const Triple& triple) {
    const RdfNode& node = *triple.subject;
    if (triple.predicate->reserved == "owl:inverseOf")
      reader_.role(node);
    else if (reader_.isExpression(node))
      node.isIri() ? axioms_.define(node) : void(reader_.filler(node));
  }

  /// Gives its meaning to each term of RDF and OWL that an axiom uses as a class or a property.
  void readReservedTerms() {
    std::set<std::pair<std::string, std::size_t>> stated;
    std::set<std::string> asked;
    for (const std::string& name : classes_) stated.emplace(name, 1);
    for (const ast::Rule& rule : axioms_.rules) {
      for (const ast::Atom& atom : rule.head)
        if (!reservedName(atom.predicate).empty()) stated.emplace(atom.predicate, atom.terms.size());
      for (const ast::Atom& atom : rule.body.positive)
        if (std::string name = reservedName(atom.predicate); !name.empty()) asked.insert(std::move(name));
    }
    std::ranges::move(reservedRules(stated, asked), std::back_inserter(axioms_.rules));
    for (const Triple& triple : graph_.triples())
      if (triple.subject->isIri() && triple.predicate->reserved == "rdf:type")
        for (const std::string& type : classesDeclaredBy(*triple.object))
          if (asked.contains(reservedName(type))) assertions_.add(type, {triple.subject});
  }

  void testDatatypes() {
    for (const ast::Statement& statement : stored_)
      if (const auto* rule = std::get_if<ast::Rule>(&statement.content)) context_.ranges.recall(*rule);
    for (const ast::Statement& statement : stored_)
      if (const auto* rule = std::get_if<ast::Rule>(&statement.content)) tests_.observe(*rule);
    bool added = false;
    for (const ast::Rule& rule : axioms_.rules) added |= tests_.observe(rule);
    if (added && !stored_.empty())
      result_.notes.emplace_back(
          "axioms on datatypes see earlier literals only once their files are imported again");
    tests_.complete();
    const auto literalOf = [](const Triple* triple) { return OwlReader::member(*triple->object).literal; };
    std::erase_if(literals_, [&](const Triple* triple) { return !tests_.concerns(triple->predicate->text); });
    for (const Triple* triple : literals_) tests_.judge(triple->predicate->text, literalOf(triple));
    for (const Triple* triple : literals_) {
      for (const ast::Atom& fact : tests_.factsOf(triple->predicate->text, literalOf(triple))) {
        if (fact.terms.empty()) {
          assertions_.add(fact.predicate, {triple->subject, triple->object});
          continue;
        }
        const RdfNode name{RdfNode::Kind::Literal, fact.terms[0].text},
            range{RdfNode::Kind::Literal, fact.terms[1].text};
        assertions_.add(fact.predicate, {triple->subject, &name, &range});
      }
    }
    tests_.compare();
    std::ranges::move(tests_.rules, std::back_inserter(axioms_.rules));
    for (ast::Rule& rule : tests_.obsolete) result_.obsolete.push_back({.content = std::move(rule)});
    for (const auto& [property, literal] : tests_.mentioned) assertions_.mention(property, {literal});
  }

  void noteUndecided() {
    std::set<std::string_view> noted;
    for (const ast::Rule& rule : axioms_.rules)
      for (const ast::Atom& atom : rule.body.positive)
        if (atom.predicate == kUndecided && noted.insert(atom.terms[0].text).second)
          result_.notes.push_back("undecided, so a call that it could change will fail: " +
                                  atom.terms[0].text);
  }

  /// Fills owl:Thing, and gives the other built-in classes and properties their meaning.
  void describeDomain() {
    boost::unordered_flat_set<std::pair<std::string_view, bool>> used;
    for (const ast::Rule& rule : axioms_.rules) {
      for (const auto* atoms : {&rule.head, &rule.body.positive}) {
        for (const ast::Atom& atom : *atoms)
          used.emplace(std::string_view(atom.predicate), atom.terms.size() == 1);
      }
    }
    for (const auto& [name, isClass] : used) (isClass ? classes_ : properties_).emplace(name);
    const bool readsThing = used.contains({kThing, true});
    const ast::Term x = variableTerm("X"), y = variableTerm("Y");
    const ast::Atom thingX{kThing, {x}}, thingY{kThing, {y}};
    const auto add = [&](std::vector<ast::Atom> head, std::vector<ast::Atom> body) {
      axioms_.rules.push_back(ruleOf(std::move(head), std::move(body)));
    };
    if (readsThing) add({{kThing, {inventedTerm("X")}}}, {});  // OWL's domain is never empty
    const std::unordered_set<std::string> covered = subclassesOfOthers(axioms_.rules);
    for (const std::string& name : classes_)
      if (name != kThing && !isAuxiliary(name) && (name == kNothing || !covered.contains(name)))
        add(name == kNothing ? std::vector<ast::Atom>() : std::vector{thingX}, {{name, {x}}});
    for (const std::string& name : properties_) {
      if (isAuxiliary(name)) continue;
      const ast::Atom atom{name, {x, y}};
      if (reservedName(name) == "owl:topObjectProperty")
        add({atom}, {thingX, thingY});
      else if (reservedName(name).starts_with("owl:bottom"))
        add({}, {atom});
      else if (context_.dataProperties.contains(name))
        add({thingX}, {atom});
      else
        add({thingX, thingY}, {atom});
    }
  }

  /// An IRI may name a class and a property. The one that is stored keeps the name, or else the property.
  void separatePuns() {
    std::unordered_map<std::string, std::size_t> arities;
    const auto learn = [&](std::span<const ast::Statement> statements, std::size_t fewest) {
      for (const ast::Statement& statement : statements)
        forEachClause(statement, [&](const std::vector<ast::Atom>& head, const ast::Body& body) {
          for (const auto* atoms : {&head, &body.positive})
            for (const ast::Atom& atom : *atoms)
              if (atom.terms.size() >= fewest) arities.emplace(atom.predicate, atom.terms.size());
        });
    };
    learn(stored_, 1);
    learn(result_.statements, 2);
    const StoredArity arityOf = [&](const std::string& name) {
      const auto found = arities.find(name);
      return found == arities.end() ? std::nullopt : std::optional(found->second);
    };
    nameOverloads(result_.statements, Format::Dlgp, arityOf);
    for (FactTable& table : result_.tables)
      if (const std::size_t arity = table.columns.size(); arityOf(table.predicate).value_or(arity) != arity)
        table.predicate = overloadedName(table.predicate, arity);
  }

  const RdfGraph& graph_;
  std::span<const ast::Statement> stored_;
  OwlContext context_;
  RoleHierarchy hierarchy_;
  OwlReader reader_{graph_, context_.ranges, hierarchy_};
  Assertions assertions_;
  DatatypeTests tests_{context_.ranges};
  OwlAxioms axioms_{reader_, assertions_, tests_, context_, hierarchy_};
  OwlContents result_;

  boost::unordered_flat_set<std::pair<const RdfNode*, Entity>> declarations_;
  std::unordered_set<const RdfNode*> vocabulary_;  // whatever is declared, or is a side of an axiom
  std::set<const RdfNode*> given_;                 // the ontologies that the files hold
  std::set<std::string> classes_, properties_;
  std::vector<const Triple*> literals_;
  std::size_t annotations_ = 0;
};

}  // namespace

OwlContents translateOwl(const RdfGraph& graph, std::span<const ast::Statement> stored, Names names) {
  return OwlTranslation(graph, stored, names).run();
}

}  // namespace ontology::cli
