"""Where an import puts the facts of many predicates, and those of blank nodes."""

import test_sparql
from client import PREFIXES, sql


class StorageTest(test_sparql.SparqlTest):
    def count(self, rows: str) -> int:
        return int(sql(f"SELECT count(*) FROM {rows}")[0])

    def tables(self) -> int:
        return self.count(f"pg_tables WHERE schemaname = '{self.ontology}_facts'")

    def facts_in_statements(self) -> int:
        return self.count(f"ontology.rules WHERE ontology = '{self.ontology}' AND statement NOT LIKE '%:-%'")

    def assert_adds_nothing(self) -> None:
        self.assertIn("added 0 statements and 0 rows", self.load("data.ttl").stdout)

    def move_to_copy(self) -> None:
        """The test goes on with an import of the export."""
        text = self.client("export", self.ontology).stdout
        self.ontology += "_copy"
        self.load(self.write("export.rules", text))
        self.assertEqual(self.client("export", self.ontology).stdout, text)


class ManyPredicates(StorageTest):
    CLASSES = "".join(f":C{i} rdfs:subClassOf :Group{i % 100} . :m{i} a :C{i} .\n" for i in range(1000, 1400))

    def test_classes_share_a_table(self) -> None:
        self.turtle(self.CLASSES + "[] a :C1399; :zone :z . :m1000 :zone :y .")
        self.assertLess(self.tables(), 210)
        self.assertEqual(self.facts_in_statements(), 0)
        self.expect("?x a :Group99", "m1099, m1199, m1299, m1399")
        self.expect("[] a :Group99; :zone ?x", "z")
        self.expect(":m1399 a ?x FILTER(?x != owl:Thing)", "C1399, Group99")
        self.client("query", self.ontology, "SELECT ?x { ?x a :C1400 }", status=1)
        self.assert_adds_nothing()

        self.turtle(":n a :C1399 . :o a :C1099 . :p a :New . :New rdfs:subClassOf :Group99 .")
        self.expect("?x a :Group99", "m1099, m1199, m1299, m1399, n, o, p")
        self.move_to_copy()
        self.expect("?x a :Group99", "m1099, m1199, m1299, m1399, n, o, p")

    def test_a_shared_table_claims_no_other_name(self) -> None:
        self.turtle(self.CLASSES + ":Empty a owl:Class . <urn:a> a <urn:x:Other> .")
        self.assertIn("Typo", self.client("query", self.ontology, "?(X) :- Typo(X).", status=1).stderr)
        self.assertIn("fill:\n  Empty\nClasses", self.client("check", self.ontology, "--strict", status=1).stdout)
        self.expect("?x a <urn:x:Other>", "urn:a")
        self.load(self.write("even.csv", "n\n2\n"))
        self.assertIn("even", "".join(sql(f"SELECT ontology_rewrite('{self.ontology}', '?(X) :- even(X).', 'sql')")))

    def test_blank_nodes_of_many_classes(self) -> None:
        self.turtle("".join(f":m{i} :has [ a :C{i} ] .\n" for i in range(1000, 1400)))
        self.move_to_copy()
        self.assertLess(self.tables(), 210)
        self.expect("?x :has [ a :C1399 ]", "m1399")

    def test_replacing(self) -> None:
        self.turtle(self.CLASSES)
        sql(f"CREATE VIEW mine AS TABLE {self.ontology}_facts.all_classes")
        self.load(self.write("data.ttl", PREFIXES + self.CLASSES.replace(":m", ":n")), "--replace")
        self.expect("?x a :Group99", "n1099, n1199, n1299, n1399")
        self.assertEqual(self.count("mine"), 200)
        sql("DROP VIEW mine")
        self.load(self.write("data.ttl", PREFIXES + ":a a :C1399 ."), "--replace")
        self.expect("?x a :C1399", "a")
        self.assertEqual(self.tables(), 2)

    def test_values_keep_their_types(self) -> None:
        numbers = "".join(f":a :p{i} {i} .\n" for i in range(1000, 1610))
        self.turtle(numbers + ':a :word "9"; :when "2020-01-05"^^xsd:date; :value 9, "nine" . :word rdfs:subPropertyOf :value .')
        self.assertLess(self.tables(), 615)
        self.expect("?x :p1609 ?v FILTER(?v > 200)", "a")
        self.expect("?x :word 9", "")
        self.expect('?x :when "2020-01-05"^^xsd:date', "a")
        self.expect(":a :value ?x", "9, nine")
        self.assert_adds_nothing()
        self.turtle(':b :p1609 "many" .')
        self.expect("?y :p1609 ?x", "1609, many")

    def test_native_facts_meet_an_iri_that_comes_later(self) -> None:
        self.load(self.write("r.rules", "".join(f"c{i}(m{i}). <http://e/d{i}>(m{i}).\n" for i in range(1000, 1700))))
        self.assertLess(self.tables(), 610)
        self.turtle(":c1699 rdfs:subClassOf :Top .")
        self.load(self.write("s.rules", "Top(X) :- d1698(X)."))
        self.expect("?x a :Top", "m1698, m1699")


class BlankNodes(StorageTest):
    def test_they_are_rows(self) -> None:
        self.turtle(""":a :read [ :value 1; :on "2020-01-05"^^xsd:date ], [ :value 2; :note "_:b1" ], [ :value 2; :note "_:b1" ] .
                       :b :read [ :value 2 ] .""")
        self.assertEqual(self.facts_in_statements(), 0)
        self.assert_adds_nothing()
        for _ in range(2):
            self.expect(':a :read [ :value ?x; :on "2020-01-05"^^xsd:date ]', "1")
            self.expect("?y :note ?x", "_:b1")
            self.expect("?y :read ?x", "")
            self.expect("?x :read ?r, ?s . ?r :value 2 . ?s :value 2 FILTER(?r != ?s)", "a")
            self.move_to_copy()

    def test_an_export_restores_the_same_rows(self) -> None:
        self.turtle(""":a :read [ :value 1; :at "2020-01-05T10:00:00+01:00"^^xsd:dateTime ], [ :value 1.5 ] . [] a :Lost .""")
        text = self.client("export", self.ontology).stdout
        self.assertIn("added 0 statements and 0 rows", self.load(self.write("export.rules", text)).stdout)
        self.move_to_copy()
        self.assertEqual(self.facts_in_statements(), 0)
        self.assert_adds_nothing()
        self.expect(':a :read [ :value ?x; :at "2020-01-05T09:00:00Z"^^xsd:dateTime ]', "1")

    def test_a_comment_that_does_not_fit_its_rows(self) -> None:
        comment = f"%@rows {'a' * 26}(text).\n"
        for statement in ["p(a, b, !B1).", "p(!B1).", "p(a, !X).", "p(a, !B1) :- q(a).", "\np(a, !B1)."]:
            self.assertIn("line 1 does not fit", self.load(self.write("r.rules", comment + statement), status=1).stderr)
        self.load(self.write("r.rules", comment + "p('_:x', !B1)."))
        self.expect("?x :p []", "_:x")

    def test_the_labels_of_other_tables_count_within_one_export(self) -> None:
        self.load(self.write("r.rules", "both(X) :- left(X), right(X)."))
        sql(f"""CREATE TABLE node (label text); INSERT INTO node VALUES ('_:b1');
                SELECT ontology_bind('{self.ontology}', 'left', 'node', nulls => 'labelled')""")
        self.move_to_copy()
        sql(f"SELECT ontology_bind('{self.ontology}', 'right', 'node', nulls => 'labelled')")
        self.assertEqual(self.client("query", self.ontology, "? :- left(_), right(_).").stdout, "true\n")
        self.assertEqual(self.client("query", self.ontology, "? :- both(_).").stdout, "false\n")

    def test_replacing_keeps_their_table_apart(self) -> None:
        self.turtle("[] :p :a .")
        self.turtle(":b :p :a .")
        self.load(self.write("data.ttl", PREFIXES + ":c :p :a . [] :p :d ."), "--replace")
        self.assertEqual(sql(f"SELECT c1 FROM {self.ontology}_facts.p"), ["http://example.org/c"])
        self.expect("[] :p ?x", "a, d")

    def test_each_import_has_its_own(self) -> None:
        self.turtle(":a :p _:x . _:x a :A .")
        self.turtle(":a :p _:x . _:x a :B .")
        self.expect("?x :p [ a :A ], [ a :B ]", "a")
        self.expect("?x :p [ a :A, :B ]", "")

    def test_a_long_list(self) -> None:
        self.turtle(":a :holds (" + " ".join(str(i) for i in range(5100)) + ") .")
        for _ in range(2):
            self.expect(":a :holds/rdf:rest*/rdf:first ?x FILTER(?x > 5097)", "5098, 5099")
            self.move_to_copy()

    def test_those_that_the_first_release_stored_are_not_added_again(self) -> None:
        self.load(self.write("r.rules", "<http://example.org/p>('http://example.org/a', !B1)."))
        self.turtle(":a :p [] .")
        self.expect("?x :p ?y", "a")
        self.expect("?x :p ?y, ?z FILTER(?y != ?z)", "")
