"""Looks for a small model with clingo, straight from OWL's direct semantics. One that it finds is a proof."""

import subprocess

from axioms import INDIVIDUALS, THING, Node

LARGEST = 8
SATISFIABLE = (10, 30)
# Element X is in class number N if c(N, X), and a pair is in property number N if p(N, X, Y).
MEANINGS = {
    "Class": "{{ c({n}, X) }} :- d(X).",
    "ObjectProperty": "{{ p({n}, X, Y) }} :- d(X), d(Y).",
    "NamedIndividual": "1 {{ c({n}, X) : d(X) }} 1.",
    "ObjectInverseOf": "p({n}, X, Y) :- p({0}, Y, X).",
    "ObjectPropertyChain": "p({n}, X, Z) :- p({0}, X, Y), p({1}, Y, Z).",
    "ObjectIntersectionOf": "c({n}, X) :- c({0}, X), c({1}, X).",
    "ObjectUnionOf": "c({n}, X) :- c(({all}), X).",
    "ObjectOneOf": "c({n}, X) :- c(({all}), X).",
    "ObjectComplementOf": "c({n}, X) :- d(X), not c({0}, X).",
    "ObjectSomeValuesFrom": "c({n}, X) :- p({0}, X, Y), c({1}, Y).",
    "ObjectHasValue": "c({n}, X) :- p({0}, X, Y), c({1}, Y).",
    "ObjectAllValuesFrom": "c({n}, X) :- d(X), c({1}, Y) : p({0}, X, Y).",
    "ObjectHasSelf": "c({n}, X) :- p({0}, X, X).",
    "ObjectMinCardinality": "c({n}, X) :- d(X), #count {{ Y : p({0}, X, Y), c({1}, Y) }} >= {count}.",
    "ObjectMaxCardinality": "c({n}, X) :- d(X), #count {{ Y : p({0}, X, Y), c({1}, Y) }} <= {count}.",
    "ObjectExactCardinality": "c({n}, X) :- d(X), #count {{ Y : p({0}, X, Y), c({1}, Y) }} = {count}.",
    "SubClassOf": ":- c({0}, X), not c({1}, X).",
    "ClassAssertion": ":- c({1}, X), not c({0}, X).",
    "SameIndividual": ":- c({0}, X), not c({1}, X).",
    "EquivalentClasses": ":- c({0}, X), not c({1}, X). :- c({1}, X), not c({0}, X).",
    "DisjointClasses": ":- c({0}, X), c({1}, X).",
    "DifferentIndividuals": ":- c({0}, X), c({1}, X).",
    "ObjectPropertyDomain": ":- p({0}, X, _), not c({1}, X).",
    "ObjectPropertyRange": ":- p({0}, _, Y), not c({1}, Y).",
    "SubObjectPropertyOf": ":- p({0}, X, Y), not p({1}, X, Y).",
    "DisjointObjectProperties": ":- p({0}, X, Y), p({1}, X, Y).",
    "TransitiveObjectProperty": ":- p({0}, X, Y), p({0}, Y, Z), not p({0}, X, Z).",
    "FunctionalObjectProperty": ":- p({0}, X, Y), p({0}, X, Z), Y < Z.",
    "InverseFunctionalObjectProperty": ":- p({0}, Y, X), p({0}, Z, X), Y < Z.",
    "ReflexiveObjectProperty": ":- d(X), not p({0}, X, X).",
    "IrreflexiveObjectProperty": ":- p({0}, X, X).",
    "SymmetricObjectProperty": ":- p({0}, X, Y), not p({0}, Y, X).",
    "AsymmetricObjectProperty": ":- p({0}, X, Y), p({0}, Y, X).",
    "ObjectPropertyAssertion": ":- c({1}, X), c({2}, Y), not p({0}, X, Y).",
    "NegativeObjectPropertyAssertion": ":- c({1}, X), c({2}, Y), p({0}, X, Y)."}


def has_member(axioms: list[Node], expression: Node) -> bool:
    numbers = {THING: 0}
    rules = [f"d(1). {{ d(2..{LARGEST}) }}. :- d(X), X > 1, not d(X - 1). c(0, X) :- d(X)."]

    def number(tree: Node) -> int:
        if tree not in numbers:
            parts = [*map(number, tree.parts)]
            numbers[tree] = len(numbers)
            rules.append(MEANINGS[tree.kind].format(*parts, n=numbers[tree], count=tree.count, all=";".join(map(str, parts))))
        return numbers[tree]

    for each in (*INDIVIDUALS, *axioms):
        number(each)
    rules.append(f":- not c({number(expression)}, _).")
    done = subprocess.run(["clingo", "--solve-limit=200000", "--quiet"], input="\n".join(rules), capture_output=True,
                          encoding="utf-8", check=False)
    return done.returncode in SATISFIABLE
