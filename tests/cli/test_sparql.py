"""SPARQL on RDF terms, which the server stores as SQL values. The answers follow from SPARQL 1.1 Query, 15.1 and 17.3."""

import os
from unittest import mock

from client import PREFIXES, ClientTest, sql


class SparqlTest(ClientTest):
    def turtle(self, text: str) -> None:
        self.load(self.write("data.ttl", PREFIXES + text))

    def expect(self, pattern: str, rows: str, selected: str = "?x", order: str = "") -> None:
        with self.subTest(pattern):
            answers = self.answers(f"SELECT {selected} {{ {pattern} }} {order}")
            self.assertEqual(", ".join(answers).replace("http://example.org/", ""), rows)

    def refused(self, query: str, words: str) -> None:
        self.assertIn(words, self.client("query", self.ontology, query, status=4).stderr)


class Literals(SparqlTest):
    def test_a_literal_matches_only_its_own_type(self) -> None:
        self.turtle(''':n :v 9 . :s :v "9", "true", "2020-01-05" . :b :v true . :d :v "2020-01-05"^^xsd:date .
                       :n :number 9 . :b :truth true . :s :word "true" . :d :day "2020-01-05"^^xsd:date .''')
        for literal, holder in [("9", "n"), ("9.0", "n"), ('"9"', "s"), ("true", "b"), ('"true"', "s"),
                                ('"2020-01-05"^^xsd:date', "d"), ('"2020-01-05"', "s")]:
            self.expect(f"?x :v {literal}", holder)
            self.expect(f"?x :v ?v FILTER(?v = {literal})", holder)
        for pattern in [':number "9"', ':number "x"', ':truth "yes"', ":word true", ":word 1", ':day "2020-01-05"',
                        ':day "2020-01-05T00:00:00"^^xsd:dateTime', ':day "2020-01-05T12:00:00"^^xsd:dateTime']:
            self.expect(f"?x {pattern}", "")

    def test_terms_that_are_stored_alike_stay_apart(self) -> None:
        self.turtle(''':a :link :t . :b :text "http://example.org/t" . :c :uri "http://example.org/t"^^xsd:anyURI .
                       :t a :Target . :a :name "chat"@fr . :b :mail "chat@fr" .''')
        self.expect("?x :link ?y . ?y a :Target", "a")
        self.expect("?x :text ?y . ?y a :Target", "")
        self.expect("?x :text :t", "")
        self.expect('?x :link "http://example.org/t"', "")
        self.expect('?x :uri "http://example.org/t"', "")
        self.expect('?x :uri "http://example.org/t"^^xsd:anyURI', "c")
        self.expect("?x :link ?y . ?z :text ?w FILTER(?y != ?w)", "a")
        self.expect("?x :name ?n . ?y :mail ?n", "")
        self.expect('?x :mail "chat"@fr', "")
        self.expect('?x :name "chat"@FR', "a")

    def test_one_value_for_two_terms_of_a_property_is_refused_if_it_matters(self) -> None:
        self.turtle(':a :see :t . :b :see "http://example.org/t" . :c :see "http://example.org/u" .')
        self.refused("SELECT ?x { ?x :see :t }", "which term")
        self.expect("?x :see ?y", "a, b, c")
        self.expect('?x :see "http://example.org/u"', "c")

    def test_comparisons_go_by_value(self) -> None:
        self.turtle(''':a :takes "PT5M"^^xsd:duration; :level "NaN"^^xsd:double; :name "b"; :mass "1kg"^^:unit .
                       :b :takes "PT10M"^^xsd:duration; :level 7e0; :name "c"@en .
                       :a :at "2020-01-01T10:00:00.123456789Z"^^xsd:dateTime .
                       :b :at "2020-01-01T03:00:00.123456789-08:00"^^xsd:dateTime .''')
        self.expect('?x :takes ?d FILTER(?d > "PT6M"^^xsd:duration)', "b")
        self.expect('?x :takes ?d FILTER(?d = "PT300S"^^xsd:duration)', "a")
        self.expect("?x :at ?s . ?y :at ?t FILTER(?s < ?t)", "a")
        self.expect("?x :level ?v FILTER(5 < ?v)", "b")
        self.expect("?x :level ?v FILTER(?v = ?v)", "b")
        self.expect("?x :level ?v FILTER(?v != ?v)", "a")
        self.expect('?x :name ?n FILTER(?n > "a")', "a")
        self.expect("?x :name ?n FILTER(?n > 1)", "")
        self.expect('?x :mass ?m FILTER(?m != "1000g"^^:unit)', "")
        self.expect("?x :name ?n FILTER(?x < :b)", "")

    def test_a_date_time_with_no_zone_is_in_utc(self) -> None:
        self.turtle(''':a :local "2020-01-01T10:00:00"^^xsd:dateTime . :b :zoned "2020-01-01T15:00:00+05:00"^^xsd:dateTime .
                       :c :any "2020-01-02"^^xsd:date . :d :any "2020-01-03T00:00:00Z"^^xsd:dateTime .''')
        self.enterContext(mock.patch.dict(os.environ, PGTZ="Asia/Tokyo", PGDATESTYLE="German"))
        self.expect("?x :local ?t . ?y :zoned ?t", "a")
        self.expect("?x :local ?s . ?y :zoned ?t FILTER(?s = ?t)", "a")
        self.expect('?x :local "2020-01-01T10:00:00+05:00"^^xsd:dateTime', "")
        self.expect('?x :local "2020-01-01T11:00:00+01:00"^^xsd:dateTime', "a")
        self.expect("?x :any ?v", "2020-01-02, 2020-01-03 00:00:00+00", "?v")

    def test_a_date_with_no_zone_may_be_in_any(self) -> None:
        self.turtle(''':a :on "2020-01-02"^^xsd:date . :b :on "2020-01-02Z"^^xsd:date . :c :on "2020-01-02+00:00"^^xsd:date .
                       :d :on "2020-01-02+14:00"^^xsd:date . :e :on "2020-01-01-09:59"^^xsd:date .
                       :f :on "2020-01-02-14:00"^^xsd:date . :g :on "2020-01-03+09:59"^^xsd:date .''')
        for comparison, rows in [("=", "a"), ("!=", "e, g"), ("<", "e"), ("<=", "a, e"), (">", "g"), (">=", "a, g")]:
            self.expect(f'?x :on ?d FILTER(?d {comparison} "2020-01-02"^^xsd:date)', rows)
            self.expect(f"?x :on ?d . :a :on ?e FILTER(?d {comparison} ?e)", rows)
        self.expect('?x :on ?d FILTER(?d = "2020-01-02Z"^^xsd:date)', "b, c")
        self.expect('?x :on ?d FILTER(?d != "2020-01-02Z"^^xsd:date)', "d, e, f, g")
        self.expect('?x :on ?d FILTER(?d < "2020-01-03Z"^^xsd:date)', "a, b, c, d, e, f, g")

    def test_a_date_differs_from_every_date_time(self) -> None:
        self.turtle(''':a :day "2020-01-02"^^xsd:date . :b :at "2020-01-02T00:00:00"^^xsd:dateTime .
                       :c :at "2020-01-02T09:00:00"^^xsd:dateTime .''')
        for comparison, rows in [("!=", "b, c"), ("=", ""), (">", ""), (">=", "")]:
            self.expect(f'?x :at ?t FILTER(?t {comparison} "2020-01-02"^^xsd:date)', rows)
            self.expect(f"?x :at ?t . :a :day ?d FILTER(?t {comparison} ?d)", rows)
        self.expect('?x :day ?d FILTER(?d != "2020-01-02T00:00:00"^^xsd:dateTime)', "a")

    def test_midnight_is_not_cut_to_a_date(self) -> None:
        self.turtle(':a :v "2020-01-02"^^xsd:date . :b :v "2020-01-03T00:00:00"^^xsd:dateTime . :c :v "soon" .')
        self.expect("?x :v ?v", "2020-01-02, 2020-01-03 00:00:00, soon", "?v")

    def test_order(self) -> None:
        self.turtle(':a :v 40, "5", 300, :z, 5.5, "10" . :b a :C .')
        self.expect("{ ?x :v ?v } UNION { ?x a :C }", "b|, a|z, a|5.5, a|40, a|300, a|10, a|5", "?x ?v", "ORDER BY ?v")
        self.expect("?x :v ?v FILTER(?v > 6)", "40, 300", "?v")
        self.expect('?x :v ?v FILTER(?v > "2")', "5", "?v")
        self.expect("?x :v ?v FILTER(?v != 40)", "z, 5.5, 300", "?v")
        self.expect("?x :v ?v", "10, 300", "?v", "ORDER BY DESC(?v) OFFSET 1 LIMIT 2")

    def test_the_columns_of_a_table_keep_their_types(self) -> None:
        sql(f"""CREATE EXTENSION IF NOT EXISTS pg_ontology; SELECT ontology_create('{self.ontology}');
                CREATE TYPE mood AS ENUM ('sad', 'calm'); CREATE TABLE t (id int, name text, mood mood, day date);
                INSERT INTO t VALUES (1, 'ann', 'sad', '2020-01-01'), (2, '2', 'calm', '2021-01-01'), (3, NULL, NULL, NULL);
                SELECT ontology_bind('{self.ontology}', c, 't', ARRAY['id', c]) FROM unnest(ARRAY['name', 'mood', 'day']) c;""")
        self.expect('?x :name "ann"', "1")
        self.expect("?x :name :ann", "1")
        self.expect("?x :name 2", "")
        self.expect('?x :name ?n FILTER(?n != "ann")', "2")
        self.expect('?x :mood ?m FILTER(?m > "sad")', "2")
        self.expect('?x :day ?d FILTER(?d < "2020-06-01"^^xsd:date)', "1")

    def test_literals_that_differ_between_models(self) -> None:
        self.turtle(':a a :Car; :price 7e0 . :b a :Car; :price "NaN"^^xsd:double . :a :paint "red" . :b :paint "red"@en .')
        self.load(self.write("r.rules", """small(X) or large(X) :- Car(X).  size(X, s) :- small(X).  size(X, l) :- large(X)."""))
        self.expect('{ ?x :size "s" } UNION { ?x :size "l" }', "a, b")
        self.expect('?x :size ?s FILTER(?s > "a")', "a, b")
        self.expect("?x a :Car; :price ?p FILTER(?p > 5)", "a")
        self.expect("?x a :small; :price ?p FILTER(?p > 5)", "")
        self.refused('SELECT ?x { ?x :size ?s; :paint ?p FILTER(?s > "a" && ?p > "a") }', "from one model to another")


class UnknownValues(SparqlTest):
    WORKERS = """:Worker rdfs:subClassOf [ a owl:Restriction; owl:onProperty :worksFor; owl:someValuesFrom :Firm ] .
                 :ann a :Worker; :worksFor :acme . :bob a :Worker; :worksFor :acme, :zen . :cy a :Worker ."""

    def test_an_invented_value_may_be_any_term(self) -> None:
        self.turtle(self.WORKERS)
        self.expect("?x :worksFor ?a, ?b FILTER(?a != ?b)", "bob")
        self.expect("?x :worksFor ?a FILTER(?a != :acme)", "bob")
        self.expect('?x :worksFor ?a FILTER(?a != "acme")', "ann, bob")
        self.expect("?x :worksFor ?a, ?b FILTER(?a = ?b)", "ann, bob, cy")

    def test_a_blank_node_is_a_term(self) -> None:
        self.turtle(self.WORKERS + ":di :worksFor [], [] . :ed a :Worker; :worksFor [] . :flo :worksFor [], :acme .")
        self.expect("?x :worksFor ?a, ?b FILTER(?a != ?b)", "bob, di, flo")
        self.expect("?x :worksFor ?a FILTER(?a != :acme)", "bob, di, ed, flo")

    def test_a_blank_node_that_is_merged_with_a_name(self) -> None:
        self.turtle(":boss a owl:FunctionalProperty . :a :boss [ a :C ], :z . :b :boss [ a :C ] .")
        self.expect("?x :boss ?y FILTER(?y != :z)", "b")

    def test_a_tested_variable_still_matches_a_blank_node(self) -> None:
        self.turtle(':a :see [ a :C ] . :b :see "http://example.org/t" . :t a :C . :c :see :u . :u a :C .')
        self.expect("?x :see ?y . ?y a :C", "a, c")
        self.expect("?x :see ?y . ?z a :C FILTER(?y = ?z)", "a, c")

    def test_blank_nodes_that_no_import_has_marked(self) -> None:
        self.load(self.write("r.rules", "<http://e/p>(a, !X), <http://e/p>(a, !Y). <http://e/p>(b, !X)."))
        self.expect("?x :p ?a, ?b FILTER(?a != ?b)", "a")
        self.load(self.write("s.rules", "p(X, !Y) :- p(X, _)."))
        self.refused("SELECT ?x { ?x :p ?a, ?b FILTER(?a != ?b) }", "--replace")


class Vocabulary(SparqlTest):
    def test_an_unknown_iri_matches_nothing(self) -> None:
        self.turtle(":a a :C; :p :b .")
        done = self.client("query", self.ontology, "--csv", "SELECT ?x { { ?x a <http://e/D> } UNION { ?x :p|<http://e/q> :b } }")
        self.assertEqual(done.stdout, "x\nhttp://example.org/a\n")
        self.assertIn("no class <http://e/D>", done.stderr)
        self.assertIn("no property <http://e/q>", done.stderr)
        self.client("query", self.ontology, "SELECT ?x { ?x a :D }", status=1)
        self.refused("SELECT ?x { ?x owl:disjointWith ?y }", "stored as rules")

    def test_a_query_that_cannot_match_still_needs_a_model(self) -> None:
        self.turtle(":C owl:disjointWith :D . :a a :C, :D; :n 1 .")
        self.client("query", self.ontology, 'SELECT ?x { ?x :n "1" }', status=3)

    def test_one_iri_for_a_class_and_a_property(self) -> None:
        self.turtle(":name a owl:Class, owl:ObjectProperty . :a a :name . :b :name :c .")
        self.expect("?x a :name", "a")
        self.expect("?x :name :c", "b")

    def test_annotations_of_the_vocabulary(self) -> None:
        self.turtle(':Dog a owl:Class; rdfs:label "dog"; :rank 3 . :rex a :Dog; rdfs:label "Rex" .')
        self.expect("?x rdfs:label ?l", "Dog, rex")
        self.expect(":Dog rdfs:label ?x", "dog")
        self.expect("?x :rank 3", "Dog")
        self.expect("?x a owl:Thing", "rex")

    def test_an_empty_path_ranges_over_the_terms_of_the_data(self) -> None:
        self.turtle(':a :p :b . :c :name "x"@en .')
        self.expect("?x :p* ?x", "a, b, c, x@en")
