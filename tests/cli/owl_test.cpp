// The translation is judged by what the naive chase derives from it.
#include "pg_ontology/cli/owl/owl.hpp"

#include <gmock/gmock.h>

#include <algorithm>

#include "failures.hpp"
#include "pg_ontology/cli/common/strings.hpp"
#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"
#include "pg_ontology/cli/store/blank_nodes.hpp"
#include "pg_ontology/language/printer.hpp"
#include "support/naive.hpp"

namespace ontology::cli {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

Contents fromTurtle(const std::string& turtle) {
  std::string text = "@prefix : <x:> .\n";
  for (const auto& [prefix, iri] : kNamespaces)
    text += "@prefix " + std::string(prefix) + " <" + std::string(iri) + "> .\n";
  RdfGraph graph;
  parseRdf(text + turtle, RdfSyntax::Turtle, "t.ttl", graph);
  return translateOwl(graph);
}

std::string withoutNamespace(std::string text) {
  for (std::size_t at = 0; (at = text.find("x:", at)) != std::string::npos;) text.erase(at, 2);
  return text;
}

std::string asProgram(const Contents& contents) {
  std::string program;
  for (const ast::Statement& statement : contents.statements) program += print(statement) + "\n";
  ast::Rule anonymous;  // one head, since rows share their blank nodes
  for (const FactTable& table : contents.tables) {
    for (const std::string_view row : table.lines()) {
      ast::Atom atom{table.predicate};
      for (const auto& field : fieldsOf(row)) {
        const auto label = table.labelled ? BlankLabel::read(field.value()) : std::nullopt;
        atom.terms.push_back(label ? inventedTerm(label->name + "_" + label->digest)
                                   : constantTerm({table.columns[atom.terms.size()].type, field.value()}));
      }
      if (std::ranges::all_of(atom.terms, isConstant))
        program += print(atom) + ".\n";
      else
        anonymous.head.push_back(std::move(atom));
    }
  }
  if (!anonymous.head.empty()) program += print(ast::Statement{.content = std::move(anonymous)}) + "\n";
  return withoutNamespace(program);
}

/// The answers, separated by spaces, or "no model".
std::string entailed(const std::string& turtle, const std::string& query = "?(X) :- Goal(X).") {
  const Contents contents = fromTurtle(turtle);
  EXPECT_THAT(contents.unsupported, testing::IsEmpty()) << turtle;
  const test::NaiveResult result = test::naive(asProgram(contents), query);
  EXPECT_TRUE(result.finished) << turtle;
  return result.consistent ? joined(result.answers, " ") : "no model";
}

std::string on(const std::string& property, const std::string& rest) {
  return " [ a owl:Restriction; owl:onProperty " + property + "; owl:" + rest + " ] ";
}

const std::string kIsGoal = " rdfs:subClassOf :Goal . ";

TEST(Owl, Premises) {
  const std::string data = ":a a :A, :B; :r :b . :b a :B; :r :c; :n 5 . :c a :C; :r :c . ";
  const std::pair<std::string, const char*> cases[] = {
      {":A", "a"},
      {"owl:Thing", "a b c"},
      {"[ owl:intersectionOf (:A :B) ]", "a"},
      {"[ owl:unionOf (:A :C) ]", "a c"},
      {"[ owl:oneOf (:b :z) ]", "b z"},
      {on(":r", "someValuesFrom :C"), "b c"},
      {on("[ owl:inverseOf :r ]", "someValuesFrom owl:Thing"), "b c"},
      {on(":r", "someValuesFrom" + on(":n", "hasValue 5")), "a"},
      {on(":r", "someValuesFrom [ owl:unionOf (:A :B) ]"), "a"},
      {on(":r", "hasValue :b"), "a"},
      {on(":r", "hasSelf true"), "c"},
      {on(":n", "minCardinality 1"), "b"},
      {on(":n", "someValuesFrom rdfs:Literal"), "b"},
      {"[ owl:intersectionOf (" + on(":r", "someValuesFrom :C") +
           on("[ owl:inverseOf :r ]", "someValuesFrom :A") + ") ]",
       "b"},
  };
  for (const auto& [premise, members] : cases)
    EXPECT_EQ(entailed(data + premise + kIsGoal), members) << premise;
}

TEST(Owl, Conclusions) {
  const std::string start = ":a a :A; :r :b . :b :r :c . :A rdfs:subClassOf ";
  EXPECT_EQ(entailed(start + on(":r", "allValuesFrom" + on(":r", "allValuesFrom :Goal")) + "."), "c");
  EXPECT_EQ(entailed(start + on(":s", "hasValue :z") + ". :s rdfs:range :Goal ."), "z");
  EXPECT_EQ(entailed(start + on(":s", "hasSelf true") + ". :s rdfs:range :Goal ."), "a");
  EXPECT_EQ(entailed(start +
                         on(":s", "someValuesFrom [ owl:intersectionOf (:B" + on(":t", "someValuesFrom :C") +
                                      ") ]") +
                         ".",
                     "?(X) :- s(X, Y), B(Y), t(Y, Z), C(Z)."),
            "a");
  EXPECT_EQ(entailed(start + on(":r", "someValuesFrom :Goal") + "."), "");
  EXPECT_EQ(entailed(start + on(":r", "someValuesFrom :Goal") + "," + on(":r", "cardinality 1") + "."), "b");
  EXPECT_EQ(entailed(start + on(":r", "someValuesFrom :Goal") + "," +
                     on(":r", "maxQualifiedCardinality 1; owl:onClass :Goal") + "."),
            "");
  EXPECT_EQ(
      entailed(start + on(":s", "someValuesFrom [ owl:intersectionOf (:Goal [ owl:oneOf (:z) ]) ]") + "."),
      "z");
  EXPECT_EQ(entailed(":a a" + on(":r", "allValuesFrom :Goal") + "; :r :b ."), "b");
  EXPECT_EQ(
      entailed(":Goal owl:intersectionOf (:A :B) . :a a :A, :B . :b a :Goal .", "?(X) :- Goal(X), B(X)."),
      "a b");
  EXPECT_EQ(entailed("owl:Thing" + kIsGoal, "?(yes) :- Goal(X)."), "yes");
}

TEST(Owl, Properties) {
  const std::pair<const char*, const char*> cases[] = {
      {":r rdfs:subPropertyOf :s, owl:topObjectProperty .", "a|b b|c"},
      {":s owl:equivalentProperty :r .", "a|b b|c"},
      {":s owl:inverseOf :r .", "b|a c|b"},
      {":r rdfs:subPropertyOf [ owl:inverseOf :s ] .", "b|a c|b"},
      {":s owl:propertyChainAxiom (:r :r [ owl:inverseOf :r ]) .", "a|b"},
      {":r rdfs:subPropertyOf :s . :s a owl:TransitiveProperty .", "a|b a|c b|c"},
      {":a :s :b . :s a owl:SymmetricProperty .", "a|b b|a"},
      {":s a owl:ReflexiveProperty . :a :n 5 . :z a owl:NamedIndividual .", "a|a b|b c|c z|z"},
      {":r a owl:FunctionalProperty . :a :r [ :s :z ] .", "b|z"},
      {":r a owl:InverseFunctionalProperty . [] :r :c; :s :z .", "b|z"},
  };
  for (const auto& [axioms, pairs] : cases)
    EXPECT_EQ(entailed(std::string(":a :r :b . :b :r :c . ") + axioms, "?(X, Y) :- s(X, Y)."), pairs)
        << axioms;
}

TEST(Owl, NegativeAxiomsFailExactlyWhenBroken) {
  const std::pair<std::string, const char*> cases[] = {
      {":A owl:disjointWith :B .", ":a a :B ."},
      {":A rdfs:subClassOf [ owl:complementOf" + on(":s", "someValuesFrom :A") + "] .", ":a :s :a ."},
      {"[] a owl:AllDisjointClasses; owl:members (:A :B :C) .", ":a a :C ."},
      {":B rdfs:subClassOf owl:Nothing .", ":a a :B ."},
      {":B rdfs:subClassOf" + on(":r", "someValuesFrom owl:Nothing") + ".", ":a a :B ."},
      {":A rdfs:subClassOf" + on(":s", "maxCardinality 0") + ".", ":a :s :b ."},
      {":r a owl:IrreflexiveProperty .", ":b :r :b ."},
      {":r a owl:AsymmetricProperty .", ":b :r :a ."},
      {":r a owl:FunctionalProperty .", ":a :r :c ."},
      {":r owl:propertyDisjointWith :s . :b :s :a .", ":a :s :b ."},
      {"[] a owl:AllDisjointProperties; owl:members (:t :r :s) .", ":a :s :b ."},
      {":s rdfs:subPropertyOf owl:bottomObjectProperty .", ":a :s :b ."},
      {":A owl:hasKey (:r) . :c :r :b . [] a :A; :r :b .", ":c a :A ."},
      {"[] a owl:NegativePropertyAssertion; owl:sourceIndividual :a; owl:assertionProperty :n; "
       "owl:targetValue 5 . :a :n 6 .",
       ":a :n 5 ."},
      {"[] a owl:AllDifferent; owl:distinctMembers (:a :b) .", ":a owl:differentFrom :a ."},
      {":n rdfs:range xsd:nonNegativeInteger . :m rdfs:subPropertyOf :n . :a :m 5.0 .", ":a :m -5 ."},
      {":n rdfs:range xsd:string . :B rdfs:subClassOf" + on(":n", "someValuesFrom xsd:integer") + ".",
       ":a a :B ."},
  };
  for (const auto& [axioms, breach] : cases) {
    const std::string start = ":a a :A; :r :b . " + axioms;
    EXPECT_EQ(entailed(start, "?(X) :- A(X)."), "a") << axioms;
    EXPECT_EQ(entailed(start + breach), "no model") << axioms;
  }
}

TEST(Owl, TellsValuesByTheirDatatype) {
  const std::string goal = on(":n", "someValuesFrom xsd:integer") + kIsGoal;
  EXPECT_EQ(entailed(goal + ":a :n 1 . :b :n '1' . :c :m '1'^^xsd:byte . :m rdfs:subPropertyOf :n ."), "a c");
  EXPECT_EQ(entailed(goal + ":a a" + on(":n", "someValuesFrom xsd:int") + ". :b a" +
                     on(":n", "someValuesFrom xsd:decimal") + ". :c a" + on(":n", "hasValue 3") + "."),
            "a c");
  EXPECT_EQ(entailed(goal + ":n rdfs:range xsd:long . :a a" + on(":n", "minCardinality 1") + "."), "a");
}

TEST(Owl, ReadsDefinedDatatypesAndRedundantQualifications) {
  EXPECT_EQ(entailed(":Count a rdfs:Datatype; owl:equivalentClass [ a rdfs:Datatype; owl:intersectionOf "
                     "(xsd:decimal xsd:nonNegativeInteger) ] . :a :n 1 . :b :n -1 ." +
                     on(":n", "someValuesFrom :Count") + kIsGoal),
            "a");
  const std::string one =
      ":a a :Goal," + on(":n", "qualifiedCardinality 1; owl:onDataRange xsd:integer") + "; :n 1 . ";
  EXPECT_EQ(entailed(one + ":a :n 'x' ."), "a");
  EXPECT_EQ(entailed(one + ":n rdfs:range xsd:int ."), "a");
  EXPECT_EQ(entailed(one + ":n rdfs:range xsd:int . :a :n 2 ."), "no model");
}

TEST(Owl, LiteralsKeepTheirTypes) {
  std::vector<std::string> tables;
  for (const FactTable& table :
       fromTurtle(":a :p 007, 1.50, 1e3, true, '007', 'x'@EN, '2024-01-02'^^xsd:date, '2024'^^xsd:gYear, "
                  "'2024-01-02T03:04:05Z'^^xsd:dateTime .")
           .tables)
    if (!isAuxiliary(table.predicate))
      tables.push_back(table.columns[1].type + " " + withoutNamespace(table.rows));
  EXPECT_THAT(tables, ElementsAre("bigint a\t7\n", "boolean a\ttrue\n", "date a\t2024-01-02\n",
                                  "double precision a\t1000\n", "numeric a\t1.5\n",
                                  "text a\t007\na\tx@en\na\t2024^^http://www.w3.org/2001/XMLSchema#gYear\n",
                                  "timestamp with time zone a\t2024-01-02T03:04:05Z\n"));
}

TEST(Owl, BlankNodesJoinButAreNotAnswers) {
  const std::string data =
      ":a :r _:x . :b :r _:x . :c :r _:genid1, [ a :A ] . _:x :r _:y . _:y a :B . _:genid1 a :B . :d :r (:e "
      ":f) .";
  EXPECT_EQ(entailed(data, "?(X, Y) :- r(X, Z), r(Y, Z), r(Z, W), B(W), X < Y."), "a|b");
  EXPECT_EQ(entailed(data, "?(X) :- r(X, Y), A(Y), B(Y)."), "");
  EXPECT_EQ(entailed(data, "?(X) :- B(X)."), "");
  EXPECT_EQ(entailed(data,
                     "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . ?(X) :- r(d, L), "
                     "[rdf:rest* / rdf:first](L, X)."),
            "e f");
}

TEST(Owl, NestedExpressionsStayGuarded) {
  const std::string deep =
      on(":r", "someValuesFrom" + on(":s", "someValuesFrom" + on(":r", "someValuesFrom :A")));
  const std::string wide = on(":r", "allValuesFrom" + on(":s", "allValuesFrom" + deep));
  for (const ast::Statement& statement :
       fromTurtle("[ owl:intersectionOf (" + deep + deep + ") ] rdfs:subClassOf" + wide + ".").statements) {
    const std::vector<ast::Atom>& body = std::get<ast::Rule>(statement.content).body.positive;
    EXPECT_LE(
        std::count_if(body.begin(), body.end(), [](const ast::Atom& atom) { return atom.terms.size() > 1; }),
        1)
        << print(statement);
  }
}

TEST(Owl, HelpersKeepTheNamesThatCatalogsHold) {
  const std::string nested = on("<http://x/r>", "someValuesFrom" + on("<http://x/n>", "hasValue 5"));
  EXPECT_THAT(asProgram(fromTurtle(":A rdfs:subClassOf" + nested + ".")),
              HasSubstr("<$n some {5} 49d8ac40780f9106>(!V) :- "));
}

TEST(Owl, ReadsWhatPublishedFilesHold) {
  const std::string small = "owl:onDatatype xsd:integer; owl:withRestrictions ([ xsd:maxInclusive 5 ])";
  const std::string use = ":a :n 5 . :b :n 6 ." + on(":n", "someValuesFrom :Small") + kIsGoal;
  const std::string cases[] = {
      use + ":Small a rdfs:Datatype; rdfs:subClassOf xsd:integer, rdfs:Literal; " + small + ".",
      use + ":Small owl:equivalentClass [ " + small + " ] . xsd:integer a owl:Datatype .",
      ":a a :Goal ." + on(":r", "someValuesFrom [ " + small + " ]") + ". [] owl:inverseOf :r .",
      "_:r owl:onProperty :r; owl:hasSelf ' true '^^xsd:boolean . :Goal owl:intersectionOf (_:r :B) ." +
          std::string(":a :r :a; a :B ."),
      ":a a :Goal; :born '1990'^^xsd:gYear . :born rdfs:range [ owl:unionOf (xsd:date xsd:gYear) ] .",
      ":a a :Goal . owl:sourceIndividual rdfs:range owl:Thing .",
  };
  for (const std::string& turtle : cases) {
    EXPECT_EQ(entailed(turtle), "a") << turtle;
    EXPECT_THAT(asProgram(fromTurtle(turtle)), testing::Not(HasSubstr(kUndecided))) << turtle;
  }
}

TEST(Owl, KeepsAChoiceOnlyWhereNoHornRuleWillDo) {
  const auto chooses = [](const std::string& turtle) {
    return std::ranges::any_of(fromTurtle(turtle).statements, [](const ast::Statement& statement) {
      return std::get<ast::Rule>(statement.content).disjunctive;
    });
  };
  const std::string implication = ":A rdfs:subClassOf [ owl:unionOf ([ owl:complementOf :B ] :Goal) ] . ";
  EXPECT_FALSE(chooses(implication));
  EXPECT_EQ(entailed(implication + ":a a :A, :B . :b a :A ."), "a");
  EXPECT_FALSE(chooses("[ owl:complementOf :A ] rdfs:subClassOf [ owl:complementOf :B ] ."));
  EXPECT_TRUE(chooses("[ owl:complementOf :A ] rdfs:subClassOf :B ."));
  EXPECT_TRUE(chooses(":A rdfs:subClassOf" + on(":r", "maxCardinality 2") + "."));
}

TEST(Owl, RulesGrowLinearlyWithAList) {
  const auto size = [](const std::string& before, const std::string& after, unsigned members) {
    std::string list;
    for (unsigned i = 0; i < members; ++i) list += " :m" + std::to_string(10000 + i);
    const Contents contents = fromTurtle(before + " (" + list + ") " + after);
    EXPECT_THAT(contents.unsupported, testing::IsEmpty()) << before;
    return asProgram(contents).size();
  };
  const std::pair<const char*, const char*> cases[] = {
      {"[] a owl:AllDisjointClasses; owl:members", "."},
      {"[] a owl:AllDisjointProperties; owl:members", "."},
      {"[] a owl:AllDifferent; owl:members", "."},
      {":A owl:disjointUnionOf", "."},
      {":A owl:equivalentClass [ owl:oneOf", "] ."},
      {":A owl:equivalentClass [ owl:intersectionOf", "] ."},
  };
  for (const auto& [before, after] : cases)
    EXPECT_LE(size(before, after, 2000), 12 * size(before, after, 200)) << before;
}

TEST(Owl, ListsEachAxiomThatItCannotRead) {
  const std::pair<std::string, const char*> cases[] = {
      {":a :n 'five'^^xsd:int .", "not a value of xsd:int"},
      {":n rdfs:range [ owl:onDatatype xsd:int; owl:withRestrictions ([ xsd:minInclusive 'a' ] []) ] .",
       "has no facet"},
      {":A rdfs:subClassOf [ owl:unionOf (:B xsd:int) ] .", "mixes classes and datatypes"},
      {":A rdfs:subClassOf" + on(":r", "maxCardinality -1") + ".", "is not a number"},
      {":a owl:sameAs 5 .", "stands where an individual should"},
      {":A rdfs:subClassOf [ owl:someValuesFrom :B ] .", "owl:onProperty is missing"},
      {":A rdfs:subClassOf" + on(":r", "someValuesFrom :B; owl:allValuesFrom :C") + ".", "two expressions"},
      {":A rdfs:subClassOf _:x . _:x owl:complementOf _:x .", "contains itself"},
      {":A owl:hasKey _:x . _:x rdf:first :r; rdf:rest _:x .", "never ends"},
      {":r owl:propertyChainAxiom (:s rdfs:subClassOf) .", "not an ordinary property"},
      {":A owl:subClassOf :B .", "owl:subClassOf"},
      {":r a owl:TransitivProperty .", "owl:TransitivProperty"},
      {"[] a swrl:Imp; swrl:body ([ a swrl:ClassAtom; swrl:classPredicate :A ]) .",
       "swrl:argument1 is missing"},
      {"[] owl:onProperty :r .", "part of no axiom"},
  };
  for (const auto& [turtle, reason] : cases) {
    const Contents contents = fromTurtle(turtle);
    EXPECT_THAT(contents.unsupported, ElementsAre(HasSubstr(reason))) << turtle;
    EXPECT_THAT(asProgram(contents), testing::Not(HasSubstr("first"))) << turtle;
  }
}

TEST(Owl, KeepsAnnotationsOfTheVocabularyApart) {
  const Contents contents = fromTurtle(
      ":o a owl:Ontology; owl:imports <http://example.org/more>; :author :ann . :A a owl:Class; rdfs:label "
      "'A' . :a rdfs:label 'kept' ."
      "[] a owl:Axiom; owl:annotatedSource :A; owl:annotatedProperty rdfs:subClassOf; owl:annotatedTarget" +
      on(":r", "hasSelf true") + ".");
  EXPECT_THAT(contents.unsupported, testing::IsEmpty());
  EXPECT_THAT(contents.notes, ElementsAre(HasSubstr("<http://example.org/more>, which is not fetched"),
                                          HasSubstr("3 annotations")));
  EXPECT_THAT(asProgram(contents), HasSubstr("label>('a', kept)"));
  EXPECT_THAT(asProgram(contents), HasSubstr("label text annotations>('A', 'A')"));
}

TEST(Rdf, RefusesEntitiesThatItWouldHaveToFetchOrCannotHold) {
  const auto fault = [](const std::string& declarations) {
    RdfGraph graph;
    return test::failureOf([&] {
      parseRdf("<!DOCTYPE r [" + declarations +
                   "]><r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#'><r:Description "
                   "r:about='&e;'/></r:RDF>",
               RdfSyntax::RdfXml, "t.rdf", graph);
    });
  };
  EXPECT_EQ(fault("<!ENTITY b 'http://e/'><!ENTITY e '&b;a'>"), "no failure");
  EXPECT_THAT(fault("<!ENTITY e SYSTEM 'other.txt'>"), HasSubstr("external entity"));
  EXPECT_THAT(fault("<!ENTITY % p SYSTEM 'other.dtd'> %p;"), HasSubstr("parameter entity"));
  EXPECT_THAT(fault("<!ENTITY e '&e;'>"), HasSubstr("expands"));
  EXPECT_THAT(fault("<!ENTITY a '" + std::string(2000, 'a') + "'><!ENTITY e '&a;&a;&#38;a;'>"),
              HasSubstr("expands"));
  EXPECT_NE(fault(""), "no failure");
}

TEST(Rdf, TellsItsSyntaxes) {
  EXPECT_EQ(guessRdfSyntax("<!-- a <b> --><rdf:RDF xmlns:rdf='x'>"), RdfSyntax::RdfXml);
  EXPECT_EQ(guessRdfSyntax("<http://e/a> a <http://e/A> ."), RdfSyntax::Turtle);
  EXPECT_THAT(test::failureOf([] { guessRdfSyntax("<?xml version='1.0'?><Ontology xmlns='x'>"); }),
              HasSubstr("OWL/XML"));
  EXPECT_THAT(test::failureOf([] { fromTurtle(":a :r :b .\n:a :r ."); }), HasSubstr("line 8"));
}

}  // namespace
}  // namespace ontology::cli
