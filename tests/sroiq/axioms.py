"""Random small SROIQ ontologies. Expressions and axioms are trees with the names of OWL's structural specification."""

import random
from dataclasses import dataclass

BASE = "http://example.org/"


@dataclass(frozen=True)
class Node:
    kind: str
    parts: tuple["Node", ...] = ()
    name: str = ""
    count: int = 0


def node(kind: str, *parts: Node, count: int = 0) -> Node:
    return Node(kind, parts, count=count)


THING = Node("Class", name="http://www.w3.org/2002/07/owl#Thing")
CLASSES = [Node("Class", name=BASE + name) for name in "ABCDE"]
INDIVIDUALS = [Node("NamedIndividual", name=BASE + name) for name in "abcd"]
WITNESS = Node("NamedIndividual", name=BASE + "witness")  # in no ontology
SIMPLE = [Node("ObjectProperty", name=BASE + name) for name in "rs"]
# Only these are transitive or follow from chains, each from those before it, so that the ontology is regular.
COMPLEX = [Node("ObjectProperty", name=BASE + name) for name in "tu"]
PROPERTIES = SIMPLE + COMPLEX


class Generator:
    """A third of the ontologies are Horn, and a third have no nominals."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.horn, self.nominals = seed % 3 == 0, seed % 3 == 2

    def role(self, among: list[Node]) -> Node:
        named = self.random.choice(among)
        return node("ObjectInverseOf", named) if self.random.random() < 0.25 else named

    def any_role(self) -> Node:
        return self.role(SIMPLE + PROPERTIES)

    def concept(self, depth: int, side: str) -> Node:
        """The side is `sub` or `super`, and matters for a Horn ontology."""
        pick = self.random.choice
        if depth == 0 or self.random.random() < 0.35:
            return pick(CLASSES)
        kinds = ["and", "some", "some", "some"]
        kinds += ["or"] * (1 if side == "sub" else 0 if self.horn else 3)
        kinds += ["all", "all", "not", "max", "min"] * (side == "super" or not self.horn)
        kinds += ["self", "exactly"] * (not self.horn) + ["value", "one of", "value"] * self.nominals
        kind, other = pick(kinds), "sub" if side == "super" else "super"
        filler = self.concept(depth - 1, other if kind in ("not", "max") else side)
        if kind in ("and", "or"):
            return node("ObjectIntersectionOf" if kind == "and" else "ObjectUnionOf", filler, self.concept(depth - 1, side))
        if kind in ("some", "all"):
            return node(f"Object{kind.title()}ValuesFrom", self.any_role(), filler)
        if kind in ("min", "max", "exactly"):
            count = 1 if self.horn and kind == "max" else pick((2, 2, 3) if kind == "min" else (1, 1, 2))
            return node(f"Object{kind[:5].title()}Cardinality", self.role(SIMPLE), pick((filler, filler, THING)), count=count)
        if kind == "value":
            return node("ObjectHasValue", self.any_role(), pick(INDIVIDUALS))
        if kind == "one of":
            return node("ObjectOneOf", *self.random.sample(INDIVIDUALS, pick((1, 2))))
        return node("ObjectComplementOf", filler) if kind == "not" else node("ObjectHasSelf", self.role(SIMPLE))

    def class_axiom(self) -> Node:
        share = self.random.random()
        if share < 0.07:
            return node("DisjointClasses", *self.random.sample(CLASSES, 2))
        if share < 0.2:
            return node(self.random.choice(("ObjectPropertyDomain", "ObjectPropertyRange")),
                        self.random.choice(PROPERTIES), self.concept(1, "super"))
        if share < 0.35 and not self.horn:
            return node("EquivalentClasses", self.random.choice(CLASSES), self.concept(2, "super"))
        return node("SubClassOf", self.concept(self.random.choice((0, 0, 1, 2)), "sub"), self.concept(2, "super"))

    def role_axiom(self) -> Node:
        pick, simple, top = self.random.choice, self.random.choice(SIMPLE), self.random.choice(COMPLEX)
        below = PROPERTIES[:PROPERTIES.index(top)]
        chain = pick(((self.role(below), self.role(below)), (top, self.role(below)), (self.role(below), top)))
        rare = [node(f"{word}ObjectProperty", simple) for word in ("Reflexive", "Irreflexive", "Asymmetric", "Symmetric")]
        return pick((
            node("SubObjectPropertyOf", self.role(SIMPLE), simple),
            node("SubObjectPropertyOf", self.role(below), top),
            node("SubObjectPropertyOf", self.role(below), top),
            node("SubObjectPropertyOf", node("ObjectPropertyChain", *chain), top),
            node("TransitiveObjectProperty", top),
            node("FunctionalObjectProperty", simple),
            node("InverseFunctionalObjectProperty", simple),
            pick([*rare, node("DisjointObjectProperties", *SIMPLE)])))

    def assertion(self) -> Node:
        pick, share = self.random.choice, self.random.random()
        if share < 0.45:
            return node("ClassAssertion", self.concept(pick((0, 0, 1)), "super"), pick(INDIVIDUALS))
        if share < 0.88:
            return node("ObjectPropertyAssertion", pick(SIMPLE + PROPERTIES), pick(INDIVIDUALS), pick(INDIVIDUALS))
        if share < 0.91:
            return node("NegativeObjectPropertyAssertion", pick(PROPERTIES), pick(INDIVIDUALS), pick(INDIVIDUALS))
        return node("SameIndividual" if share < 0.93 else "DifferentIndividuals", *self.random.sample(INDIVIDUALS, 2))

    def ontology(self) -> tuple[list[Node], list[Node]]:
        """Its schema, and its assertions."""
        sizes = ((self.class_axiom, 3, 8), (self.role_axiom, 0, 4), (self.assertion, 3, 7))
        classes, roles, assertions = ([make() for _ in range(self.random.randint(least, most))] for make, least, most in sizes)
        return classes + roles, assertions

    def tree(self, depth: int) -> Node:
        """The class expression of a tree-shaped query."""
        if depth == 0:
            return self.random.choice([*CLASSES, THING])
        below = node("ObjectSomeValuesFrom", self.any_role(), self.tree(depth - 1))
        return node("ObjectIntersectionOf", self.random.choice(CLASSES), below) if self.random.random() < 0.2 else below
