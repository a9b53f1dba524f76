"""The stable models of a ground program, after Gelfond and Lifschitz: guess, reduce, and compare with the least model.

All guesses are tried at once. Each is a bit of an integer, its lane, so the truth of an atom is a set of lanes.

A program that folds an endless chase only bounds the real one. So each atom has the lanes where it surely holds and
those where it may, and `not` swaps the two. Every real model lies within the bounds of a lane that may be a model, and
a lane that surely is one has a real model within its bounds. Without vague atoms the bounds meet.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

MOST_GUESSES = 14


class GroundRule(NamedTuple):
    head: int
    positive: tuple[int, ...] = ()
    negative: tuple[int, ...] = ()
    choice: bool = False  # the head may hold, and need not


class GroundProgram:
    BROKEN = 0  # the head of the constraints

    def __init__(self) -> None:
        self.size = 1
        self.rules: dict[GroundRule, None] = {}
        self.vague: set[int] = set()  # each stands for any number of facts, so it never surely holds

    def new_atom(self, vague: bool = False) -> int:
        if vague:
            self.vague.add(self.size)
        self.size += 1
        return self.size - 1


@cache
def guess_lanes(count: int) -> list[int]:
    """For each of so many guesses, the lanes where it is true."""
    if count == 0:
        return []
    half = 1 << (count - 1)
    return [lanes | lanes << half for lanes in guess_lanes(count - 1)] + [((1 << half) - 1) << half]


def components(rules: dict[int, list[GroundRule]]) -> list[list[int]]:
    """The strongly connected sets of heads, each after those that it reads (Tarjan)."""
    found: list[list[int]] = []
    stack: list[int] = []
    low: dict[int, int] = {}

    def visit(atom: int) -> None:
        start = low[atom] = len(stack)
        stack.append(atom)
        for rule in rules[atom]:
            for premise in rule.positive + rule.negative:
                if premise in rules:
                    if premise not in low:
                        visit(premise)
                    low[atom] = min(low[atom], low[premise])
        if low[atom] == start:
            found.append(stack[start:])
            del stack[start:]
            low.update(dict.fromkeys(found[-1], len(rules)))

    for head in rules:
        if head not in low:
            visit(head)
    return found


class Models:
    def __init__(self, program: GroundProgram) -> None:
        self.vague = program.vague
        self.rules: dict[int, list[GroundRule]] = defaultdict(list)
        for rule in program.rules:
            self.rules[rule.head].append(rule)
        layers = [(layer, self.negated_within(layer)) for layer in components(self.rules)]
        self.layer_of = {atom: k for k, (layer, _) in enumerate(layers) for atom in layer}

        chosen = sorted({rule.head for rule in program.rules if rule.choice} - self.vague)[:MOST_GUESSES]
        assumed = [atom for _, negated in layers for atom in negated if atom not in self.vague]
        del assumed[MOST_GUESSES - len(chosen):]
        lanes = guess_lanes(len(chosen) + len(assumed))
        self.chosen = dict(zip(chosen, lanes))
        self.assumed = dict(zip(assumed, lanes[len(chosen):]))

        self.everywhere = self.sure_models = self.maybe_models = (1 << (1 << len(lanes))) - 1
        self.sure = [0] * program.size
        self.maybe = [0] * program.size
        for layer, negated in layers:
            self.derive(layer, negated)
            self.verify(negated)
        self.sure_models &= ~self.maybe[program.BROKEN]
        self.maybe_models &= ~self.sure[program.BROKEN]

    def negated_within(self, layer: list[int]) -> list[int]:
        return sorted({atom for rule in self.rules_of(layer) for atom in rule.negative}.intersection(layer))

    def rules_of(self, layer: list[int]) -> Iterator[GroundRule]:
        return (rule for atom in layer for rule in self.rules[atom])

    def derive(self, layer: list[int], negated: list[int]) -> None:
        """The least model of the reduct. What was not guessed may go either way."""
        growing = True
        while growing:
            growing = False
            for head, positive, negative, choice in self.rules_of(layer):
                sure = 0 if head in self.vague else self.everywhere
                maybe = self.everywhere
                if choice:
                    sure &= self.chosen.get(head, 0)
                    maybe &= self.chosen.get(head, maybe)
                for atom in positive:
                    sure &= self.sure[atom]
                    maybe &= self.maybe[atom]
                for atom in negative:
                    sure &= ~(self.assumed.get(atom, sure) if atom in negated else self.maybe[atom])
                    maybe &= ~(self.assumed.get(atom, 0) if atom in negated else self.sure[atom])
                if sure & ~self.sure[head] or maybe & ~self.maybe[head]:
                    self.sure[head] |= sure
                    self.maybe[head] |= maybe
                    growing = len(layer) > 1

    def verify(self, negated: list[int]) -> None:
        for atom in negated:
            if atom not in self.assumed:
                self.sure_models = 0
                continue
            guess = self.assumed[atom]
            self.sure_models &= (guess & self.sure[atom]) | (~guess & ~self.maybe[atom])
            self.maybe_models &= (guess & self.maybe[atom]) | (~guess & ~self.sure[atom])

    def surely(self, atom: int, mode: str) -> bool:
        if mode == "certain":
            return not self.maybe_models & ~self.sure[atom]
        return bool(self.sure_models & self.sure[atom])

    def perhaps(self, atom: int, mode: str) -> bool:
        if mode == "certain":
            return not self.sure_models & ~self.maybe[atom]
        return bool(self.maybe_models & self.maybe[atom])
