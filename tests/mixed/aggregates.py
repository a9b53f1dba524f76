"""Aggregates, by the table in docs/aggregates.md.

One outside recursion becomes ground rules that go through its possible inputs, and take or leave each. So it is right
in each model, and within the bounds of a folded chase.

One in a recursion is given the values that its inputs had in an earlier grounding, at first none, until they stay. For
a monotone one that is the least fixpoint, and for one that the data orders it is the only one.
"""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction

from relations import Relation, Store, Undetermined
from routines import is_time
from stable import GroundRule, Models
from syntax import (Aggregate, Atom, Body, Comparison, Program, Variable, aggregates_in, predicates_of, variables_of,
                    with_inner_bodies)
from values import Known, Row, Unknown, fits_float

Inputs = tuple[Known, ...]
Values = dict[Hashable, frozenset[Row]]


def ignores_repeats(aggregate: Aggregate) -> bool:
    return aggregate.distinct or aggregate.name in ("min", "max")


def has_zero(aggregate: Aggregate) -> bool:
    return aggregate.name in ("count", "sum")


def names_within(aggregate: Aggregate) -> set[str]:
    return {*(name for each in (*aggregate.arguments, *aggregate.body) for name in variables_of(each)),
            *(name for inner in aggregates_in(aggregate.body) for name in names_within(inner))}


def with_groups(body: Body, outside: Iterable[str]) -> Body:
    """A group is the variables of the braces that also occur outside all braces."""
    visible = {*outside, *(name for literal in body for name in variables_of(literal))}

    def grouped(aggregate: Aggregate) -> Aggregate:
        group = sorted(name for name in names_within(aggregate) & visible if name[0] != "_")
        inner = with_groups(aggregate.body, [*group, *(name for each in aggregate.arguments for name in variables_of(each))])
        return replace(aggregate, body=inner, group=tuple(map(Variable, group)))

    if not aggregates_in(body):
        return body
    return tuple(replace(each, right=grouped(each.right)) if isinstance(each, Comparison) and isinstance(each.right, Aggregate)
                 else each for each in body)


def predicates_below(body: Body, program: Program) -> set[str]:
    def read_by(reader: Body) -> set[str]:
        return {name for inner in with_inner_bodies(reader) for each in inner if isinstance(each, Atom)
                for name in predicates_of(each.predicate)}

    sources = [({str(atom.predicate) for atom in rule.head}, read_by(rule.body)) for rule in program.rules()]
    sources += [({name}, read_by(rule.body)) for name, each in program.definitions().items() for rule in each.rules]
    found = read_by(body)
    while more := {name for heads, read in sources if heads & found for name in read} - found:
        found |= more
    return found


def taking(aggregate: Aggregate, inputs: Inputs, value: Known) -> Inputs:
    """With one more, and no more detail than the result needs."""
    if len({(isinstance(each, str), is_time(each)) for each in (*inputs, value)}) > 1 and aggregate.name != "count":
        raise Undetermined("an aggregate of a mixed argument")
    both = sorted((*inputs, 1 if aggregate.name == "count" else value))
    return tuple({"min": both[:1], "max": both[-1:]}.get(aggregate.name, both))


def value_of(aggregate: Aggregate, inputs: Inputs) -> Known | None:
    if not inputs:
        return 0 if has_zero(aggregate) else None
    if aggregate.name in ("min", "max"):
        return inputs[0]
    numbers = [each for each in inputs if not isinstance(each, str)]
    if len(numbers) != (0 if aggregate.name == "string_agg" else len(inputs)):
        raise Undetermined("an aggregate of a mixed argument")
    if aggregate.name == "string_agg":
        return "x".join(map(str, inputs))
    total = Fraction(sum(numbers), len(numbers) if aggregate.name == "avg" else 1)
    return total.numerator if total.denominator == 1 else total


@dataclass(eq=False)
class Use:
    """An aggregate, for one set of values that the rest of the body gives its group."""

    aggregate: Aggregate
    key: Hashable  # the same in each grounding
    free: int  # so many variables of the group are left to range
    inputs: Relation = field(default_factory=Relation)  # their values, the argument, and what tells matches apart
    values: Relation = field(default_factory=Relation)  # their values, and the aggregate's
    closed_at: int = -1  # how many inputs there were
    rules: list[GroundRule] = field(default_factory=list)

    def groups(self) -> dict[Row, list[tuple[Known | None, int]]]:
        found: dict[Row, list[tuple[Known | None, int]]] = {} if self.free else {(): []}
        for row, atom in self.inputs.possible.items():
            argument = row[self.free]
            found.setdefault(row[:self.free], []).append((None if isinstance(argument, Unknown) else argument, atom))
        return found


class Aggregator:
    def __init__(self, store: Store, earlier: Values, floats: bool) -> None:
        self.store = store
        self.earlier = earlier
        self.floats = floats
        self.ranks: dict[Aggregate, tuple[int, int]] = {}  # those that others depend on are lower
        self.recursive: dict[Aggregate, Hashable] = {}
        self.uses: list[Use] = []

    def declare(self, body: Body, heads: set[str], place: Hashable, program: Program) -> None:
        for k, aggregate in enumerate(aggregates_in(body)):
            below = predicates_below(aggregate.body, program)
            self.ranks[aggregate] = len(below), len(with_inner_bodies(aggregate.body))
            if below & heads:
                self.recursive[aggregate] = place, k
            self.declare(aggregate.body, heads, (place, k), program)

    def open(self, aggregate: Aggregate, given: Row, values: Relation) -> Use:
        use = Use(aggregate, (self.recursive.get(aggregate), given), len(aggregate.group) - len(given), values=values)
        self.uses.append(use)
        if aggregate in self.recursive:
            if any(isinstance(value, Unknown) for value in given):
                raise Undetermined("a recursion through an unknown group")
            for row in self.earlier.get(use.key, self.values_with(use, lambda _: False)):
                self.store.derive(values, row)
        return use

    def finish(self) -> None:
        """The rules of a use are written anew if it gets more inputs."""
        self.store.finish()
        while stale := [use for use in self.uses
                        if use.aggregate not in self.recursive and use.closed_at < len(use.inputs.possible)]:
            lowest = min(self.ranks[use.aggregate] for use in stale)
            for use in stale:
                if self.ranks[use.aggregate] == lowest:
                    self.close(use)
            self.store.finish()

    def value(self, use: Use, inputs: Inputs | None) -> Known | None:
        """`inputs` is None if there is no match."""
        value = None if inputs is None and use.free else value_of(use.aggregate, inputs or ())
        if self.floats and value is not None and not all(map(fits_float, (value, *(inputs or ())))):
            raise Undetermined("a float may be rounded")
        return value

    def close(self, use: Use) -> None:
        store = self.store
        for rule in use.rules:
            store.ground.rules.pop(rule, None)
        use.closed_at, known = len(use.inputs.possible), len(store.ground.rules)
        for group, matches in use.groups().items():
            start = store.ground.new_atom()
            store.ground.rules[GroundRule(start)] = None
            states: dict[Inputs | None, int] = {None: start}
            for argument, atom in sorted(matches, key=lambda match: match[1] not in store.certain):
                steps = Relation()
                following: dict[Inputs | None, int] = {}
                for inputs, state in states.items():
                    more = inputs or () if argument is None else taking(use.aggregate, inputs or (), argument)
                    following[more] = store.derive(steps, (1, *more), (state, atom))
                    if atom not in store.certain:
                        following[inputs] = store.derive(steps, () if inputs is None else (1, *inputs), (state,), (atom,))
                states = following
            for inputs, state in states.items():
                if (value := self.value(use, inputs)) is not None:
                    store.derive(use.values, (*group, value), (state,))
        use.rules = list(store.ground.rules)[known:]

    def values_with(self, use: Use, holds: Callable[[int], bool]) -> frozenset[Row]:
        rows: set[Row] = set()
        for group, matches in use.groups().items():
            inputs: Inputs | None = None
            for argument in (argument for argument, atom in matches if holds(atom)):
                inputs = inputs or () if argument is None else taking(use.aggregate, inputs or (), argument)
            if (value := self.value(use, inputs)) is not None:
                rows.add((*group, value))
        if any(isinstance(value, Unknown) for row in rows for value in row):
            raise Undetermined("a recursion through an unknown group")
        return frozenset(rows)

    def later_values(self, models: Models) -> Values | None:
        """Those for the next grounding, unless they are the ones that this had."""
        def holds(atom: int) -> bool:
            if models.maybe[atom] and models.sure[atom] != models.everywhere:
                raise Undetermined("a recursion through an aggregate meets a choice")
            return bool(models.maybe[atom])

        for use in self.uses:
            layers = {models.layer_of.get(atom) for atom in use.inputs.possible.values()}
            if any(models.layer_of.get(atom, -1) in layers for atom in use.values.possible.values()):
                raise Undetermined("an aggregate depends on itself by a merge or a range")
        uses = [use for use in self.uses if use.aggregate in self.recursive]
        later = {use.key: self.values_with(use, holds) for use in uses}
        return None if all(later[use.key] == set(use.values.possible) for use in uses) else later
