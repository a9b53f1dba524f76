"""What is asked of each ontology: the members of classes and trees, the pairs of properties, and the hierarchy."""

from dataclasses import dataclass
from itertools import permutations, product

from axioms import BASE, CLASSES, COMPLEX, INDIVIDUALS, SIMPLE, Generator, Node, node
from sessions import literal
from syntaxes import query

ONTOLOGY = "o"


@dataclass(frozen=True)
class Question:
    kind: str
    sql: str  # one text for each answer
    candidates: dict[str, Node]  # each is an answer if its class can have no member


def outside(inner: Node, outer: Node) -> Node:
    return node("ObjectIntersectionOf", inner, node("ObjectComplementOf", outer))


def answers(text: str) -> str:
    return f"SELECT array_to_string(answer, ' ') FROM ontology_answer('{ONTOLOGY}', {literal(text)})"


def members(kind: str, tree: Node) -> Question:
    return Question(kind, answers(query(tree)), {each.name: outside(node("ObjectOneOf", each), tree) for each in INDIVIDUALS})


def pairs(role: Node) -> Question:
    return Question("properties", answers(f"?(X, Y) :- <{role.name}>(X, Y)."), {
        f"{a.name} {b.name}": outside(node("ObjectOneOf", a), node("ObjectHasValue", role, b))
        for a, b in product(INDIVIDUALS, repeat=2)})


def hierarchy() -> Question:
    """A class that can have no member lies within all."""
    classes = ", ".join(literal(each.name) for each in CLASSES)
    sql = (f"SELECT sub || ' ' || name FROM ontology_hierarchy('{ONTOLOGY}'), unnest(ARRAY[{classes}]) AS name "
           f"WHERE sub ^@ '{BASE}' AND sub <> name AND coalesce(super, name) = name")
    return Question("hierarchies", sql, {f"{a.name} {b.name}": outside(a, b) for a, b in permutations(CLASSES, 2)})


def questions(generator: Generator) -> list[Question]:
    return [*(members("classes", each) for each in CLASSES), *(members("trees", generator.tree(depth)) for depth in (1, 2)),
            *(pairs(generator.random.choice(among)) for among in (SIMPLE, COMPLEX))]
