"""Takes parts out of a program for as long as it keeps its fault."""

from collections.abc import Callable, Iterator
from dataclasses import fields, is_dataclass, replace
from typing import Any

from syntax import Aggregate, Atom, Clause, Constant, Definition, Function, Operation, Path, Program, Query, Rule, Table

# The lists from which an item may be dropped, and how many have to stay.
LISTS: dict[tuple[type, str], int] = {
    (Program, "queries"): 1, (Program, "tables"): 0, (Program, "stored"): 0, (Program, "local"): 0,
    (Program, "unrelated"): 0, (Query, "clauses"): 1, (Clause, "body"): 1, (Clause, "answer"): 0, (Rule, "head"): 1,
    (Rule, "body"): 0, (Definition, "rules"): 1, (Table, "rows"): 1, (Aggregate, "body"): 1}


def simpler(node: Any) -> Iterator[Any]:
    """Each tree that is one step simpler. It need not be a valid program."""
    if isinstance(node, Program) and node.local:
        yield replace(node, stored=node.stored + node.local, local=())
    elif isinstance(node, Table):
        yield from (replace(node, **{name: plain}) for name, plain in (("kind", "plain"), ("nulls", "unknown"))
                    if getattr(node, name) != plain)
    elif isinstance(node, Path):
        yield from node.parts
    elif isinstance(node, Operation):
        yield from (node.left, node.right)
    elif isinstance(node, Function):
        yield node.operands[0]
    elif isinstance(node, Constant) and node.parameter:
        yield Constant(node.value)
    elif isinstance(node, Atom) and node.negated:
        yield replace(node, negated=False)
    for name in (each.name for each in fields(node)) if is_dataclass(node) else ():
        part = getattr(node, name)
        if not isinstance(part, tuple):
            yield from (replace(node, **{name: other}) for other in simpler(part))
            continue
        if len(part) > LISTS.get((type(node), name), len(part)):
            yield from (replace(node, **{name: part[:k] + part[k + 1:]}) for k in reversed(range(len(part))))
        for k, item in enumerate(part):
            yield from (replace(node, **{name: (*part[:k], other, *part[k + 1:])}) for other in simpler(item))


def shrink(program: Program, keeps_fault: Callable[[Program], bool]) -> Program:
    while smaller := next(filter(keeps_fault, simpler(program)), None):
        program = smaller
    return program
