#include "pg_ontology/cli/sparql/query.hpp"

#include <gmock/gmock.h>

#include "failures.hpp"
#include "pg_ontology/cli/commands/question.hpp"
#include "pg_ontology/language/printer.hpp"

namespace ontology::cli {
namespace {

std::string sparqlAsNative(const std::string& text) {
  SparqlQuery query = readSparql(text);
  std::string native;
  for (const std::string& variable : query.variables) native += variable + " ";
  for (const ast::Statement& branch : query.branches) native += print(branch);
  return native;
}

TEST(Sparql, IsToldFromNativeText) {
  for (const char* text :
       {"SELECT * {}", " select?x{}", "ASK{}", "PREFIX : <a>", "# why\nASK {}", "CONSTRUCT {}"})
    EXPECT_TRUE(isSparql(text)) << text;
  for (const char* text : {"?(X) :- p(X).", "select(X) :- p(X).", "ask :- p. ? :- ask.", "base_of(a).",
                           "selected(a).", "% ASK", ""})
    EXPECT_FALSE(isSparql(text)) << text;
}

TEST(Sparql, TranslatesPatterns) {
  const std::pair<const char*, const char*> cases[] = {
      {"PREFIX e: <http://e/> SELECT ?x WHERE { ?x a e:A. }", "_x ? :- <http://e/A>(_x)."},
      {"BASE <http://e/d/f> ASK { <#a> <p> <urn:b>, <../c> }",
       "? :- <http://e/d/p>('http://e/d/f#a', 'urn:b'), <http://e/d/p>('http://e/d/f#a', 'http://e/c')."},
      {"SELECT * { ?x :p ?y, :b ; :q $x ; }", "_x _y ? :- p(_x, _y), p(_x, b), q(_x, _x)."},
      {"SELECT * { ?x :p [ rdf:type :A ] , [] }", "_x ? :- A(B1), p(_x, B1), p(_x, B2)."},
      {"SELECT * { _:b :p ?x . _:b :q ?X }", "_x _X ? :- p(V1, _x), q(V1, _X)."},
      {"ASK { ?x (:p|^:q)+/:r? ?y }", "? :- [(p | ^q)+ / r?](_x, _y)."},
      {"SELECT ?x { { ?x a :A } UNION { ?x a :B } ?x :p 1 }",
       "_x ? :- A(_x), p(_x, $1).? :- B(_x), p(_x, $1)."},
      {"ASK { ?x :p ?n FILTER (?n < 1 || ?n>=2.5 && ?n != ?x) }",
       "? :- p(_x, _n), _n < $1.? :- p(_x, _n), _n >= $2, _n != _x."},
      {"SELECT * { ?s ?p ?o }", "_s _p _o ? :- <$any property>(_s, _o, _p)."},
      {"ASK { :A ^(:p/a) ?x }", "? :- p(_x, B1), A(B1)."},
      {"ASK { [ :p ?n ] FILTER (?n < 1) }", "? :- p(B1, _n), _n < $1."},
      {"ASK { ?x :p ?n { ?x :q ?m FILTER (?n = 1) } }", ""},
  };
  for (const auto& [sparql, native] : cases) EXPECT_EQ(sparqlAsNative(sparql), native) << sparql;
}

TEST(Sparql, KeepsTheTypesOfLiterals) {
  std::vector<std::string> stored;
  for (const RdfTerm& term :
       readSparql(R"(ASK { :a :p "it's \u00e9", '''9''', "c"@EN, "007"^^xsd:int, -1e2, true })").literals)
    stored.push_back(term.stored.type + " " + term.stored.text);
  EXPECT_THAT(stored, testing::ElementsAre("text it's é", "text 9", "text c@en", "bigint 7",
                                           "double precision -100", "boolean true"));
}

TEST(Sparql, ReadsTheModifiers) {
  const SparqlQuery query = readSparql("SELECT ?x ?y { ?x :p ?y } ORDER BY DESC(?y) LIMIT 3 OFFSET 1");
  EXPECT_EQ(query.order.at(0).column, 1U);
  EXPECT_TRUE(query.order.at(0).descending);
  EXPECT_EQ(query.limit, 3U);
  EXPECT_EQ(query.offset, 1U);
}

TEST(Sparql, RefusesWhatItCannotTranslate) {
  std::string unions;
  for (int i = 0; i < 11; ++i) unions += "{ {?x a :A} UNION {?x a :B} }";
  const std::pair<std::string, const char*> cases[] = {
      {"SELECT ?x {\n ?x a :A OPTIONAL { ?x :p ?y } }", "line 2, column 10: SPARQL's OPTIONAL"},
      {"SELECT ?x FROM <g> { ?x a :A }", "FROM"},
      {"SELECT ?x { ?x a :A } GROUP BY ?x", "GROUP"},
      {"SELECT (COUNT(?x) AS ?n) { ?x a :A }", "aggregates"},
      {"ASK { ?s a 1 }", "literal"},
      {"ASK { ?s a+ ?c }", "rdf:type"},
      {"ASK { ?s (rdfs:subClassOf|:p) ?c }", "terms of axioms"},
      {"ASK { ?s !:p ?c }", "negated"},
      {"ASK { ?s :p ?c FILTER regex(?c, 'a') }", "FILTER"},
      {"ASK { ?s e:p ?c }", "not declared"},
      {"SELECT ?y { ?x a :A }", "?y is selected"},
      {"ASK { ?s :p 'a }", "never closed"},
      {"ASK { ?s :p ?o ?s :q ?o }", "expected"},
      {"ASK " + std::string(10000, '{'), "nests"},
      {"ASK { " + unions + " }", "multiply out"},
  };
  for (const auto& entry : cases)
    EXPECT_THAT(test::failureOf([&] { readSparql(entry.first); }), testing::HasSubstr(entry.second));
}

}  // namespace
}  // namespace ontology::cli
