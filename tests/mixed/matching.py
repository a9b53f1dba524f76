"""Finds the matches of a body among the facts that may hold, each with the ground literals that it rests on."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import product
from typing import NamedTuple

from aggregates import Aggregator, Values, ignores_repeats
from ordering import Planner, Range, Step
from relations import Premises, Relation, Store, Undetermined, is_folded
from routines import PATTERNS, call, matches_pattern
from syntax import (Aggregate, Atom, Body, Comparison, Constant, Definition, Expression, Function, Operation, Path, Program,
                    Term, Variable, predicates_of, variables_of)
from values import Known, Row, Unknown, Value, calculate, compare, fits_float

Binding = dict[str, Value]
Marks = Mapping[str, Relation]

# The result of a division by zero. The literals that depend on it are passed over.
FAILED = Unknown()
SKIPPED = Unknown()  # the argument of an aggregate that has no value
LONGEST_RESULT = 200
EDGE = (Variable("From"), Variable("To"))


class Match(NamedTuple):
    binding: Binding
    positive: Premises = ()
    negative: Premises = ()
    failed: bool = False  # it divides by zero
    whole: bool = True  # no literal was passed over


def ground(terms: tuple[Term, ...], binding: Binding) -> Row:
    try:
        return tuple([binding[term.name] if isinstance(term, Variable) else term.value for term in terms])
    except KeyError as unbound:
        raise Undetermined("unsafe") from unbound


def holds(operator: str, left: Value, right: Value) -> bool:
    if operator not in PATTERNS:
        return compare(operator, left, right)
    return not isinstance(left, Unknown) and not isinstance(right, Unknown) and matches_pattern(operator, left, right)


def may_be_empty(path: Path | str) -> bool:
    if isinstance(path, str):
        return False
    return path.operator in "*?" or (any if path.operator == "|" else all)(map(may_be_empty, path.parts))


class Matcher:
    def __init__(self, program: Program, store: Store, replaced: Relation | None, aliases: Relation | None,
                 earlier: Values) -> None:
        """`replaced` has the values that equalities have merged into others, and `aliases` the names of one thing."""
        self.aliases = aliases
        self.store = store
        self.replaced = replaced
        self.definitions = program.definitions()
        self.planner = Planner(self.definitions)
        self.orders: dict[tuple[Body, frozenset[str]], list[list[Step]]] = {}
        self.readings: dict[Atom | str, Body] = {}
        self.floats = any("float8" in table.types for table in program.tables)
        self.stated = {value for relation in store.predicates.values() for row in relation.possible for value in row}
        self.doubt = Relation(vague=True)
        self.aggregator = Aggregator(store, earlier, self.floats)

    def names_of(self, value: Value) -> list[tuple[Value, Premises]]:
        """Itself, and each alias with the fact that makes it one."""
        aliases = self.store.read(self.aliases) if self.aliases and isinstance(value, str) else []
        return [(value, ()), *((other, (link,)) for (name, other), link in aliases if name == value)]

    def unify(self, terms: tuple[Term, ...], row: Row, binding: Binding) -> tuple[Binding, Premises] | None:
        binding = binding.copy()
        links: Premises = ()
        for term, value in zip(terms, row):
            wanted = binding.setdefault(term.name, value) if isinstance(term, Variable) else term.value
            if wanted != value:
                if (link := dict(self.names_of(wanted)).get(value)) is None:
                    return None
                links += link
        return binding, links

    def matches(self, body: Body, binding: Binding, marks: Marks, flags: tuple[str, ...] = ()) -> list[Match]:
        key = body, frozenset(binding)
        if key not in self.orders:
            self.orders[key] = list(self.planner.orders(*key, flags))
        found: list[Match] = []
        for order in self.orders[key]:
            matches = [Match(binding)]
            for step in order:
                matches = [longer for match in matches for longer in self.extend(match, step, marks)]
            found += matches
        return found

    def extend(self, match: Match, step: Step, marks: Marks) -> Iterator[Match]:
        if isinstance(step, Range):
            return self.range(match, step)
        if match.failed and any(match.binding.get(name) is FAILED for name in variables_of(step)):
            binding = dict.fromkeys(variables_of(step), FAILED) | match.binding
            return iter([match._replace(binding=binding, whole=False)])
        if isinstance(step, Comparison):
            return self.aggregate(match, step, step.right) if isinstance(step.right, Aggregate) else self.test(match, step)
        return self.negate(match, step) if step.negated else self.join(match, step, marks)

    def join(self, match: Match, atom: Atom, marks: Marks) -> Iterator[Match]:
        binding, positive, negative, failed, whole = match
        predicate, terms = atom.predicate, atom.terms
        if isinstance(predicate, Path):
            backwards = isinstance(terms[0], Variable) and terms[0].name not in binding
            start, end = reversed(terms) if backwards else terms
            origin = ground((start,), binding)[0]
            if (isinstance(end, Constant) or end.name in binding) and self.is_defined(predicate):
                relation = self.arrive(predicate, origin, ground((end,), binding)[0], backwards)
            else:
                relation = self.reach(predicate, origin, backwards)
            terms = (end,)
        elif predicate in self.definitions:
            flags = tuple(binding.get(term.name) if isinstance(term, Variable) else term.value for term in terms)
            relation = self.store.demand(predicate, flags, partial(self.check, self.definitions[predicate], flags))
        else:
            relation = marks.get(predicate) or self.store.predicates[predicate]
        for row, fact in self.store.read(relation):
            if (unified := self.unify(terms, row, binding)) is not None:
                yield Match(unified[0], (*positive, fact, *unified[1]), negative, failed, whole)

    def negate(self, match: Match, atom: Atom) -> Iterator[Match]:
        known = {name: match.binding[name] for name in variables_of(atom) if name in match.binding}
        body = self.readings.setdefault(atom, (Atom(atom.predicate, atom.terms),))

        def fill(some: Relation) -> None:
            for found in self.matches(body, known, {}):
                self.store.derive(some, (), found.positive, found.negative)

        some = self.store.atom(self.store.demand(atom, tuple(known.values()), fill), ())
        yield match._replace(negative=(*match.negative, some, *self.merged(tuple(known.values()))))

    def merged(self, values: Row) -> Premises:
        """`not` and `!=` see the merged model, so they hold only of values that were not replaced."""
        if self.replaced is None:
            return ()
        return tuple(self.store.atom(self.replaced, (value,)) for value in values if isinstance(value, Unknown))

    def aggregate(self, match: Match, comparison: Comparison, aggregate: Aggregate) -> Iterator[Match]:
        given = {each.name: match.binding[each.name] for each in aggregate.group if each.name in match.binding}
        free = tuple(each for each in aggregate.group if each.name not in given)
        row = tuple(given.values())
        if self.aliases or is_folded(row):
            raise Undetermined("an aggregate meets several names" if self.aliases else "a group is folded")

        def start(values: Relation) -> None:
            inputs = self.aggregator.open(aggregate, row, values).inputs
            self.store.run(partial(self.collect_inputs, aggregate, given, free, inputs))

        for found, fact in self.store.read(self.store.demand(aggregate, row, start)):
            *group, value = found
            assert not isinstance(value, Unknown)
            longer = match._replace(binding=match.binding | {each.name: held for each, held in zip(free, group)},
                                    positive=(*match.positive, fact), negative=match.negative + self.merged(row))
            yield from self.test(longer, Comparison(comparison.operator, comparison.left, Constant(value)))

    def collect_inputs(self, aggregate: Aggregate, given: Binding, free: tuple[Variable, ...], inputs: Relation) -> None:
        for binding, positive, negative, failed, _ in self.matches(aggregate.body, given, {}):
            group = ground(free, binding)
            others = () if ignores_repeats(aggregate) else tuple(
                value for name, value in sorted(binding.items()) if Variable(name) not in aggregate.group)
            if failed or is_folded(group) or any(isinstance(each, Unknown) and (each.ancestry or each.folded) for each in others):
                raise Undetermined("an aggregate fails, or counts invented values")
            results = self.evaluate(aggregate.arguments[0], binding) if aggregate.arguments else [(1, ())]
            value = results[0][0] if results else None
            argument = SKIPPED if value is None or isinstance(value, Unknown) else value
            self.store.derive(inputs, (*group, argument, *others), positive, negative + self.merged(group + others))

    def test(self, match: Match, comparison: Comparison) -> Iterator[Match]:
        binding, target = match.binding, comparison.left
        for right, links in self.evaluate(comparison.right, binding):
            linked = match._replace(positive=match.positive + links)
            if right is None:
                continue
            if isinstance(target, Variable) and target.name not in binding:
                yield linked._replace(binding=binding | {target.name: right}, failed=match.failed or right is FAILED)
                continue
            for left, more in self.evaluate(target, binding):
                if left is FAILED or right is FAILED:
                    yield linked._replace(failed=True, whole=False)
                elif left is not None:
                    yield from self.relate(linked._replace(positive=linked.positive + more), comparison.operator, left, right)

    def relate(self, match: Match, operator: str, left: Value, right: Value) -> Iterator[Match]:
        """`!=` holds if no names are the same, and any other comparison if it does for some names."""
        if operator != "!=":
            yield from (match._replace(positive=match.positive + first + second) for one, first in self.names_of(left)
                        for other, second in self.names_of(right) if holds(operator, one, other))
        elif compare(operator, left, right):
            apart = (self.store.atom(self.aliases, (left, right)),) if self.aliases else ()
            yield match._replace(negative=match.negative + self.merged((left, right)) + apart)

    def evaluate(self, expression: Expression, binding: Binding) -> list[tuple[Value | None, Premises]]:
        """A result for each choice of names for the operands."""
        if isinstance(expression, Function):
            return self.call(expression, binding)
        assert not isinstance(expression, Aggregate)
        if not isinstance(expression, Operation):
            return [(expression.value if isinstance(expression, Constant) else binding[expression.name], ())]
        lefts, rights = ([(name, links + more) for value, links in self.evaluate(side, binding) if value is not None
                          for name, more in self.names_of(value)] for side in (expression.left, expression.right))
        if any(value is FAILED for value, _ in lefts + rights):
            return [(FAILED, ())]
        return [(self.operate(expression.operator, left, right), first + second)
                for left, first in lefts for right, second in rights]

    def call(self, function: Function, binding: Binding) -> list[tuple[Value | None, Premises]]:
        """NULL, and a set without values, give None."""
        choices = [[(name, links + more) for value, links in self.evaluate(each, binding) if value is not None
                    for name, more in self.names_of(value)] for each in function.operands]
        if any(value is FAILED for choice in choices for value, _ in choice):
            return [(FAILED, ())]
        results: list[tuple[Value | None, Premises]] = []
        for chosen in product(*choices):
            operands: tuple[Known, ...] = tuple(value for value, _ in chosen if not isinstance(value, Unknown))
            links = tuple(link for _, premises in chosen for link in premises)
            try:
                results += [(value, links) for value in call(function.name, operands)] if len(operands) == len(chosen) else []
            except ZeroDivisionError:
                results.append((FAILED, links))
        return results or [(None, ())]

    def operate(self, operator: str, left: Value, right: Value) -> Value | None:
        try:
            result = calculate(operator, left, right)
        except ZeroDivisionError:
            return FAILED
        if result is not None and len(str(result)) > LONGEST_RESULT:
            raise Undetermined("too large")
        if self.floats and result is not None and not all(map(fits_float, (left, right, result))):
            raise Undetermined("a float may be rounded")
        return result

    def range(self, match: Match, step: Range) -> Iterator[Match]:
        terms = self.store.read(self.store.demand("terms", (), self.collect_terms))
        choices = [(value, () if value in self.stated else (fact,)) for (value,), fact in terms]
        if step.may_be_given:
            doubt = (self.store.derive(self.doubt, ()),)
            others = dict.fromkeys([*(value for value, _ in choices), *match.binding.values(), *step.constants])
            choices += [(value, doubt) for value in others if value not in self.stated]
        for value, premises in choices:
            yield match._replace(binding=match.binding | {step.variable: value}, positive=match.positive + premises)

    def collect_terms(self, terms: Relation) -> None:
        for relation in self.store.predicates.values():
            for row, fact in self.store.read(relation):
                for value in row:
                    self.store.derive(terms, (value,), () if value in self.stated else (fact,))

    def check(self, definition: Definition, flags: tuple[Value | None, ...], hits: Relation) -> None:
        """Flag and check: runs the definition's rules with these flags. `hit` solves for those that are None."""
        binding = {flag: value for flag, value in zip(definition.flags, flags) if value is not None}
        marks = {str(rule.head[0].predicate):
                 self.store.demand((definition, rule.head[0].predicate), flags, lambda _: None)
                 for rule in definition.rules}
        for rule in definition.rules:
            head = rule.head[0]
            is_hit = head.predicate == "hit"
            for match in self.matches(rule.body, binding, marks, definition.flags if is_hit else ()):
                row = ground(tuple(map(Variable, definition.flags)) if is_hit else head.terms, match.binding)
                self.store.derive(hits if is_hit else marks[str(head.predicate)], row, match.positive, match.negative)

    def reach(self, path: Path | str, start: Value, backwards: bool) -> Relation:
        """The values at which the path can end."""
        if isinstance(path, Path) and path.operator == "^":
            return self.reach(path.parts[0], start, not backwards)
        return self.store.demand((path, backwards), (start,), partial(self.walk, path, start, backwards))

    def is_defined(self, path: Path) -> bool:
        return not self.definitions.keys().isdisjoint(predicates_of(path))

    def arrive(self, path: Path | str, start: Value, goal: Value, backwards: bool) -> Relation:
        """As `reach`, but the last step is given the goal, which a definition may accept although no fact has it."""
        if isinstance(path, Path) and path.operator == "^":
            return self.arrive(path.parts[0], start, goal, not backwards)
        store = self.store

        def fill(ends: Relation) -> None:
            def add(relation: Relation, *premises: int) -> None:
                for end, fact in store.read(relation):
                    store.derive(ends, end, (*premises, fact))

            if isinstance(path, str):
                here, there = reversed(EDGE) if backwards else EDGE
                for match in self.matches((Atom(path, EDGE),), {here.name: start, there.name: goal}, {}):
                    store.derive(ends, (goal,), match.positive, match.negative)
                return
            add(self.reach(path, start, backwards))
            parts = path.parts[::-1] if backwards else path.parts
            for part in parts if path.operator != "/" else parts[:may_be_empty(parts[-1])]:
                add(self.arrive(part, start, goal, backwards))
            if path.operator in "/*+":
                for (middle,), fact in store.read(self.reach(parts[0] if path.operator == "/" else path, start, backwards)):
                    add(self.arrive(parts[-1], middle, goal, backwards), fact)

        return store.demand((path, backwards, "goal"), (start, goal), fill)

    def walk(self, path: Path | str, start: Value, backwards: bool, ends: Relation) -> None:
        store = self.store
        if isinstance(path, str):
            here, there = reversed(EDGE) if backwards else EDGE
            for match in self.matches(self.readings.setdefault(path, (Atom(path, EDGE),)), {here.name: start}, {}):
                store.derive(ends, (match.binding[there.name],), match.positive, match.negative)
            return

        def follow(part: Path | str, origin: Value, premises: Premises = ()) -> None:
            for end, fact in store.read(self.reach(part, origin, backwards)):
                store.derive(ends, end, (*premises, fact))

        parts = path.parts[::-1] if backwards else path.parts
        if path.operator in "*?":
            store.derive(ends, (start,))
        if path.operator != "/":
            for part in parts:
                follow(part, start)
        if path.operator in "/*+":
            for (middle,), fact in store.read(self.reach(parts[0], start, backwards) if path.operator == "/" else ends):
                follow(parts[-1], middle, (fact,))
