"""Random facts and rules of a given shape."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from random import Random

from generator.logic import Atom, Chase, Rule, needs_every_rule, variables

CONSTANTS = ("a", "b", "c")
ENDLESS_SHARE = 0.9


class Body(Enum):
    LINEAR = auto()
    GUARDED = auto()
    FRONTIER_GUARDED = auto()
    # Any joins, on variables that every atom of the head keeps.
    STICKY = auto()
    ANY = auto()


class Choices(Enum):
    NONE = auto()
    # `not`, which may lie on a cycle, and `or` between atoms.
    ATOMS = auto()
    CONJUNCTIONS = auto()


@dataclass(frozen=True)
class Signature:
    random: Random
    arities: dict[str, int]

    @staticmethod
    def drawn(random: Random) -> "Signature":
        more = random.choice(((3,), (3,), (2, 1), (3, 1), (2, 1, 1), (3, 1, 1), (3, 1, 2), (3, 1, 3)))
        return Signature(random, dict(zip("pqrst", (2, 2, *more))))

    def predicates(self, least_arity: int = 1) -> list[str]:
        return [name for name, arity in self.arities.items() if arity >= least_arity]

    def binary(self) -> list[str]:
        return [name for name, arity in self.arities.items() if arity == 2]

    def atom(self, terms: Sequence[str], required: Sequence[str] = ()) -> Atom:
        """It has the required terms, and seldom repeats one while others are left."""
        predicate = self.random.choice(self.predicates(len(required)))
        chosen = list(required)
        while len(chosen) < self.arities[predicate]:
            unused = [term for term in terms if term not in chosen]
            chosen.append(self.random.choice(unused if unused and self.random.random() < 0.9 else terms))
        self.random.shuffle(chosen)
        return Atom(predicate, tuple(chosen))

    def declarations(self) -> list[str]:
        """Rules that say nothing, for the predicates that no other statement mentions."""
        atoms = (Atom(name, tuple("XYZ"[:arity])) for name, arity in self.arities.items())
        return [f"{atom} :- {atom}." for atom in atoms]


@dataclass(frozen=True)
class Program:
    signature: Signature
    facts: list[Atom]
    rules: list[Rule]
    chase: Chase
    # The predicates that depend on every rule. A query without one could be answered in a narrower class.
    goals: list[str]


def random_body(signature: Signature, shape: Body) -> list[Atom]:
    random = signature.random
    body = [signature.atom("XYZ")]
    for _ in range(0 if shape is Body.LINEAR else random.choice((0, 0, 1, 1, 1, 2) if shape is Body.GUARDED else (0, 1, 1, 1, 2))):
        known = variables(body)
        if shape is Body.GUARDED:
            body.append(signature.atom(known))
        elif shape is Body.STICKY:
            fresh = [name for name in "XYZUVWABC" if name not in known]
            body.append(signature.atom(fresh[:3], random.sample(known, random.randint(0, 1))))
        else:
            body.append(signature.atom([*known, "U", "V"], random.sample(known, int(random.random() < 0.9))))
    return list(dict.fromkeys(body))


def random_rule(signature: Signature, shape: Body, choices: Choices) -> Rule:
    random = signature.random
    body = random_body(signature, shape)
    frontier = variables(body[:1] if shape is Body.FRONTIER_GUARDED else body)
    joined = [name for name in frontier if shape is Body.STICKY and sum(name in atom.terms for atom in body) > 1]

    def conjunction(size: int, existentials: Sequence[str]) -> list[Atom]:
        invented = existentials[:random.choice((0, 0, 0, 1, 1, 1, 2))]
        return list(dict.fromkeys(signature.atom([*frontier, *invented], joined or invented[:1]) for _ in range(size)))

    if choices is not Choices.NONE and random.random() < 0.3:
        sizes = (2, random.randint(1, 2)) if choices is Choices.CONJUNCTIONS else (1, 1)
        disjuncts = [conjunction(sizes[0], ("!N", "!M")), conjunction(sizes[1], ("!K", "!L"))]
    else:
        disjuncts = [conjunction(random.choice((1, 1, 2)), ("!N", "!M"))]
    negates = choices is not Choices.NONE and random.random() < 0.3
    return Rule(disjuncts, body, [signature.atom(frontier)] if negates else [])


def even_loop(signature: Signature) -> list[Rule]:
    """Two rules that each hold unless the other does, which random negation seldom gives."""
    guard = signature.atom("XYZ")
    one, other = (signature.atom(guard.terms) for _ in range(2))
    return [Rule([[one]], [guard], [other]), Rule([[other]], [guard], [one])]


def program_of(signature: Signature, rules: list[Rule]) -> Program:
    facts = list(dict.fromkeys(signature.atom(CONSTANTS) for _ in range(signature.random.randint(2, 5))))
    chase = Chase(facts, rules)
    derived = dict.fromkeys(fact.predicate for fact in chase.facts)
    return Program(signature, facts, rules, chase, [name for name in derived if needs_every_rule(name, rules)])


def dense_programs(random: Random) -> Iterator[Program]:
    """Frontier-guarded rules without a guard, which keep as many values as they can. Their rewritings are the largest."""
    signature = Signature(random, {"p": 2, "q": 2, "r": 3})

    def atom(predicate: str, terms: Sequence[str], required: Sequence[str]) -> Atom:
        arity = signature.arities[predicate]
        return Atom(predicate, tuple(random.sample([*required, *random.sample(terms, arity - len(required))], arity)))

    def rule(invents: bool) -> Rule:
        guard = atom(random.choice("pqrr"), "XYZ", ())
        side = atom(random.choice("pq"), guard.terms, ["U"])
        if invents:
            return Rule([[atom(name, guard.terms, ["!N"]) for name in ("r", random.choice("pqr"))]], [guard, side])
        return Rule([[atom(random.choice("pqr"[:len(guard.terms)]), guard.terms, ())]], [guard, side])

    while True:
        if (program := program_of(signature, [rule(invents) for invents in (False, False, True, True)])).goals:
            yield program


def programs(random: Random, shape: Body, choices: Choices = Choices.NONE,
             wanted: Callable[[Sequence[Rule]], bool] = lambda rules: True) -> Iterator[Program]:
    """Candidates without end. Nearly every rule fires, and for most seeds every candidate has an endless chase."""
    endless = random.random() < ENDLESS_SHARE
    while True:
        signature = Signature.drawn(random)
        rules = [random_rule(signature, shape, choices) for _ in range(random.randint(2, 5))]
        if choices is Choices.ATOMS and random.random() < 0.3:
            rules[3:] = even_loop(signature)
        if any(set(rule.head) <= set(rule.body) or set(rule.negated) & set(rule.body) for rule in rules):
            continue
        if choices is not Choices.NONE and not any(rule.negated or len(rule.disjuncts) > 1 for rule in rules):
            continue
        if endless and not any(rule.invents for rule in rules) or not wanted(rules):
            continue
        program = program_of(signature, rules)
        if program.goals and len(program.chase.fired) >= max(2, len(rules) - 1) and (program.chase.endless or not endless):
            yield program
