"""SPARQL on the schema, and the command classify. The answers follow from OWL 2's Direct Semantics."""

import json

import test_sparql
from client import PREFIXES, sql

ANIMALS = """:Dog rdfs:subClassOf :Mammal . :Cat rdfs:subClassOf :Mammal . :Mammal rdfs:subClassOf :Animal .
             :Hound owl:equivalentClass :Dog . :Rock a owl:Class . :Dog rdfs:label "dog" .
             :chases rdfs:subPropertyOf :sees; rdfs:domain :Dog . :sees rdfs:range :Animal .
             :rex a :Dog; :chases :tom; :age 4; :likes :Cat . :tom a :Cat; :name "tom" ."""
OWL = "http://www.w3.org/2002/07/owl#"
TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
NAMED = "FILTER(?x != owl:Thing && ?x != owl:Nothing)"


class ClassPatterns(test_sparql.SparqlTest):
    def test_subclasses_are_reflexive_and_transitive(self) -> None:
        self.turtle(ANIMALS)
        for path in ["rdfs:subClassOf", "rdfs:subClassOf*", "rdfs:subClassOf+", "rdfs:subClassOf/rdfs:subClassOf"]:
            self.expect(f":Cat {path} ?x", f"Animal, Cat, Mammal, {OWL}Thing")
            self.expect(f":Mammal ^({path}) ?x", f"Cat, Dog, Hound, Mammal, {OWL}Nothing")
        self.expect(f"?x rdfs:subClassOf owl:Thing {NAMED}", "Animal, Cat, Dog, Hound, Mammal, Rock")
        self.expect(f"?x a owl:Class {NAMED}", "Animal, Cat, Dog, Hound, Mammal, Rock")
        self.expect("?x owl:equivalentClass :Dog", "Dog, Hound")
        self.expect("?x owl:equivalentClass ?y FILTER(?x != ?y)", "Dog|Hound, Hound|Dog", "?x ?y")
        for pattern, answer in [(":Dog rdfs:subClassOf :Animal", "true\n"), (":Animal rdfs:subClassOf :Dog", "false\n")]:
            self.assertEqual(self.client("query", self.ontology, f"ASK {{ {pattern} }}").stdout, answer)

    def test_subclasses_that_no_axiom_states(self) -> None:
        self.turtle(""":Owner owl:equivalentClass [ owl:onProperty :keeps; owl:someValuesFrom :Animal ] .
                       :Breeder rdfs:subClassOf [ owl:onProperty :keeps; owl:someValuesFrom :Dog ] .
                       :Dog rdfs:subClassOf :Animal . :Owner owl:disjointWith :Dog . :Odd rdfs:subClassOf :Breeder, :Dog .""")
        self.expect(f"?x rdfs:subClassOf :Owner {NAMED}", "Breeder, Odd, Owner")
        self.expect(f":Odd rdfs:subClassOf ?x {NAMED}", "Animal, Breeder, Dog, Odd, Owner")
        self.expect("?x owl:equivalentClass owl:Nothing", f"Odd, {OWL}Nothing")

    def test_joins_with_the_data(self) -> None:
        self.turtle(ANIMALS)
        self.expect("?x a/rdfs:subClassOf* :Mammal", "rex, tom")
        self.expect("?y a ?x . ?x rdfs:subClassOf :Mammal; rdfs:label ?l", "rex|Dog|dog", "?y ?x ?l")
        self.expect(":rex :likes ?c . ?c rdfs:subClassOf ?x FILTER(?x != ?c)", f"Animal, Mammal, {OWL}Thing")
        self.expect(f"?x rdfs:subClassOf :Mammal . :rex :likes ?c FILTER(?x != ?c) {NAMED}", "Dog, Hound, Mammal")
        self.expect("{ :Cat rdfs:subClassOf ?x } UNION { ?x a :Cat }", "tom, Mammal", "?x", "ORDER BY DESC(?x) OFFSET 1 LIMIT 2")

    def test_unknown_names(self) -> None:
        self.turtle(ANIMALS)
        self.expect("<http://e/Bird> rdfs:subClassOf ?x", "")
        self.expect("<http://e/Bird> rdfs:subClassOf* ?x", "http://e/Bird")
        self.client("query", self.ontology, "SELECT ?x { :Bird rdfs:subClassOf ?x }", status=1)
        self.refused("SELECT ?x { ?x rdfs:subClassOf [ owl:onProperty :sees ] }", "stored as rules")
        self.refused("SELECT ?x { ?x (a|:likes) :Cat }", "UNION")

    def test_the_schema_still_needs_a_model(self) -> None:
        self.turtle(":C owl:disjointWith :D . :a a :C, :D .")
        self.client("query", self.ontology, "SELECT ?x { :C rdfs:subClassOf ?x }", status=3)
        self.client("query", self.ontology, "SELECT ?x { ?x rdfs:subPropertyOf ?y }", status=3)

    def test_facts_about_an_individual_of_an_axiom(self) -> None:
        self.turtle(""":Roman rdfs:subClassOf [ owl:onProperty :in; owl:hasValue :rome ] .
                       [ owl:onProperty :in; owl:someValuesFrom :Capital ] rdfs:subClassOf :Central .
                       :seat rdfs:range :Capital . :italy :seat :rome . :x a :Roman .""")
        self.expect(f":Roman rdfs:subClassOf ?x {NAMED}", "Central, Roman")
        self.assertEqual(sql(f'TABLE {self.ontology}_facts."Roman"'), ["http://example.org/x"])
        self.turtle(":rome a :Port .")
        self.expect(f":Roman rdfs:subClassOf ?x {NAMED}", "Central, Roman")

    def test_rows_that_say_more_about_an_individual_of_an_axiom(self) -> None:
        self.turtle(""":Roman rdfs:subClassOf [ owl:onProperty :in; owl:hasValue :rome ], [ owl:onProperty :in; owl:allValuesFrom :Town ] .
                       :Guest rdfs:subClassOf [ owl:onProperty :sees; owl:hasValue :rome ] .
                       [ owl:onProperty :sees; owl:someValuesFrom :Town ] rdfs:subClassOf :Urban .
                       :Lost rdfs:subClassOf :Guest . :Lost owl:disjointWith :Urban . :y a :Other .""")
        strict = f"?y rdfs:subClassOf ?x FILTER(?x != ?y && ?y != owl:Nothing && ?y != :Lost) {NAMED}"
        self.expect(strict, "")
        self.expect(f":Lost rdfs:subClassOf ?x {NAMED}", "Guest, Lost")
        self.load(self.write("Roman.csv", "name\nx\n"))
        self.expect(strict, "Guest|Urban", "?y ?x")
        self.expect("?x owl:equivalentClass owl:Nothing", f"Lost, {OWL}Nothing")

    def test_a_key_that_names_an_individual_of_an_axiom(self) -> None:
        text = ":A owl:equivalentClass [ owl:oneOf (:a) ] . :K owl:hasKey (:k) . :a a :K; :k 1 . :b a :K, :B; :k 1 ."
        self.load(self.write("data.ttl", PREFIXES + text), "--no-unique-names")
        self.expect(f":A rdfs:subClassOf ?x {NAMED}", "A, B, K")


class PropertyPatterns(test_sparql.SparqlTest):
    def test_subproperties(self) -> None:
        self.turtle(ANIMALS + ":seenBy owl:inverseOf :sees . :spots owl:inverseOf :seenBy .")
        self.expect(":chases rdfs:subPropertyOf ?x", "chases, sees, spots")
        self.expect("?x rdfs:subPropertyOf+ :spots", "chases, sees, spots")
        self.expect(":sees owl:equivalentProperty ?x", "sees, spots")
        self.expect(":rex ?x :tom . ?x rdfs:subPropertyOf :sees FILTER(?x != :sees)", "chases, spots")

    def test_a_subproperty_that_follows_from_a_functional_one(self) -> None:
        self.turtle(""":f a owl:FunctionalProperty . :p rdfs:subPropertyOf :f . :q rdfs:subPropertyOf :f .
                       :p rdfs:domain [ owl:onProperty :q; owl:someValuesFrom owl:Thing ] .""")
        self.expect(":p rdfs:subPropertyOf ?x", "f, p, q")
        self.expect(":q rdfs:subPropertyOf ?x", "f, q")

    def test_a_property_that_can_have_no_fact(self) -> None:
        self.turtle(":never rdfs:domain :A, :B . :A owl:disjointWith :B . :p rdfs:subPropertyOf :q .")
        self.expect("?x rdfs:subPropertyOf ?y FILTER(?x != ?y)", "never|p, never|q, p|q", "?x ?y")
        self.expect("?x rdfs:range :A", "never")

    def test_properties_do_not_meet_in_an_individual(self) -> None:
        self.turtle(""":p rdfs:range :A, [ owl:oneOf (:o) ] . :q rdfs:range :B, [ owl:oneOf (:o) ] .""")
        self.expect("?x rdfs:range ?y FILTER(?y != owl:Thing)", "p|A, q|B", "?x ?y")

    def test_domains_and_ranges(self) -> None:
        self.turtle(ANIMALS)
        self.expect(f":chases rdfs:domain ?x {NAMED}", "Animal, Dog, Hound, Mammal")
        self.expect("?x rdfs:range :Animal", "chases, sees")
        self.expect(":likes rdfs:range ?x", f"{OWL}Thing")
        self.refused("SELECT ?x { :age rdfs:range ?x }", "literals")
        self.refused("SELECT ?x { ?x rdfs:range xsd:integer }", "stored as rules")
        self.load(self.write("r.rules", "sees(X, Y) :- likes(X, Y), not Cat(Y)."))
        self.refused("SELECT ?x { ?x rdfs:subPropertyOf :sees }", "not or !=")

    def test_a_domain_that_depends_on_the_literal(self) -> None:
        def some(bound: str) -> str:
            values = f"[ a rdfs:Datatype; owl:onDatatype xsd:integer; owl:withRestrictions ([ xsd:{bound} 18 ]) ]"
            return f"[ owl:onProperty :age; owl:someValuesFrom {values} ] rdfs:subClassOf :Person ."

        self.turtle(":age rdfs:range xsd:integer; rdfs:domain :Aged . :years rdfs:subPropertyOf :age ." + some("minInclusive"))
        self.expect(f":years rdfs:domain ?x {NAMED}", "Aged")
        self.turtle(some("maxExclusive"))
        self.refused("SELECT ?x { :years rdfs:domain ?x }", "which literal")

    def test_a_range_whose_values_are_all_named(self) -> None:
        self.turtle(""":on rdfs:range xsd:boolean; rdfs:domain :Lamp . :text a owl:DatatypeProperty; rdfs:range xsd:string .
                       :Lamp rdfs:subClassOf [ owl:onProperty :may; owl:hasValue true ], [ owl:onProperty :may; owl:hasValue false ] .""")
        self.expect(f":on rdfs:domain ?x {NAMED}", "Lamp")
        self.expect(":text rdfs:subPropertyOf ?x", "text")
        self.refused("SELECT ?x { :on rdfs:subPropertyOf ?x }", "which literal")


class VariablePredicates(test_sparql.SparqlTest):
    def test_a_variable_class(self) -> None:
        self.turtle(ANIMALS + ":ann :keeps [ a :Cat ] .")
        self.expect(":tom a ?x", f"Animal, Cat, Mammal, {OWL}Thing")
        self.expect(":ann :keeps [ a ?x ]", f"Animal, Cat, Mammal, {OWL}Thing")
        self.expect(":rex a ?x . :tom a ?x", f"Animal, Mammal, {OWL}Thing")
        self.expect("?x a ?c FILTER(?c = :Hound || ?c = :Rock)", "rex")
        self.expect("?y :likes ?c . ?x a ?c", "tom")

    def test_a_variable_property(self) -> None:
        self.turtle(ANIMALS)
        self.expect(":rex ?x :tom", "chases, sees")
        self.expect("?x ?p 4", "rex|age", "?x ?p")
        self.expect('?x ?p "tom"', "tom|name", "?x ?p")
        self.expect(":tom ?p ?x", f"name|tom, {TYPE}|Animal, {TYPE}|Cat, {TYPE}|Mammal", "?p ?x")
        self.expect("?x ?p :Cat", f"rex|likes, tom|{TYPE}", "?x ?p")
        self.expect(":Dog ?p ?x", "dog")

    def test_a_class_is_the_same_in_every_model(self) -> None:
        self.load(self.write("r.rules", "car(a). small(X) or large(X) :- car(X)."))
        self.expect("?x a ?c FILTER(?c != :car)", "")
        self.assertEqual(self.answers("SELECT ?c { :a a ?c }", "--mode", "possible"), ["car", "large", "small"])

    def test_the_codes_of_a_table_are_classes(self) -> None:
        self.load(self.write("r.rules", "heart(X) :- code_I21(X)."))
        sql(f"""CREATE TABLE diagnosis (patient int, code text); INSERT INTO diagnosis VALUES (1, 'I21'), (1, 'J45'), (2, NULL);
                SELECT ontology_bind_by('{self.ontology}', 'diagnosis', 'code', '{{patient}}', 'code_')""")
        self.expect("?x a ?c", "1|code_I21, 1|code_J45, 1|heart", "?x ?c")
        self.assertIn("code_J45(1).", self.client("export", self.ontology).stdout)
        self.client("check", self.ontology, "--strict")


class SeveralNames(test_sparql.SparqlTest):
    def test_same_as(self) -> None:
        self.turtle(":a owl:sameAs :b . :b owl:sameAs :c . :d :knows :a . :e :knows :b, :c . :f :knows :a, :d .")
        self.expect(":a owl:sameAs ?x", "a, b, c")
        self.expect("?x owl:sameAs :d", "d")
        self.expect("?x :knows ?y, ?z FILTER(?y != ?z)", "f")
        self.expect("?x :knows ?y FILTER(?y != :c)", "f")

    def test_names_among_literals(self) -> None:
        self.turtle(":a owl:sameAs :b . :d :has :a, 1 . :e :holds :g, :h, 2 .")
        self.refused("SELECT ?x { ?x :has ?y, ?z FILTER(?y != ?z) }", "may name one thing")
        self.expect("?x :holds ?y, ?z FILTER(?y != ?z)", "e")

    def test_classes_stay_apart_if_their_names_merge_as_individuals(self) -> None:
        self.turtle(":A a owl:Class . :B a owl:Class . :A owl:sameAs :B . :a a :A .")
        self.expect(f":a a ?x {NAMED}", "A")


class Classify(test_sparql.SparqlTest):
    RULES = """mammal(X) :- dog(X). mammal(X) :- cat(X). animal(X) :- mammal(X). pet(X) :- dog(X). dog(X) :- pug(X).
               hound(X) :- dog(X). dog(X) :- hound(X). rock(r). :- dog(X), cat(X). dog(X), cat(X) :- chimera(X)."""

    def classified(self, *arguments: str) -> list[str]:
        return self.client("classify", self.ontology, *arguments).stdout.splitlines()

    def test_the_tree(self) -> None:
        self.load(self.write("r.rules", self.RULES))
        self.assertEqual(
            self.classified(),
            ["animal", "  mammal", "    cat", "    dog = hound", "      pug", "pet", "  dog = hound ...", "rock"]
            + ["Classes that can have no member:", "  chimera"],
        )
        self.assertEqual(self.classified("cat"), ["animal", "  mammal", "    cat"])
        self.assertEqual(self.classified("rock"), ["rock"])

    def test_the_pairs(self) -> None:
        self.load(self.write("r.rules", self.RULES))
        self.assertEqual(self.classified("cat", "--csv"), ["sub,super,direct", "cat,animal,false", "cat,mammal,true"])
        rows = json.loads("".join(self.classified("chimera", "--json")))
        self.assertEqual([(row["sub"], row["super"]) for row in rows], [("chimera", None)])

    def test_local_names(self) -> None:
        self.turtle(ANIMALS)
        self.assertEqual(self.classified("Dog"), ["owl:Thing", "  Animal", "    Mammal", "      Dog = Hound"])

    def test_a_nominal_is_an_individual(self) -> None:
        # Being an individual, c knows itself, and so likes d, which every B has.
        self.turtle(""":knows a owl:ReflexiveProperty . :B rdfs:subClassOf [ owl:onProperty :has; owl:hasValue :d ] .
                       [ owl:onProperty :knows; owl:hasValue :c ] rdfs:subClassOf
                           [ owl:onProperty :likes; owl:hasValue :d ] .
                       :likes rdfs:range :Liked . [ owl:onProperty :has; owl:someValuesFrom :Liked ] rdfs:subClassOf :C .""")
        self.assertEqual(self.classified("B"), ["owl:Thing", "  C", "    B"])

    def test_statuses(self) -> None:
        self.load(self.write("r.rules", "[stated] p(a). q(X) :- p(X)."))
        self.client("classify", self.ontology, "absent", status=1)
        self.client("classify", self.ontology, "--format", "xml", status=64)
        self.load(self.write("r.rules", ":- q(X)."))
        self.client("classify", self.ontology, status=3)
