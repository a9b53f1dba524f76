"""What imported OWL entails. Expected values follow from OWL 2's direct semantics, with unique names unless a test
turns them off."""

from client import PREFIXES, ClientTest, sql

SWRL = """@prefix swrl: <http://www.w3.org/2003/11/swrl#> . @prefix swrlb: <http://www.w3.org/2003/11/swrlb#> .
:x a swrl:Variable . :y a swrl:Variable . :z a swrl:Variable .
"""
GOAL = " rdfs:subClassOf :Goal . "
NO_MODEL, UNDECIDED = 3, 4


def on(role: str, rest: str) -> str:
    return f" [ a owl:Restriction; owl:onProperty {role}; owl:{rest} ] "


def facets(datatype: str, *bounds: str) -> str:
    listed = " ".join(f"[ xsd:{bound} ]" for bound in bounds)
    return f" [ a rdfs:Datatype; owl:onDatatype xsd:{datatype}; owl:withRestrictions ({listed}) ] "


def is_a(name: str, term: str) -> str:
    return f"[ a swrl:ClassAtom; swrl:classPredicate {name}; swrl:argument1 {term} ]"


def has(role: str, subject: str, value: str) -> str:
    return f"[ swrl:propertyPredicate {role}; swrl:argument1 {subject}; swrl:argument2 {value} ]"


def built_in(name: str, arguments: str) -> str:
    return f"[ a swrl:BuiltinAtom; swrl:builtin swrlb:{name}; swrl:arguments ({arguments}) ]"


def rule(body: list[str], head: str) -> str:
    return f"{SWRL} [] a swrl:Imp; swrl:body ({' '.join(body)}); swrl:head ({head}) . "


def names(prefix: str, count: int) -> str:
    return " ".join(f":{prefix}{i}" for i in range(count))


class OwlTest(ClientTest):
    def given(self, turtle: str, *flags: str) -> str:
        """Returns the notes."""
        return self.load(self.write("t.ttl", PREFIXES + ":Goal a owl:Class . " + turtle), "--replace", *flags).stderr

    def goals(self) -> str:
        return " ".join(sorted(name.removeprefix("http://example.org/") for name in self.answers("?(X) :- Goal(X).")))

    def entails(self, cases: list[tuple[str, str]], *flags: str) -> None:
        """Each ontology comes with the members of Goal."""
        for turtle, members in cases:
            with self.subTest(turtle):
                self.given(turtle, *flags)
                self.assertEqual(self.goals(), members)

    def breaks(self, cases: list[tuple[str, str]], *flags: str) -> None:
        """Each ontology has a model, but none with the triples beside it."""
        for turtle, breach in cases:
            with self.subTest(turtle):
                self.given(turtle, *flags)
                self.client("check", self.ontology)
                self.given(turtle + breach, *flags)
                self.client("check", self.ontology, status=NO_MODEL)


class Classes(OwlTest):
    def test_unions_and_complements(self) -> None:
        self.entails(
            [
                (":a a [ owl:unionOf (:A :B) ] . :b a [ owl:unionOf (:A :C) ] . :A" + GOAL + ":B" + GOAL, "a"),
                (":A" + GOAL + "[ owl:complementOf :A ]" + GOAL + ":a :r :b .", "a b"),
                ("[ owl:complementOf :A ]" + GOAL + ":A owl:disjointWith :B . :a a :B . :b a :C .", "a"),
                (":W owl:disjointUnionOf (:A :Goal) . :a a :W, [ owl:complementOf :A ] . :b a :W .", "a"),
                (":a a [ owl:complementOf [ owl:complementOf :Goal ] ] .", "a"),
            ]
        )

    def test_only_as_a_premise_needs_more_than_the_known_neighbours(self) -> None:
        start = on(":r", "allValuesFrom :B") + GOAL + ":b a :B . :c :r :b . "
        self.entails(
            [
                (start, ""),
                (start + ":c a" + on(":r", "maxCardinality 1") + ".", "c"),
                (start + ":a a" + on(":r", "allValuesFrom :C") + ". :C rdfs:subClassOf :B .", "a"),
            ]
        )

    def test_cardinalities(self) -> None:
        two = on(":r", "minQualifiedCardinality 2; owl:onClass :B")
        most = on(":r", "maxCardinality 2")
        self.entails(
            [
                (two + GOAL + ":a :r :b, :c . :d :r :b, :e . :b a :B . :c a :B .", "a"),
                (on(":r", "minCardinality 2") + GOAL + ":a a" + two + ". :b a" + most + ".", "a"),
                (most + GOAL + ":a a" + on(":r", "cardinality 1") + ". :b :r :c .", "a"),
                (":a :r :b, :c; a" + most + "," + two + ". :B" + GOAL, "b c"),
                (":a :r :b, :c; a" + most + "," + on(":r", "someValuesFrom :Goal") + ".", ""),
            ]
        )
        self.breaks(
            [
                (":a :r :b, :c; a" + most + ".", ":a :r :d ."),
                (":a a" + most + "," + two + ".", ":a a" + on(":r", "someValuesFrom [ owl:complementOf :B ]") + "."),
            ]
        )

    def test_nominals(self) -> None:
        self.entails(
            [
                (":a a" + on(":r", "someValuesFrom [ owl:oneOf (:b :c) ]") + ". :b a :B . :c a :B ."
                 + on(":r", "someValuesFrom :B") + GOAL, "a"),
                (":N owl:oneOf (:b :c) . :b a :B . :B owl:disjointWith :Goal . [] a :N, :Goal .", "c"),
            ]
        )  # fmt: skip
        self.breaks([(":N owl:oneOf (:b :c) . :b a :N .", ":d a :N .")])

    def test_long_lists(self) -> None:
        self.breaks(
            [
                (f"[] a owl:AllDisjointClasses; owl:members ({names('C', 200)}) . :a a :C7 . :b a :C8 .", ":a a :C150 ."),
                (f"[] a owl:AllDisjointProperties; owl:members ({names('p', 40)}) . :a :p7 :b; :p8 :c .", ":a :p9 :b ."),
                (f"[] a owl:AllDifferent; owl:members ({names('i', 5100)}) . :i1 owl:sameAs :a .", ":a owl:sameAs :i9 ."),
            ]
        )
        self.entails([(f"[ owl:unionOf ({names('C', 5100)}) ]" + GOAL + ":a a :C5099 . :b a :D .", "a")])


class Names(OwlTest):
    def test_same_as_merges(self) -> None:
        self.entails([(":a owl:sameAs :b . :c owl:sameAs :b . :a a :Goal . :d :r :a .", "a b c")])
        self.breaks([(":a owl:differentFrom :c . :a owl:sameAs :b .", ":b owl:sameAs :c .")])

    def test_names_merge_only_on_request(self) -> None:
        merging = [
            ":r a owl:FunctionalProperty . :c :r :a, :b .",
            ":r a owl:InverseFunctionalProperty . :a :r :c . :b :r :c .",
            ":K owl:hasKey (:n) . :a a :K; :n 1 . :b a :K; :n 1 . :c a :K; :n 2 . :d :n 1 .",
            ":b a [ owl:oneOf (:a) ] .",
            ":c :r :a, :b, :d; a" + on(":r", "maxCardinality 2") + ". :d owl:differentFrom :a, :b .",
        ]
        self.entails([(turtle + ":a a :Goal .", "a b") for turtle in merging], "--no-unique-names")
        for turtle in merging:
            with self.subTest(turtle):
                self.given(turtle)
                self.client("check", self.ontology, status=NO_MODEL)

    def test_two_names_are_not_two_things(self) -> None:
        turtle = on(":r", "minCardinality 2") + GOAL + ":a :r :b, :c . :d :r :b, :e . :b owl:differentFrom :e ."
        self.entails([(turtle, "d")], "--no-unique-names")

    def test_literals_never_merge(self) -> None:
        self.breaks([(":n a owl:FunctionalProperty . :a :n 'x' .", ":a :n 'y' .")], "--no-unique-names")


class Datatypes(OwlTest):
    ADULT = on(":n", "someValuesFrom" + facets("integer", "minInclusive 18")) + GOAL

    def test_facets_test_literals(self) -> None:
        self.entails(
            [
                (self.ADULT + ":a :n 18 . :b :n 17 . :c :n 20.5 . :d :n '30' . :e :n 40.0 .", "a e"),
                (on(":n", "someValuesFrom [ owl:oneOf ('x' 'y') ]") + GOAL + ":a :n 'x' . :b :n 'z' .", "a"),
                (on(":n", "someValuesFrom [ owl:datatypeComplementOf xsd:integer ]") + GOAL + ":a :n 'x' . :b :n 1 .", "a"),
                (on(":n", "someValuesFrom" + facets("dateTime", "maxExclusive '2000-01-01T00:00:00Z'^^xsd:dateTime"))
                 + GOAL + ":a :n '2000-01-01T00:30:00+01:00'^^xsd:dateTime . :b :n '2000-01-01T00:00:00Z'^^xsd:dateTime .",
                 "a"),
            ]
        )  # fmt: skip
        self.breaks([(":n rdfs:range" + facets("decimal", "maxExclusive 1") + ". :a :n 0.5 .", ":b :n 1 .")])

    def test_facets_test_the_rows_of_a_table(self) -> None:
        self.given(self.ADULT)
        sql(
            "CREATE TABLE ages (who text, age int); INSERT INTO ages VALUES ('a', 18), ('b', 17);"
            f"SELECT ontology_bind('{self.ontology}', 'http://example.org/n', 'ages')"
        )
        self.assertEqual(self.goals(), "a")

    def test_facets_test_the_values_that_axioms_invent(self) -> None:
        def some(*bounds: str) -> str:
            return on(":n", "someValuesFrom" + facets("integer", *bounds))

        self.entails(
            [
                (self.ADULT + ":a a" + some("minExclusive 17") + ". :b a" + some("minInclusive 17") + ".", "a"),
                (self.ADULT + some("maxInclusive 17") + GOAL + ":a a" + some("minInclusive 0") + ".", "a"),
                (on(":n", "hasValue 5") + GOAL + ":a a" + some("minExclusive 4", "maxExclusive 6") + ".", "a"),
                (on(":n", "hasValue true") + GOAL + on(":n", "hasValue false") + GOAL
                 + ":a a" + on(":n", "someValuesFrom xsd:boolean") + ".", "a"),
            ]
        )  # fmt: skip
        self.breaks(
            [
                (":a a" + some("maxInclusive 1") + "," + some("minInclusive 2") + ".", ":n a owl:FunctionalProperty ."),
                (":a a" + on(":n", "minCardinality 3") + ".", ":n rdfs:range xsd:boolean ."),
            ]
        )

    def test_a_cardinality_counts_the_values_in_its_range(self) -> None:
        one = on(":n", "maxQualifiedCardinality 1; owl:onDataRange xsd:integer")
        self.breaks([(":a :n 1, 2.5, 'x'; a" + one + ".", ":a :n 2 .")])
        self.entails([(on(":n", "minCardinality 2") + GOAL + ":a :n 1, 2 . :b :n 1, 1.0 .", "a")])

    def test_a_facet_that_is_not_decided_fails_only_where_it_applies(self) -> None:
        turtle = on(":n", "someValuesFrom" + facets("decimal", "totalDigits 2")) + GOAL + ":a a :Goal . "
        self.assertIn("totalDigits", self.given(turtle))
        self.assertEqual(self.goals(), "a")
        self.given(turtle + ":b :n 12 .")
        self.assertIn("totalDigits", self.client("query", self.ontology, "?(X) :- Goal(X).", status=UNDECIDED).stderr)


class Swrl(OwlTest):
    def test_variables_stand_for_named_individuals(self) -> None:
        turtle = rule([has(":r", ":x", ":y"), is_a(":B", ":y")], is_a(":Goal", ":x"))
        self.entails([(turtle + ":a :r :b . :b a :B . :c a" + on(":r", "someValuesFrom :B") + ".", "a")])

    def test_built_ins(self) -> None:
        body = [built_in("greaterThan", ":z 10"), built_in("multiply", ":z :y 2"), has(":n", ":x", ":y")]
        self.entails([(rule(body, is_a(":Goal", ":x")) + ":a :n 6 . :b :n 5 .", "a")])

    def test_an_unknown_built_in_fails_only_where_the_rest_matches(self) -> None:
        turtle = rule([has(":n", ":x", ":y"), built_in("tokenize", ":z :y ' '")], is_a(":Goal", ":x")) + ":a a :Goal . "
        self.entails([(turtle, "a")])
        self.given(turtle + ":b :n 'x y' .")
        self.assertIn("tokenize", self.client("query", self.ontology, "?(X) :- Goal(X).", status=UNDECIDED).stderr)


class Restrictions(OwlTest):
    def test_a_breach_of_the_global_restrictions_is_named(self) -> None:
        notes = self.given(":r a owl:TransitiveProperty, owl:IrreflexiveProperty . :a :r :b . :b :r :a .")
        self.assertIn("IrreflexiveProperty(r) is not OWL 2 DL", notes)
        self.client("check", self.ontology, status=NO_MODEL)
        self.assertIn("r o s o r SubPropertyOf s is not OWL 2 DL", self.given(":s owl:propertyChainAxiom (:r :s :r) ."))
