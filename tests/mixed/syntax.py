"""The syntax tree of a generated program. Nodes with parts are compared by identity, so that they are quick keys."""

from collections.abc import Iterator
from dataclasses import dataclass

from values import Known


@dataclass(frozen=True, slots=True)
class Variable:
    """The name starts with `!` if it is invented, `@` for a flag, and `_` for a wildcard."""

    name: str


@dataclass(frozen=True, slots=True)
class Constant:
    value: Known
    parameter: bool = False


Term = Variable | Constant


@dataclass(frozen=True, eq=False, slots=True)
class Operation:
    operator: str
    left: "Expression"
    right: "Expression"


@dataclass(frozen=True, eq=False, slots=True)
class Function:
    """A call. The name of a cast starts with `::`."""

    name: str
    operands: "tuple[Expression, ...]"


@dataclass(frozen=True, eq=False, slots=True)
class Aggregate:
    """Stands only as the right side of a comparison. The oracle fills in the group."""

    name: str
    arguments: "tuple[Expression, ...]"
    body: "Body"
    distinct: bool = False
    group: tuple[Variable, ...] = ()


Expression = Term | Operation | Function | Aggregate


@dataclass(frozen=True, eq=False, slots=True)
class Path:
    """`operator` is one of | / ^ * + ?, and a part that is a string names a binary predicate."""

    operator: str
    parts: "tuple[Path | str, ...]"


@dataclass(frozen=True, eq=False, slots=True)
class Atom:
    predicate: str | Path
    terms: tuple[Term, ...]
    negated: bool = False
    conjoined: bool = False  # in a head with `or`: it belongs to the disjunct of the atom before it


@dataclass(frozen=True, eq=False, slots=True)
class Comparison:
    """With `=`, a variable on the left that nothing else has bound takes the value on the right."""

    operator: str
    left: Expression
    right: Expression


Literal = Atom | Comparison
Body = tuple[Literal, ...]


@dataclass(frozen=True, eq=False, slots=True)
class Rule:
    """A fact has no body. A constraint has neither a head nor an equality."""

    head: tuple[Atom, ...] = ()
    body: Body = ()
    disjunctive: bool = False
    equality: tuple[Term, Term] | None = None
    merges_names: bool = False  # the equality is `==`

    def disjuncts(self) -> list[list[Atom]]:
        """A head without `or` is one."""
        found: list[list[Atom]] = []
        for atom in self.head:
            if not found or (self.disjunctive and not atom.conjoined):
                found.append([])
            found[-1].append(atom)
        return found


@dataclass(frozen=True, eq=False, slots=True)
class Definition:
    name: str
    flags: tuple[str, ...]
    rules: tuple[Rule, ...]


Statement = Rule | Definition


@dataclass(frozen=True, eq=False, slots=True)
class Clause:
    answer: tuple[Term, ...]
    body: Body


@dataclass(frozen=True, eq=False, slots=True)
class Query:
    clauses: tuple[Clause, ...]
    mode: str = "certain"


@dataclass(frozen=True, eq=False, slots=True)
class Table:
    predicate: str
    types: tuple[str, ...]
    rows: tuple[tuple[Known | None, ...], ...]
    kind: str = "plain"  # or "indexed", or "required" for NOT NULL columns
    nulls: str = "unknown"


@dataclass(frozen=True, eq=False, slots=True)
class Program:
    tables: tuple[Table, ...]
    stored: tuple[Statement, ...]
    local: tuple[Statement, ...]  # in the text of each query
    queries: tuple[Query, ...]
    unrelated: tuple[Rule, ...] = ()  # stored later; no answer depends on them

    def definitions(self) -> dict[str, Definition]:
        return {each.name: each for each in self.stored + self.local if isinstance(each, Definition)}

    def rules(self) -> list[Rule]:
        """Those outside definitions."""
        return [each for each in self.stored + self.local if isinstance(each, Rule)]

    def bodies(self) -> Iterator[Body]:
        """Also those of aggregates."""
        rules = [*self.rules(), *(rule for definition in self.definitions().values() for rule in definition.rules)]
        clauses = [clause for query in self.queries for clause in query.clauses]
        for body in (*(rule.body for rule in rules), *(clause.body for clause in clauses)):
            yield from with_inner_bodies(body)


def aggregates_in(body: Body) -> list[Aggregate]:
    return [each.right for each in body if isinstance(each, Comparison) and isinstance(each.right, Aggregate)]


def with_inner_bodies(body: Body) -> list[Body]:
    return [body, *(inner for aggregate in aggregates_in(body) for inner in with_inner_bodies(aggregate.body))]


def is_invented(term: Term) -> bool:
    return isinstance(term, Variable) and term.name[0] == "!"


def terms_of(node: Literal | Expression) -> tuple[Term, ...]:
    if isinstance(node, Atom):
        return node.terms
    if isinstance(node, (Comparison, Operation)):
        return terms_of(node.left) + terms_of(node.right)
    if isinstance(node, Function):
        return tuple(term for operand in node.operands for term in terms_of(operand))
    return node.group if isinstance(node, Aggregate) else (node,)


def variables_of(node: Literal | Expression) -> list[str]:
    return [term.name for term in terms_of(node) if isinstance(term, Variable)]


def operators_of(node: Literal | Expression) -> list[str]:
    if isinstance(node, (Comparison, Operation)):
        return [node.operator, *operators_of(node.left), *operators_of(node.right)]
    if isinstance(node, Function):
        return [node.name, *(name for operand in node.operands for name in operators_of(operand))]
    return []


def predicates_of(predicate: str | Path) -> list[str]:
    if isinstance(predicate, str):
        return [predicate]
    return [name for part in predicate.parts for name in predicates_of(part)]
