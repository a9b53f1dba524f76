"""The orders in which a body gives its variables their values.

A flag or the end of a path ranges over the terms of all facts only if nothing else gives it a value. Where several
could be the first to range, each is tried. Every literal is tested in every order, so the union is sound.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from relations import Undetermined
from syntax import (Aggregate, Atom, Body, Comparison, Constant, Definition, Literal, Path, Rule, Variable,
                    predicates_of, terms_of, variables_of)
from values import Known


@dataclass(frozen=True, slots=True)
class Range:
    """Gives a variable each term of a fact."""

    variable: str
    may_be_given: bool = False  # a derivation of `hit` might supply a value that is in no fact:
    constants: tuple[Known, ...] = ()  # one of these, or of the values at hand


Step = Literal | Range


def marking_flags(definition: Definition) -> set[str]:
    """The flags that a check needs before it starts. The rules for `hit` can solve for the others."""
    return {name for rule in definition.rules if rule.head[0].predicate != "hit"
            for literal in rule.head + rule.body for name in variables_of(literal)}.intersection(definition.flags)


def ranges_in(name: str, comparison: Comparison, rest: list[Literal]) -> bool:
    """Whether it is a variable of the aggregate's group that nothing else will bind."""
    binders = [each if isinstance(each, Atom) else each.left for each in rest
               if (not each.negated if isinstance(each, Atom) else each.operator == "=" and not isinstance(each.right, (Variable, Constant)))]
    return name in variables_of(comparison.right) and not any(name in variables_of(each) for each in binders)


class Planner:
    def __init__(self, definitions: dict[str, Definition]) -> None:
        self.definitions = definitions
        self.marking = {name: marking_flags(definition) for name, definition in definitions.items()}

    def orders(self, body: Body, bound: frozenset[str], flags: tuple[str, ...]) -> Iterator[list[Step]]:
        """Each of them also gives all of `flags` a value."""
        steps: list[Step] = []
        rest = list(body)
        while (literal := self.next_literal(rest, bound)) is not None:
            steps.append(literal)
            rest.remove(literal)
            bound = bound.union(variables_of(literal))
        if not rest and bound.issuperset(flags):
            yield steps
            return
        openings = list(self.openings(rest, bound, flags))
        if not openings:
            raise Undetermined("unsafe")
        for opening in openings:
            known = bound.union(name for step in opening
                                for name in ([step.variable] if isinstance(step, Range) else variables_of(step)))
            for order in self.orders(tuple(each for each in rest if each not in opening), known, flags):
                yield steps + opening + order

    def is_defined(self, atom: Atom) -> bool:
        return isinstance(atom.predicate, Path) or atom.predicate in self.definitions

    def next_literal(self, rest: list[Literal], bound: frozenset[str]) -> Literal | None:
        """Tests and computations come first, and an atom waits for the values that are computed for it."""
        joins: list[Atom] = []
        computed: set[str] = set()
        for literal in rest:
            missing = [name for name in variables_of(literal) if name not in bound]
            if isinstance(literal, Comparison):
                target = literal.left.name if literal.operator == "=" and isinstance(literal.left, Variable) else ""
                if isinstance(literal.right, Aggregate):
                    missing = [name for name in missing if not ranges_in(name, literal, rest)]
                if missing in ([], [target]):
                    return literal
                computed.add(target)
            elif all(literal.negated and name[0] == "_" for name in missing):
                return literal
            elif not literal.negated and (
                    not self.is_defined(literal) or (isinstance(literal.predicate, Path) and len(missing) == 1)):
                joins.append(literal)
        joins.sort(key=lambda atom: not (computed - bound).isdisjoint(variables_of(atom)))
        return joins[0] if joins else None

    def openings(self, rest: list[Literal], bound: frozenset[str], flags: tuple[str, ...]) -> Iterator[list[Step]]:
        """The ways to go on when each literal that is left lacks a value."""
        calls = [literal for literal in rest if isinstance(literal, Atom) and not literal.negated]
        operands = {name for literal in rest if isinstance(literal, Comparison) and literal.operator == "="
                    for name in variables_of(literal.right)}
        free = [name for name in dict.fromkeys([*flags, *(name for call in calls for name in variables_of(call))])
                if name not in bound]
        for name in filter(operands.__contains__, free):
            yield [Range(name)]
        if not calls and free and operands.isdisjoint(free):
            yield [Range(free[0])]
        for call in calls:
            if isinstance(call.predicate, Path):
                defined = not self.definitions.keys().isdisjoint(predicates_of(call.predicate))
                yield [Range(variables_of(call)[0], defined, self.constants_within(call) if defined else ()), call]
                continue
            definition = self.definitions[call.predicate]
            needed = [term.name for flag, term in zip(definition.flags, call.terms)
                      if flag in self.marking[definition.name] and isinstance(term, Variable) and term.name not in bound]
            yield [*(Range(name, True, self.constants_within(call)) for name in dict.fromkeys(needed)), call]

    def constants_within(self, literal: Literal) -> tuple[Known, ...]:
        """Those of the literal, and of the definitions that it uses."""
        constants = tuple(term.value for term in terms_of(literal) if isinstance(term, Constant))
        if isinstance(literal, Comparison):
            return constants
        rules = [rule for name in predicates_of(literal.predicate) if name in self.definitions
                 for rule in self.definitions[name].rules]
        if any(map(self.passes_on_a_result, rules)):
            raise Undetermined("a free flag may be computed")
        return constants + tuple(value for rule in rules for inner in rule.head + rule.body
                                 for value in self.constants_within(inner))

    def passes_on_a_result(self, rule: Rule) -> bool:
        equations = [each for each in rule.body if isinstance(each, Comparison) and each.operator == "="]
        results = {each.left.name for each in equations
                   if isinstance(each.left, Variable) and not isinstance(each.right, (Variable, Constant))}
        carriers: list[Literal] = [*rule.head, *(each for each in equations if isinstance(each.right, (Variable, Constant))),
                    *(each for each in rule.body if isinstance(each, Atom) and not each.negated
                      and (self.is_defined(each) or len(each.terms) == 1))]
        return any(name[0] == "@" or any(name in variables_of(each) for each in carriers) for name in results)
