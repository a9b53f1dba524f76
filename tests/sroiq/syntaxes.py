"""Writes axioms as OWL/XML for Konclude and as Turtle for the client, and a tree-shaped class as a query."""

from collections.abc import Iterator
from itertools import count

from axioms import BASE, CLASSES, INDIVIDUALS, PROPERTIES, THING, Node

PREFIXES = f"@prefix : <{BASE}> . @prefix owl: <http://www.w3.org/2002/07/owl#> . " \
           "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
RESTRICTION = "[ a owl:Restriction; owl:onProperty {0}; "
TURTLE = {
    "ObjectInverseOf": "[ owl:inverseOf {0} ]",
    "ObjectIntersectionOf": "[ a owl:Class; owl:intersectionOf ({all}) ]",
    "ObjectUnionOf": "[ a owl:Class; owl:unionOf ({all}) ]",
    "ObjectOneOf": "[ a owl:Class; owl:oneOf ({all}) ]",
    "ObjectComplementOf": "[ a owl:Class; owl:complementOf {0} ]",
    "ObjectSomeValuesFrom": RESTRICTION + "owl:someValuesFrom {1} ]",
    "ObjectAllValuesFrom": RESTRICTION + "owl:allValuesFrom {1} ]",
    "ObjectHasValue": RESTRICTION + "owl:hasValue {1} ]",
    "ObjectHasSelf": RESTRICTION + "owl:hasSelf true ]",
    "ObjectMinCardinality": RESTRICTION + "owl:minQualifiedCardinality {count}; owl:onClass {1} ]",
    "ObjectMaxCardinality": RESTRICTION + "owl:maxQualifiedCardinality {count}; owl:onClass {1} ]",
    "ObjectExactCardinality": RESTRICTION + "owl:qualifiedCardinality {count}; owl:onClass {1} ]",
    "SubClassOf": "{0} rdfs:subClassOf {1}",
    "EquivalentClasses": "{0} owl:equivalentClass {1}",
    "DisjointClasses": "{0} owl:disjointWith {1}",
    "ObjectPropertyDomain": "{0} rdfs:domain {1}",
    "ObjectPropertyRange": "{0} rdfs:range {1}",
    "ObjectPropertyChain": "({all})",
    "SubObjectPropertyOf": "{0} rdfs:subPropertyOf {1}",
    "DisjointObjectProperties": "{0} owl:propertyDisjointWith {1}",
    "ClassAssertion": "{1} a {0}",
    "ObjectPropertyAssertion": "{1} {0} {2}",
    "NegativeObjectPropertyAssertion":
        "[] a owl:NegativePropertyAssertion; owl:assertionProperty {0}; owl:sourceIndividual {1}; owl:targetIndividual {2}",
    "SameIndividual": "{0} owl:sameAs {1}",
    "DifferentIndividuals": "{0} owl:differentFrom {1}",
    **{f"{word}ObjectProperty": f"{{0}} a owl:{word}Property" for word in
       ("Transitive", "Functional", "InverseFunctional", "Reflexive", "Irreflexive", "Symmetric", "Asymmetric")}}


def owl_xml(tree: Node) -> str:
    if tree.name:
        return f'<owl:{tree.kind} IRI="{tree.name}"/>'
    cardinality = f' cardinality="{tree.count}"' if tree.count else ""
    return f"<owl:{tree.kind}{cardinality}>{''.join(map(owl_xml, tree.parts))}</owl:{tree.kind}>"


def turtle(tree: Node) -> str:
    if tree.name:
        return "owl:Thing" if tree == THING else tree.name.replace(BASE, ":")
    parts = [*map(turtle, tree.parts)]
    if tree.parts[0].kind == "ObjectPropertyChain":
        return f"{parts[1]} owl:propertyChainAxiom {parts[0]}"
    return TURTLE[tree.kind].format(*parts, all=" ".join(parts), count=tree.count)


def document(axioms: list[Node]) -> str:
    declarations = " ".join(f"{turtle(each)} a owl:{each.kind} ." for each in (*CLASSES, *PROPERTIES, *INDIVIDUALS))
    return PREFIXES + declarations + "".join(f"\n{turtle(axiom)} ." for axiom in axioms) + "\n"


def query(tree: Node) -> str:
    variables = (f"X{number}" for number in count(1))

    def atoms(part: Node, at: str) -> Iterator[str]:
        if part.kind == "ObjectSomeValuesFrom":
            role, below = part.parts[0], next(variables)
            yield f"<{role.name}>({at}, {below})" if role.name else f"<{role.parts[0].name}>({below}, {at})"
            yield from atoms(part.parts[1], below)
        elif part.kind == "ObjectIntersectionOf":
            for each in part.parts:
                yield from atoms(each, at)
        elif part != THING:
            yield f"<{part.name}>({at})"

    return f"?(X0) :- {', '.join(atoms(tree, 'X0'))}."
