"""Random queries. Each starts from facts of the chase, so that it has a match or narrowly misses one."""

import itertools
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from random import Random

from generator.logic import Atom, Position, is_null, listed, positions, variables
from generator.programs import Program, Signature


@dataclass(frozen=True)
class Query:
    answer: list[str]
    atoms: list[Atom]
    # The variables that stood for invented values.
    invented: list[str]
    tests: list[str] = field(default_factory=list)

    def constraint(self) -> str:
        return f":- {listed([*self.atoms, *self.tests])}."

    def __str__(self) -> str:
        return f"?({listed(self.answer)}) {self.constraint()}" if self.answer else f"? {self.constraint()}"


def conjunctive(random: Random, program: Program, least_atoms: int = 1) -> Query:
    facts = program.chase.facts
    starts = [fact for fact in facts if fact.predicate in program.goals]
    chosen = [random.choice(starts[:random.choice((4, 10, len(starts)))])]
    for _ in range(random.randint(least_atoms, 4) - 1):
        values = {value for fact in chosen for value in fact.terms}
        others = [fact for fact in facts if fact not in chosen]
        near = [fact for fact in others if values & set(fact.terms)]
        if others:
            chosen.append(random.choice(near if near and random.random() < 0.9 else others))
    terms = dict.fromkeys(value for fact in chosen for value in fact.terms)
    names = {value: name for value, name in zip(terms, "ABCDEFGHIJKL") if is_null(value) or random.random() < 0.9}
    if len(names) > 2 and random.random() < 0.3:
        one, other = random.sample(list(names), 2)
        names[one] = names[other]
    atoms = list(dict.fromkeys(fact.renamed(names) for fact in chosen))
    if not names:
        return conjunctive(random, program, least_atoms)
    named = list(dict.fromkeys(name for value, name in names.items() if not is_null(value)))
    return Query(random.sample(named, min(len(named), random.choice((0, 1, 1, 2)))), atoms,
                 [name for name in variables(atoms) if name not in named])


def covered(random: Random, program: Program, avoided: Collection[Position] = ()) -> Query:
    """Half have a `not`, all of whose variables one atom holds, and at no avoided position."""
    query = conjunctive(random, program)
    cover = random.choice(query.atoms)
    free = [name for name in variables([cover]) if positions(name, [cover]).isdisjoint(avoided)]
    if free and random.random() < 0.5 and (negated := program.signature.atom(free)) not in query.atoms:
        return replace(query, tests=[f"not {negated}"])
    return query


def path(signature: Signature) -> str:
    one, other = (signature.random.choice(signature.binary()) for _ in range(2))
    return signature.random.choice((f"[{one}+]", f"[{one}+]", f"[{one}*]", f"[^{one}+]", f"[({one} | {other})+]",
                                    f"[({one} / {other})+]", f"[{one} / ^{other}]", f"[({one} | ^{other})+]"))


def uncovered(random: Random, program: Program, paths: bool) -> Query | None:
    """It has one or two `not` or `!=` on variables that share no atom, if this draw has such variables."""
    query = conjunctive(random, program, least_atoms=2)
    pairs = [pair for pair in itertools.permutations(variables(query.atoms), 2)
             if set(pair) & set(query.invented) and not any(atom.covers(pair) for atom in query.atoms)]
    if not pairs:
        return None
    tests = []
    for pair in random.sample(pairs, random.choice((1, 1, 2))):
        kind = random.random()
        if kind < 0.4:
            tests.append(" != ".join(pair))
        elif paths and kind < 0.85:
            tests.append(f"not {Atom(path(program.signature), pair)}")
        else:
            tests.append(f"not {program.signature.atom(variables(query.atoms), pair)}")
    stretches = paths and not any("[" in test for test in tests)
    atoms = list(query.atoms)
    for index, atom in enumerate(atoms):
        if paths and len(atom.terms) == 2 and (stretches or random.random() < 0.3):
            atoms[index], stretches = Atom(f"[{atom.predicate}+]", atom.terms), False
    return replace(query, atoms=atoms, tests=tests)


@dataclass(frozen=True)
class Definition:
    name: str
    flags: list[str]
    rules: list[str]

    def __str__(self) -> str:
        return f"define {self.name}({listed(self.flags)}) {{ {' '.join(self.rules)} }}"

    def use(self, random: Random, terms: list[str], required: list[str]) -> Atom:
        unused = random.sample([term for term in terms if term not in required], len(set(terms) - set(required)))
        chosen = [*required, *unused, *terms, *terms][:len(self.flags)]
        return Atom(self.name, tuple(random.sample(chosen, len(chosen))))


def definition(signature: Signature, name: str, inner: Definition | None) -> Definition:
    """A walk from the first flag. It takes its steps by the inner definition, or tests them with it."""
    random = signature.random
    flags = ["@A", "@B", "@C"][:random.choice((1, 2, 2, 2, 3))]
    marks = ["u", "v"][:random.choice((1, 1, 2))]
    spare = ["W", *flags[2:]]

    def step(source: str, target: str, nested: bool) -> str:
        body = [f"{source}(X)"]
        if inner and nested and len(inner.flags) > 1 and random.random() < 0.5:
            body.append(str(inner.use(random, spare, ["X", "Y"])))
        else:
            body.append(str(signature.atom(spare, ["X", "Y"])))
            if inner and nested:
                body.append(str(inner.use(random, ["X", "Y", *flags], [random.choice("XY")])))
        if source == "u" and len(flags) > 2 and "@C" not in listed(body) or random.random() < 0.15:
            body.append(str(signature.atom(spare, [random.choice("XY"), flags[-1]])))
        return f"{target}(Y) :- {listed(body)}."

    start = "u(@A)." if random.random() < 0.4 else f"u(X) :- {signature.atom(spare, ['@A', 'X'])}."
    steps = [step("u", marks[-1], True), *(step(marks[-1], "u", False) for _ in range(len(marks) > 1 or random.random() < 0.3))]
    end = f"{marks[-1]}({flags[1]})" if len(flags) > 1 else f"{marks[-1]}(X), {signature.atom(['W', '@A'], ['X'])}"
    return Definition(name, flags, [start, *steps, f"hit :- {end}."])


def nested(signature: Signature, prefix: str) -> list[Definition]:
    """Two or three definitions, each of which uses the one before it."""
    chain: list[Definition] = []
    for level in range(signature.random.choice((2, 2, 2, 3))):
        chain.append(definition(signature, f"{prefix}{level + 1}", chain[-1] if chain else None))
    return chain


def using(signature: Signature, defined: Definition, columns: int) -> Query:
    """The defined atom, and up to two plain ones that may close a cycle with it."""
    random = signature.random
    atoms = [defined.use(random, ["A", "B", "C"], ["A"])]
    for _ in range(random.choice((0, 1, 1, 2))):
        known = variables(atoms)
        atoms.append(signature.atom([*known, "D"], random.sample(known, min(random.choice((1, 2, 2)), len(known)))))
    return Query((variables(atoms) * 2)[:columns], atoms, [])
